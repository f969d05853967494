"""All that each release offered is still there, and is called in the same way."""

import json
import pickle
from pathlib import Path

import pytest

import fuzzylp
import xpath_frontend
from fuzzylp import Program, tracing, tuning
from tests.release import surface

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")
}


def offered(kind):
    return [
        pytest.param(name, then, id=f"{release}:{name}")
        for release, parts in RELEASES.items()
        for name, then in parts[kind].items()
    ]


def assert_takes_the_same_calls(then, now):
    by_position = [each for each in then if "POSITIONAL" in each]
    assert now[: len(by_position)] == by_position
    assert set(then) <= set(now)
    assert [each for each in now if each not in then and len(each.split()) < 3] == []


@pytest.mark.parametrize(("name", "then"), offered("names"))
def test_a_name_is_where_it_was_and_takes_the_same_calls(name, then):
    now = surface.describe(name)
    assert surface.resolve(then["home"]) is surface.resolve(name)
    assert_takes_the_same_calls(then.get("parameters", []), now.get("parameters", []))
    assert set(then.get("bases", ())) <= set(now.get("bases", ()))
    for member, parameters in then.get("members", {}).items():
        assert_takes_the_same_calls(parameters or [], now["members"][member] or [])


@pytest.mark.parametrize(("name", "then"), offered("commands"))
def test_a_command_takes_the_same_flags(name, then):
    now = (surface.commands() | surface.magics())[name]
    for flag, old in then.items():
        assert now[flag]["values"] == old["values"], flag
        assert set(old["choices"]) <= set(now[flag]["choices"]) or not now[flag]["choices"], flag
    required = [flag for flag, new in now.items() if new["required"]]
    assert all(then[flag]["required"] for flag in required)


@pytest.mark.parametrize(("path", "then"), offered("routes"))
def test_a_route_takes_the_same_fields(path, then):
    assert then.items() <= surface.routes()[path].items()


@pytest.mark.parametrize("package", [fuzzylp, tracing, tuning, xpath_frontend])
def test_the_next_release_will_record_every_exported_name(package):
    assert set(package.__all__) <= set(surface.PUBLIC[package.__name__].split())


def test_the_attributes_that_a_constructor_sets_remain():
    program = Program("p(a).")
    assert (program.warnings, program.lattice.name) == ([], "unit")
    assert (program.lattice.bottom, program.lattice.top) == (0.0, 1.0)
    assert program.query("p(X)").variables == ("X",)
    assert xpath_frontend.Document.from_string("<a/>").xpath("/a").warnings == []


def test_a_result_that_4ad5340_pickled_opens():
    pickled = b"cxpath_frontend.hits\nFactor\n(Vprice < 200\nF0.5\ntR."
    assert pickle.loads(pickled) == xpath_frontend.Factor("price < 200", 0.5)
