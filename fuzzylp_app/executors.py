"""The executors behind `--jobs` and `--scheduler`."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any

from fuzzylp.errors import FuzzyLPError, InputError
from fuzzylp_app import status
from fuzzylp_app.options import Workers

_CONNECT_SECONDS = 5


def executor_for(workers: Workers) -> AbstractContextManager[Executor]:
    return _processes(workers.jobs) if workers.scheduler is None else _cluster(workers.scheduler)


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    """Spawned, since a fork would copy a running Prolog. None outlives the block."""
    spawner = _Spawner()
    pool = ProcessPoolExecutor(jobs, spawner, initializer=_start_worker)
    try:
        yield pool
    except BrokenExecutor:
        message = "a worker process died, perhaps for want of memory; try fewer --jobs"
        raise FuzzyLPError(message) from None
    finally:
        # Workers have nothing to save, and tearing down Prolog only takes time.
        pool.shutdown(wait=False, cancel_futures=True)
        started = [worker for worker in spawner.workers if worker.pid is not None]
        for worker in started:
            worker.kill()
        for worker in started:
            worker.join()


class _Worker(SpawnProcess):
    def start(self) -> None:
        """Start deaf to Ctrl-C, which a terminal sends to all: the parent handles it."""
        if sys.platform == "win32":
            super().start()
            return
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            super().start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Spawner(SpawnContext):
    """Remembers its processes, which a pool does not tell."""

    def __init__(self) -> None:
        self.workers: list[_Worker] = []

    def Process(self, *arguments: Any, **options: Any) -> _Worker:  # type: ignore[override]
        self.workers.append(_Worker(*arguments, **options))
        return self.workers[-1]


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    status.own_process()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(status.FAILED)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    client = _client(address)
    from distributed import KilledWorker

    try:
        if not client.nthreads():
            status.report(f"the scheduler at {address} has no workers yet; waiting", "warning")
        yield client.get_executor(pure=False)
    except KilledWorker:
        raise FuzzyLPError("the same files killed several workers; see their logs") from None
    except CancelledError:
        raise FuzzyLPError(f"lost the scheduler at {address}") from None
    except ImportError as error:
        raise FuzzyLPError(f"the cluster needs this release of fuzzylp: {error}") from None
    finally:
        client.close(timeout=1)


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        message = '--scheduler needs Dask: in a checkout of fuzzylp, run pip install ".[dask]"'
        raise InputError(message) from None
    # Dask logs tracebacks of what is reported here in a line.
    for name in ("distributed", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
