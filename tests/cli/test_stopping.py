"""Ctrl-C, limits and closed pipes, in a real process."""

import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import pytest

from tests.cli.processes import (
    ENDLESS_QUERY,
    PATIENCE,
    cpu_seconds,
    finished,
    flat_document,
    group_of,
    interrupt,
    started,
    wait_until,
    wait_until_busy,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="watches processes through /proc")


@pytest.fixture
def program(tmp_path):
    path = tmp_path / "endless.fpl"
    path.write_text(
        "spin <- {repeat, fail}.\n"
        "stubborn <- {catch((repeat, fail), _, true), repeat, fail}.\n"
        "asleep <- {sleep(1000)}.\n"
        "number_from(N) <- {between(1, inf, N)}.\n"
        "hoard <- {findall(N, between(1, inf, N), _)}.\n"
    )
    return path


@pytest.fixture
def flat(tmp_path):
    (tmp_path / "flat.xml").write_text(flat_document(3000))
    return tmp_path / "flat.xml"


def feed_endlessly(process):
    """Pipe in a document that never ends. The list that this returns grows with each megabyte."""
    fed = []

    def feed():
        with suppress(OSError, ValueError):
            process.stdin.write(b"<r>")
            while True:
                fed.append(process.stdin.write(b"<a>%s</a>" % (b"x" * 1000) * 1000))

    threading.Thread(target=feed, daemon=True).start()
    return fed


@pytest.mark.parametrize("goal", ["spin", "stubborn"])
def test_ctrl_c_stops_rules(program, goal):
    with started("run", program, "-g", goal) as process:
        wait_until_busy(process.pid)
        interrupt(process)


def test_ctrl_c_stops_a_long_query(flat):
    with started("xpath", ENDLESS_QUERY, flat) as process:
        wait_until_busy(process.pid)
        interrupt(process)


@pytest.mark.parametrize("query", ["//b", "count(//a)"], ids=["streamed", "whole"])
def test_ctrl_c_stops_a_long_parse(query):
    with started("xpath", query, stdin=subprocess.PIPE, bufsize=0) as process:
        fed = feed_endlessly(process)
        wait_until(lambda: len(fed) > 30)
        interrupt(process)


def test_ctrl_c_stops_a_streamed_query_while_prolog_is_busy(tmp_path):
    path = tmp_path / "records.xml"
    path.write_text("<all>" + ("<r>" + '<a n="1" m="2"/>' * 20_000 + "</r>") * 12 + "</all>")
    with started("xpath", "//r[a/@n = a/@m]", path) as process:
        wait_until_busy(process.pid)
        interrupt(process)


def test_a_closed_pipe_ends_endless_answers_quietly(program):
    with started("run", program, "-g", "number_from(N)") as process:
        assert b"1" in process.stdout.readline()
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("arguments", [["xpath", "//a"], ["--help"], ["xpath", "--help"]])
def test_a_pipe_closed_from_the_start_ends_quietly(flat, arguments):
    with flat.open() as document, started(*arguments, stdin=document) as process:
        process.stdout.close()
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")


def test_a_full_disk_is_an_error(flat):
    with Path("/dev/full").open("w") as full, started("xpath", "//a", flat, stdout=full) as process:
        assert process.wait(PATIENCE) == 2
        assert process.stderr.read() == b"error: No space left on device\n"


TIMED_OUT = (2, "", "error: stopped at the time limit of 1 s (--timeout)\n")


@pytest.mark.parametrize("goal", ["stubborn", "asleep"])
def test_the_timeout_stops_rules(program, goal):
    assert finished("run", program, "-g", goal, "--timeout", 1) == TIMED_OUT


def test_the_timeout_stops_a_query(flat):
    assert finished("xpath", ENDLESS_QUERY, flat, "--timeout", 1) == TIMED_OUT


def test_the_timeout_stops_a_wait_for_input():
    with started("xpath", "//a", "--timeout", 1, stdin=subprocess.PIPE) as process:
        assert (process.wait(PATIENCE), "", process.stderr.read().decode()) == TIMED_OUT


def test_the_memory_limit_stops_rules(program):
    status, _, err = finished("run", program, "-g", "hoard", "--max-memory", "150M")
    assert status == 2
    assert err.startswith("error: stopped at the memory limit of 150 MB (--max-memory)")


def test_the_memory_limit_says_why_a_query_was_not_streamed():
    arguments = "xpath", "count(//a)", "--max-memory", "150M"
    with started(*arguments, stdin=subprocess.PIPE, bufsize=0) as process:
        feed_endlessly(process)
        assert process.wait(PATIENCE) == 2
        assert b"150 MB (--max-memory): the query cannot be streamed" in process.stderr.read()


# `sum` and `list` run in C and never let go of Python's lock.
HOLD_THE_LOCK = "sum(itertools.repeat(0))"
FILL_MEMORY = "list(map(abs, map(sum, itertools.repeat([1] * 20))))"
STUCK = """
import itertools
from fuzzylp_app import main
from fuzzylp_app.cli import xml_files
from fuzzylp_app.workers.jobs import Jobs

def stuck(*_, **__):
    print("stuck", flush=True)
    {}

xml_files.sources_of = stuck
main.main()
"""
IN_A_WORKER = f"Jobs(1).submit(exec, 'import itertools; {HOLD_THE_LOCK}').result()"


def stuck(statement, *limit):
    """`fuzzylp search`, which runs the statement in place of finding its files."""
    return started("search", "a", *limit, command=[sys.executable, "-c", STUCK.format(statement)])


def wait_until_stuck(process):
    assert process.stdout.readline() == b"stuck\n"
    wait_until(lambda: max(map(cpu_seconds, group_of(process))) > 0.7)


@pytest.mark.parametrize(
    ("statement", "limit", "message"),
    [
        (HOLD_THE_LOCK, "--timeout=1", "time limit of 1 s (--timeout)"),
        (IN_A_WORKER, "--timeout=2", "time limit of 2 s (--timeout)"),
        (FILL_MEMORY, "--max-memory=80M", "memory limit of 80 MB (--max-memory)"),
    ],
)
def test_a_limit_holds_while_c_code_has_the_lock(statement, limit, message):
    with stuck(statement, limit) as process:
        assert process.wait(PATIENCE) == 2
        wait_until(lambda: not group_of(process))
        assert process.stderr.read().decode() == f"error: stopped at the {message}\n"


@pytest.mark.parametrize("statement", [HOLD_THE_LOCK, "while True: pass"])
def test_ctrl_c_stops_a_command_under_a_limit(statement):
    with stuck(statement, "--timeout=600") as process:
        wait_until_stuck(process)
        interrupt(process)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("how", [(HOLD_THE_LOCK, "--timeout=600"), (IN_A_WORKER,)])
def test_no_stuck_process_outlives_a_killed_command(how, number):
    with stuck(*how) as process:
        wait_until_stuck(process)
        process.send_signal(number)
        assert process.wait(PATIENCE) == -number
        wait_until(lambda: not group_of(process))
