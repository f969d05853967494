import io
import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from fuzzylp_app import main

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_configure(config):
    os.environ["XDG_CACHE_HOME"] = str(ROOT / ".pytest_cache" / "user-cache")
    os.environ["FUZZYLP_TRACEBACK"] = "1"
    # Under `&` in a script the suite starts with Ctrl-C ignored, which its children inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_generate_tests(metafunc):
    """`@pytest.mark.cases("xpath.jsonl")` runs a test once for each line, as `case`."""
    if marker := metafunc.definition.get_closest_marker("cases"):
        cases = [None]
        if SHARED.is_dir():
            lines = (SHARED / "cases" / marker.args[0]).read_text().splitlines()
            cases = [json.loads(line) for line in lines]
        metafunc.parametrize("case", cases, ids=range(1, len(cases) + 1))


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


def run_command(*arguments, stdin=b""):
    out, err = io.StringIO(), io.StringIO()
    standard_input = io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin)), encoding="utf-8")
    with redirect_stdout(out), redirect_stderr(err), patch.object(sys, "stdin", standard_input):
        status = main.run([str(argument) for argument in arguments])
    return Outcome(status, out.getvalue(), err.getvalue())


@pytest.fixture(scope="session")
def cli():
    """Runs `fuzzylp ARGUMENTS` in this process."""
    return run_command


@pytest.fixture
def piped():
    """The name of a pipe that holds a text, as a shell's `<(...)` gives it."""
    with ExitStack() as closing:

        def pipe(text):
            reading, writing = os.pipe()
            closing.callback(os.close, reading)
            with os.fdopen(writing, "w") as file:
                file.write(text)
            return f"/dev/fd/{reading}"

        yield pipe


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the shared cases and documents are not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def saxon():
    """What Saxon writes for an XQuery on a document. It has a process of its own."""
    worker = [sys.executable, ROOT / "tests" / "saxon.py"]
    with subprocess.Popen(worker, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as run:

        def ask(query, xml):
            print(json.dumps([query, xml]), file=run.stdin, flush=True)
            return json.loads(run.stdout.readline())

        yield ask


@pytest.fixture
def check_case(shared):
    """Runs a line of a shared cases file, and compares the fields that it lists."""

    def check(case):
        with chdir(shared / "cases"):
            outcome = run_command(*case["args"], "--format", "jsonl")
        assert outcome.status == (0 if case["answers"] else 1), outcome.err
        assert len(outcome.records) == len(case["answers"]), outcome.out
        for record, answer in zip(outcome.records, case["answers"], strict=True):
            for field, wanted in answer.items():
                close = pytest.approx(wanted, abs=1e-6) if isinstance(wanted, float) else wanted
                assert record[field] == close, outcome.out

    return check


@pytest.fixture
def check_own_case(shared, tmp_path):
    """Runs a shared case that carries its files, in an empty folder."""

    def check(case):
        for name, text in case.get("files", {}).items():
            (tmp_path / name).write_text(text)
        for name, text in case.get("bytes", {}).items():
            (tmp_path / name).write_text(text, encoding="latin-1")
        before = set(tmp_path.iterdir())
        with chdir(tmp_path):
            outcome = run_command(*case["args"], "--format", "jsonl")
        assert set(tmp_path.iterdir()) == before
        if "error" in case or (outcome.status == 2 and "or_error" in case):
            assert outcome.status == 2, outcome.out
            assert case.get("error", case.get("or_error")) in outcome.err
            return
        assert outcome.status == (0 if case["answers"] else 1), outcome.err
        assert case.get("stderr", "") in outcome.err
        assert listed(outcome.records, case["answers"], case.get("within")) == case["answers"]

    return check


def listed(found, wanted, within=None):
    """What was found, cut down to the fields that are wanted. A number that is near is equal."""
    if isinstance(wanted, dict):
        return {name: listed(found.get(name), value, within) for name, value in wanted.items()}
    if isinstance(wanted, list) and len(found) == len(wanted):
        return [listed(*pair, within) for pair in zip(found, wanted, strict=True)]
    is_number = isinstance(wanted, int | float)
    return wanted if is_number and float(found) == pytest.approx(wanted, within, 1e-6) else found
