"""Worker processes that can be killed in mid-task. Requests and replies are bytes.

`ProcessPoolExecutor`'s workers share queues and locks, so killing one can hang the rest. Here each
has pipes of its own, and nothing else. It is never forked, which would copy a running Prolog.
"""

import os
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO, NoReturn

from fuzzylp_app.support import lifeline

_LENGTH_BYTES = 8


class WorkerDied(Exception):
    """It crashed, was killed, or never started."""


class ReplyTooLong(Exception):
    pass


class Worker:
    """A process that runs `python -m MODULE ARGUMENTS`, which calls `serve`."""

    def __init__(self, command: tuple[str, ...]) -> None:
        # -P keeps the modules of the user's current folder from being imported.
        python = sys.executable, "-P", "-X", f"utf8={sys.flags.utf8_mode}", "-m"
        line, held = os.pipe()
        self._lifeline = os.fdopen(held, "wb")
        with _ctrl_c_blocked(), os.fdopen(line, "rb"):
            pipe, passed = subprocess.PIPE, [line] if sys.platform == "linux" else []
            self._process = subprocess.Popen(
                [*python, *command], stdin=pipe, stdout=pipe, pass_fds=passed
            )
            lifeline.attach(line, self._process.pid)

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, request: bytes, longest: int = sys.maxsize) -> bytes:
        """Wait for the reply. Another thread can end the wait with `kill`."""
        assert self._process.stdin and self._process.stdout
        try:
            _send(self._process.stdin, request)
            return _receive(self._process.stdout, longest)
        except (EOFError, OSError, ValueError):
            raise WorkerDied from None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout, self._lifeline)):
            with suppress(OSError):
                pipe.close()


class Pool:
    """At least `size` workers, of which `spare` are idle, so that a task finds one started."""

    def __init__(self, *command: str, size: int, spare: int = 0) -> None:
        self._command, self._size, self._spare = command, size, spare
        self._lock = threading.Lock()
        self._idle: deque[Worker] = deque()
        self._busy: set[Worker] = set()
        self._is_closed = False
        self._fill()

    @contextmanager
    def worker(self) -> Iterator[Worker]:
        """The worker that was used last, as it has the most loaded. An exception kills it."""
        with self._lock:
            if self._is_closed:
                raise WorkerDied
            self._idle = deque(worker for worker in self._idle if worker.is_alive)
            self._busy.add(worker := self._idle.pop() if self._idle else Worker(self._command))
            self._fill()
        try:
            yield worker
        except BaseException:
            worker.kill()
            raise
        finally:
            with self._lock:
                self._busy.discard(worker)
                self._idle.append(worker)

    def close(self) -> None:
        """Kill the workers, which have nothing to save."""
        with self._lock:
            self._is_closed = True
            for worker in (*self._idle, *self._busy):
                worker.kill()

    def _fill(self) -> None:
        while len(self._idle) < max(self._size - len(self._busy), self._spare):
            self._idle.appendleft(Worker(self._command))


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """A worker inherits this: a terminal sends Ctrl-C to all, but only the parent acts on it."""
    if sys.platform == "win32":
        yield
        return
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def serve(start: Callable[[], Callable[[bytes], bytes]]) -> NoReturn:
    """Answer requests with the function that `start` gives, until the pool's process has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes move to where nothing that Prolog reads or prints can go.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    answer = start()
    received: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                received.put(_receive(requests, sys.maxsize))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(OSError):
        while True:
            _send(replies, answer(received.get()))
    os._exit(0)


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def _receive(pipe: IO[bytes], longest: int) -> bytes:
    header = pipe.read(_LENGTH_BYTES)
    if (length := int.from_bytes(header)) > longest:
        raise ReplyTooLong
    message = pipe.read(length)
    if len(header) + len(message) < _LENGTH_BYTES + length:
        raise EOFError
    return message
