"""The wall that the system puts around a worker, tried with the sandbox switched off."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the filter is Linux's")

UNSANDBOXED = """
import os, socket, sys
from fuzzylp import FuzzyLPError, Program
from fuzzylp_app.playground.confinement import confine

program = Program("way(a, b) with 0.5. way(X, Z) <- way(X, Y) & way(Y, Z).")
assert confine() is None
for goal in sys.argv[1:]:
    try:
        print(len(list(program.query(goal, best=True))))
    except FuzzyLPError:
        print("refused")
def touch():
    os.execv('/bin/sh', ['sh', '-c', 'touch made'])
for attempt in (touch, os.fork, socket.socket, lambda: os.kill(os.getppid(), 0)):
    try:
        attempt()
    except PermissionError:
        print("refused")
"""


def test_a_confined_process_computes_but_changes_nothing(tmp_path):
    (tmp_path / "kept").write_text("kept")
    changes = [
        "{open(made, write, S), close(S)}",
        "{open(kept, append, S), close(S)}",
        "{delete_file(kept)}",
        "{rename_file(kept, made)}",
        "{make_directory(made)}",
    ]
    command = [sys.executable, "-c", UNSANDBOXED, "way(X, Y)", *changes]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert finished.stdout.split() == ["1", *["refused"] * 9], finished.stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "kept")]


def test_every_thread_of_a_worker_that_answers_is_confined(server):
    assert server.ask("answers", program="p.", goal="p")["answers"]
    confined = [
        all("Seccomp:\t2" in (task / "status").read_text() for task in tasks.iterdir())
        for worker in psutil.Process(server.process.pid).children()
        for tasks in [Path(f"/proc/{worker.pid}/task")]
    ]
    assert any(confined)
