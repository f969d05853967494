"""`--scheduler`, against a real Dask scheduler and two workers on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack, chdir, contextmanager
from functools import partial
from typing import NamedTuple

import pytest

from tests.cli.processes import (
    ENDLESS_QUERY,
    PATIENCE,
    finished,
    flat_document,
    interrupt,
    started,
    wait_until,
)

distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")

LOOPBACK = "127.0.0.1"
ANY_PORT = "--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"


class Cluster(NamedTuple):
    address: str
    client: object
    scheduler: subprocess.Popen
    workers: dict[str, subprocess.Popen]

    def busy_workers(self):
        names = self.client.scheduler_info()["workers"]
        return [
            names[worker]["name"] for worker, tasks in self.client.processing().items() if tasks
        ]


@contextmanager
def running_cluster(folder):
    """Its processes work in a folder of their own, as they would on other machines."""
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *ANY_PORT]
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            return stack.enter_context(started(*arguments, command=command, cwd=folder, **quiet))

        card = folder / "scheduler.json"
        scheduler = start("scheduler", "--port", 0, "--scheduler-file", card)
        options = "--scheduler-file", card, "--no-nanny", "--nthreads", 2, "--local-directory", "."
        workers = {name: start("worker", "--name", name, *options) for name in ("one", "two")}
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False, timeout=30))
        client.wait_for_workers(2, timeout=PATIENCE)
        yield Cluster(address, client, scheduler, workers)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster")) as running:
        yield running


@pytest.mark.parametrize(
    "arguments",
    [
        ["xpath", "[DOWN=0.9]//book[recent(@year)]", "--rules", "recent.fpl", "--top", 50],
        ["search", "fuzzy logic tree", "--format", "jsonl"],
        ["match", "<book><note/></book>", "--top", 9],
    ],
    ids=lambda arguments: arguments[0],
)
def test_output_and_errors_are_those_of_one_process(cli, cluster, library, tmp_path, arguments):
    (tmp_path / "recent.fpl").write_text("recent(Y) <- {D is Y / 4} D.\n")
    (tmp_path / "bad.xml").write_text("<shelf>")
    (tmp_path / "near.xml").write_text("<book year='4'><note>fuzzy logic tree</note></book>")
    line = [*arguments, "near.xml", "bad.xml", *sorted(library.iterdir())[:20]]
    with chdir(tmp_path):
        shared = cli(*line, "--scheduler", cluster.address)
        assert shared == cli(*line)
    assert (shared.status, shared.err.count("error: ")) == (2, 1)
    assert len(shared.out.splitlines()) > 9


def test_limits_and_ctrl_c_leave_the_cluster_idle(cluster, tmp_path):
    (flat := tmp_path / "flat.xml").write_text(flat_document(3000))
    line = "xpath", ENDLESS_QUERY, *[flat] * 20, "--scheduler", cluster.address
    assert finished(*line, "--timeout", 3) == (
        (2, "", "error: stopped at the time limit of 3 s (--timeout)\n")
    )
    with started(*line) as process:
        wait_until(lambda: not cluster.busy_workers())
        wait_until(cluster.busy_workers)
        interrupt(process)
    running = partial(cluster.client.run, lambda dask_worker: len(dask_worker.active_threads))
    wait_until(lambda: not any(running().values()), seconds=10)


def test_losing_a_worker_changes_no_answer_and_losing_the_scheduler_is_an_error(cli, tmp_path):
    for number in range(30):
        (tmp_path / f"{number:02}.xml").write_text(flat_document(150 + number))
    line = "xpath", "[DOWN=0.99]/r/a[count(following::a) mod 7 = 0]", tmp_path, "--format", "jsonl"
    (folder := tmp_path / ".cluster").mkdir()
    with running_cluster(folder) as cluster:
        with started(*line, "--scheduler", cluster.address) as process:
            victim = wait_until(cluster.busy_workers)[0]
            cluster.workers[victim].kill()
            assert process.poll() is None
            out, err = process.communicate(timeout=PATIENCE)
        assert (process.returncode, out.decode(), err) == (0, cli(*line).out, b"")

        (flat := folder / "flat.xml").write_text(flat_document(3000))
        with started("xpath", ENDLESS_QUERY, flat, "--scheduler", cluster.address) as process:
            wait_until(cluster.busy_workers)
            cluster.client.close()
            cluster.scheduler.kill()
            _, err = process.communicate(timeout=PATIENCE)
        assert process.returncode == 2
        assert err.decode() == f"error: lost the scheduler at {cluster.address}\n"


def test_an_address_with_no_scheduler_is_an_error(cli, library, monkeypatch):
    monkeypatch.setattr("fuzzylp_app.workers.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind((LOOPBACK, 0))
        for address in (f"tcp://{LOOPBACK}:{reserved.getsockname()[1]}", "nonsense://", ""):
            outcome = cli("xpath", "//book", library, "--scheduler", address)
            assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
            assert "scheduler" in outcome.err
