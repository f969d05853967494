"""The executor behind `--jobs`: spawned processes that can be stopped in mid-task.

`ProcessPoolExecutor` cannot be. Its workers share queues and locks, so killing them can hang the
pool or leak semaphores. Here each worker has a pipe of its own, and nothing else.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from queue import SimpleQueue
from typing import Any

from fuzzylp.errors import FuzzyLPError
from fuzzylp_app import status


class Jobs(Executor):
    """Shutting it down kills the workers, which have nothing to save."""

    def __init__(self, count: int) -> None:
        self._couriers = ThreadPoolExecutor(count)
        self._idle: SimpleQueue[Any] = SimpleQueue()
        self._workers: list[Any] = []
        self._pipes: list[Any] = []
        try:
            with _ctrl_c_held():
                for _ in range(count):
                    self._start_worker()
        except BaseException:
            self.shutdown()
            raise

    def _start_worker(self) -> None:
        spawn = multiprocessing.get_context("spawn")  # A fork would copy a running Prolog.
        near, far = spawn.Pipe()
        with far:
            worker = spawn.Process(target=_serve, args=(far,), daemon=True)
            worker.start()
        self._workers.append(worker)
        self._pipes.append(near)
        self._idle.put(near)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._couriers.submit(self._deliver, partial(fn, *args, **kwargs))

    def _deliver(self, task: Callable[[], Any]) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send(task)
            result, error = pipe.recv()
        except (EOFError, OSError):
            message = "a worker process died, perhaps for want of memory; try fewer --jobs"
            raise FuzzyLPError(message) from None
        finally:
            self._idle.put(pipe)
        if error is not None:
            raise error
        return result

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for worker in self._workers:
            worker.kill()
        self._couriers.shutdown(cancel_futures=True)
        for worker, pipe in zip(self._workers, self._pipes, strict=True):
            worker.join()
            pipe.close()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Put off Ctrl-C until the block ends, since a half-started worker would print a traceback.

    Workers inherit the blocked signal: a terminal sends it to all, but only the parent acts on it.
    """
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = []
    # Blocking is not enough, because another thread can take the signal.
    handler = signal.signal(signal.SIGINT, lambda *_: pressed.append(True))
    resource_tracker.ensure_running()  # Starting it would unblock the signal.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if pressed:
        signal.raise_signal(signal.SIGINT)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    status.own_process()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_outcome(pipe.recv()))
    os._exit(status.FAILED)


def _outcome(task: Callable[[], Any]) -> tuple[Any, Exception | None]:
    try:
        return task(), None
    except Exception as error:
        return None, error


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(status.FAILED)
