"""What a command says when the system refuses memory, and how memory is measured."""

import ctypes
import os
import sys
from types import SimpleNamespace

import pytest

from fuzzylp import limits
from fuzzylp.limits import SYSTEM_MEMORY_RAN_OUT
from tests.cli.processes import FUZZYLP, finished

needs_ulimit = pytest.mark.skipif(sys.platform != "linux", reason="only Linux heeds ulimit -v")


def under_ulimit(megabytes, *arguments, command=FUZZYLP):
    shell = ["bash", "-c", f'ulimit -c 0 -v {megabytes * 1024}; exec "$@"', "-"]
    return finished(*arguments, command=[*shell, *command])


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path = tmp_path_factory.mktemp("memory") / "large.xml"
    path.write_text(f"<r>{'<b><t>word</t><p>1</p></b>' * 600_000}</r>")
    return path


@needs_ulimit
@pytest.mark.parametrize("megabytes", [70, 150, 400])
@pytest.mark.parametrize(
    "query", [("search", "word"), ("xquery", "//b"), ("xpath", "//b/.."), ("match", "<b><t/></b>")]
)
def test_a_document_too_large_for_the_system(large, megabytes, query):
    status, _, err = under_ulimit(megabytes, *query, large)
    assert status == 2
    assert SYSTEM_MEMORY_RAN_OUT in err.splitlines()[-1]


@needs_ulimit
@pytest.mark.parametrize(
    ("limit", "cause"),
    [([], SYSTEM_MEMORY_RAN_OUT), (["--max-memory=80M"], "memory limit of 80 MB")],
)
def test_recursion_blames_the_limit_that_it_met(tmp_path, limit, cause):
    (program := tmp_path / "p.fpl").write_text("p(X) <- p(f(X)) &prod q.\nq with 0.5.")
    status, _, err = under_ulimit(800, "run", program, "-g", "p(a)", *limit)
    assert status == 2
    assert cause in err


@needs_ulimit
def test_a_library_that_aborts_under_the_system_limit():
    script = (
        "import os; from fuzzylp_app import main; from fuzzylp_app.cli import xml_files;"
        "xml_files.sources_of = lambda *_, **__: os.abort(); main.main()"
    )
    ending = under_ulimit(800, "search", "a", command=[sys.executable, "-c", script])
    assert ending == (2, "", f"error: crashed, most likely because {SYSTEM_MEMORY_RAN_OUT}\n")


def test_macos_is_asked_for_the_present_size(monkeypatch):
    def proc_pidinfo(process, flavor, _argument, task_info, size):
        assert (process, flavor, size) == (os.getpid(), 4, ctypes.sizeof(task_info))
        task_info[:2] = 2**40, 123_456

    monkeypatch.setattr(limits, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(ctypes, "CDLL", lambda _: SimpleNamespace(proc_pidinfo=proc_pidinfo))
    assert limits.resident_memory() == 123_456
