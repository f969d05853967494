"""`--jobs`: the same output as without it, and no process left behind."""

import os
import signal
import sys

import psutil
import pytest

from tests.cli.processes import (
    ENDLESS_QUERY,
    PATIENCE,
    flat_document,
    group_of,
    interrupt,
    runs_prolog,
    started,
    wait_until,
)

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="watches processes through /proc")


@pytest.mark.parametrize(
    "arguments",
    [
        ["xpath", "[DOWN=0.9]//book[@year > 2 avg note]", "--top", 40, "--explain"],
        ["xpath", "count(//book)", "--format", "text"],
        ["xpath", "[DEBUG=0.5]/shelf/note", "--format", "csv", "--top", 2],
        ["search", "fuzzy logic tree", "--top", 20],
        ["match", "<book><note/></book>", "--format", "jsonl"],
    ],
    ids=lambda arguments: arguments[1],
)
def test_output_and_errors_are_those_of_one_job(cli, library, tmp_path, arguments):
    (tmp_path / "bad.xml").write_text("<shelf><book></shelf>")
    line = [
        *arguments,
        tmp_path / "bad.xml",
        *sorted(library.iterdir())[:20],
        "-",
        "absent.xml",
        library / "001.xml",
    ]
    piped = b"<shelf><book year='9'><note>fuzzy logic tree</note></book></shelf>"
    others = psutil.Process().children()

    shared = cli(*line, "--jobs", 2, stdin=piped)

    assert shared == cli(*line, stdin=piped)
    assert (shared.status, shared.err.count("error: ")) == (2, 2)
    assert "bad.xml:1" in shared.err
    assert len(shared.out.splitlines()) > 2
    assert psutil.Process().children() == others


def test_workers_compile_the_rules(cli, library, tmp_path):
    (rules := tmp_path / "recent.fpl").write_text("recent(Y) <- {D is Y / 4} D.\n")
    line = "xpath", "//book[recent(@year)]/@year", *library.glob("00*"), "--rules", rules
    shared = cli(*line, "-j", 2)
    assert shared == cli(*line)
    assert 'rsv="0.75"' in shared.out


@pytest.mark.parametrize(
    "options", [["-j", 0], ["-j", 2, "--scheduler", "x"], ["-j", 2, "--format", "tv"]]
)
def test_options_that_cannot_work_are_refused(cli, library, options):
    outcome = cli("xpath", "//book", library, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert "--jobs" in outcome.err


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "flat.xml").write_text(flat_document(3000))
    return "xpath", ENDLESS_QUERY, *[tmp_path / "flat.xml"] * 10, "--jobs", 2


def busy_workers(process):
    def both():
        workers = [pid for pid in group_of(process) if runs_prolog(pid)]
        return len(workers) == 2 and workers

    return wait_until(both)


def assert_all_ended(process):
    wait_until(lambda: not group_of(process), seconds=5)


@needs_proc
@pytest.mark.parametrize(
    "moment",
    [busy_workers, lambda p: wait_until(lambda: len(group_of(p)) > 2)],
    ids=["busy", "starting"],
)
def test_ctrl_c_ends_every_process(endless, moment):
    with started(*endless) as process:
        moment(process)
        interrupt(process)
        assert_all_ended(process)


@needs_proc
@pytest.mark.parametrize(
    ("limit", "message"),
    [
        (["--timeout", 1.5], b"error: stopped at the time limit of 1.5 s (--timeout)\n"),
        (["--max-memory", "100M"], b"error: stopped at the memory limit of 100 MB (--max-memory)"),
    ],
)
def test_a_limit_ends_every_process(endless, tmp_path, limit, message):
    (tmp_path / "flat.xml").write_text(flat_document(300_000))
    with started(*endless, *limit) as process:
        _, err = process.communicate(timeout=PATIENCE)
        assert (process.returncode, err.count(b"\n")) == (2, 1)
        assert err.startswith(message)
        assert_all_ended(process)


@needs_proc
def test_a_dead_worker_is_an_error(endless):
    with started(*endless) as process:
        os.kill(busy_workers(process)[0], signal.SIGKILL)
        _, err = process.communicate(timeout=PATIENCE)
        assert (process.returncode, err.count(b"\n")) == (2, 1)
        assert err.startswith(b"error: a worker process died")
        assert_all_ended(process)


@needs_proc
def test_workers_end_when_their_parent_is_killed(endless):
    with started(*endless) as process:
        busy_workers(process)
        process.kill()
        assert_all_ended(process)
        assert process.stderr.read() == b""
