"""Which SWI-Prolog a build takes, and what it says when it cannot go on."""

import os
import sys

import pytest

from build_support import licences
from build_support.prolog import installed_prolog
from tests.cli.processes import finished

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux builds carry Prolog")


def stand_in(folder, version):
    folder.mkdir(exist_ok=True)
    variables = {"PLVERSION": version, "PLBASE": folder, "PLARCH": "a", "PLLIBSWIPL": "lib.so"}
    lines = "".join(f"echo '{name}=\"{value}\";'\n" for name, value in variables.items())
    program = folder / "swipl"
    program.write_text(f"#!/bin/sh\n{lines}")
    program.chmod(0o755)
    return program


def test_swipl_comes_before_the_path(tmp_path, monkeypatch):
    on_path, named = stand_in(tmp_path / "a", 90112), stand_in(tmp_path / "b", 100002)
    monkeypatch.setenv("PATH", str(on_path.parent))
    monkeypatch.setenv("SWIPL", str(named))
    assert (installed_prolog().program, installed_prolog().version_text) == (named, "10.0.2")
    monkeypatch.delenv("SWIPL")
    assert installed_prolog().program == on_path


def test_an_old_swipl_on_the_path_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(stand_in(tmp_path, 90004).parent))
    monkeypatch.delenv("SWIPL", raising=False)
    assert installed_prolog() is None


@pytest.mark.parametrize(
    ("variables", "advice"),
    [
        ({"SWIPL": "/no/swipl"}, "SWIPL names /no/swipl, which is not SWI-Prolog 9.1.12"),
        ({"CC": "no-compiler"}, "apt install gcc python3-dev"),
        ({"PATH": "", "SWIPL": "", "CC": sys.executable}, "put its swipl on the PATH"),
    ],
)
def test_a_build_that_cannot_go_on_says_what_to_do(root, tmp_path, variables, advice):
    build = f"from build_support.backend import build_wheel; build_wheel({str(tmp_path)!r})"
    command = [sys.executable, "-c", build]
    status, out, err = finished(command=command, cwd=root, env=os.environ | variables)
    assert (status, out) == (1, "")
    assert advice in err
    assert len(err.splitlines()) <= 2


def test_a_library_with_no_known_licence_is_pointed_out(tmp_path, capsys):
    licences.write_licences([licences.system_component(tmp_path / "libown.so")], tmp_path / "out")
    warning = "no licence was found for libown.so"
    assert warning in capsys.readouterr().err
    assert warning in (tmp_path / "out" / "NOTICE").read_text()
