"""Warm worker processes. Each runs one request at a time, and is killed if that overruns."""

import asyncio
import json
import sys
from collections.abc import Coroutine
from contextlib import suppress
from dataclasses import asdict
from typing import Any, Self

from fuzzylp.errors import FuzzyLPError, LimitError, MemoryLimitError, TimeLimitError
from fuzzylp.limits import format_size
from fuzzylp_app.playground.protocol import MAX_REPLY_BYTES, Budget, Json

_WARM_WORKERS = 2
_MAX_WORKERS = 6
_START_SECONDS = 120
# A worker minds its own time limit. This is how long it has to say so, before it is killed.
_GRACE_SECONDS = 2


class _Worker:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdin and process.stdout
        self._process, self._requests, self._replies = process, process.stdin, process.stdout

    @classmethod
    async def spawn(cls, budget: Budget) -> Self:
        # -P keeps the modules of the user's current folder from being imported.
        arguments = "-P", "-m", f"{__package__}.worker", json.dumps(asdict(budget))
        process = await asyncio.create_subprocess_exec(
            sys.executable,
            *arguments,
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            limit=MAX_REPLY_BYTES,
            start_new_session=True,  # Ctrl-C is for the server, which then ends its workers.
        )
        return cls(process)

    @property
    def is_alive(self) -> bool:
        return self._process.returncode is None

    def send(self, message: object) -> None:
        self._requests.write(json.dumps(message).encode() + b"\n")

    async def receive(self, timeout: float) -> Json | None:
        """The next reply, or None if the process has died."""
        try:
            line = await asyncio.wait_for(self._replies.readline(), timeout)
        except ValueError:
            size = format_size(MAX_REPLY_BYTES)
            raise LimitError(f"the result is larger than the limit of {size}") from None
        return json.loads(line) if line.endswith(b"\n") else None

    async def kill(self) -> None:
        with suppress(ProcessLookupError):
            self._process.kill()
        await self._process.communicate()


class Pool:
    """Keeps a spare worker ready, so that a request never waits for an endless one."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._workers: set[_Worker] = set()
        # The worker used last has the current document loaded. An error is a failed start's.
        self._ready: asyncio.LifoQueue[_Worker | FuzzyLPError] = asyncio.LifoQueue()
        self._chores: set[asyncio.Task[None]] = set()
        self._size = 0
        self._max_size = _MAX_WORKERS
        self._demand = 0

    async def start(self) -> None:
        """Wait for a first worker, or raise what keeps it from starting."""
        self._grow()
        self._ready.put_nowait(await self._take())

    async def close(self) -> None:
        self._max_size = 0
        for chore in self._chores:
            chore.cancel()
        await asyncio.gather(*self._chores, return_exceptions=True)
        await asyncio.gather(*map(self._bury, list(self._workers)))

    async def run(self, job: str, request: Json) -> Json:
        """A worker's reply. Cancelling this kills the worker."""
        self._demand += 1
        self._grow()
        try:
            return await self._run_on(await self._take(), job, request)
        finally:
            self._demand -= 1
            self._grow()

    async def _run_on(self, worker: _Worker, job: str, request: Json) -> Json:
        is_fit = False
        try:
            worker.send([job, request])
            reply = await worker.receive(self._budget.timeout + _GRACE_SECONDS)
            if reply is None:
                size = format_size(self._budget.max_memory)
                raise MemoryLimitError(f"this crashed, most likely past the memory limit of {size}")
            is_fit = not reply.pop("spent")
            return reply
        except TimeoutError:
            message = f"stopped at the time limit of {self._budget.timeout:g} s (--timeout)"
            raise TimeLimitError(message) from None
        finally:
            if is_fit:
                self._ready.put_nowait(worker)
            else:
                self._retire(worker)

    async def _take(self) -> _Worker:
        while True:
            worker = await self._ready.get()
            if isinstance(worker, FuzzyLPError):
                self._size -= 1
                raise worker
            if worker.is_alive:
                return worker
            self._retire(worker)
            self._grow()

    def _grow(self) -> None:
        while self._size < min(max(_WARM_WORKERS, self._demand + 1), self._max_size):
            self._size += 1
            self._in_background(self._add_worker())

    async def _add_worker(self) -> None:
        try:
            self._workers.add(worker := await _Worker.spawn(self._budget))
        except OSError as error:
            self._ready.put_nowait(FuzzyLPError(f"cannot start a worker process: {error}"))
            return
        greeting = None
        with suppress(TimeoutError):
            greeting = await worker.receive(_START_SECONDS)
        if greeting is not None and not greeting["problems"]:
            self._ready.put_nowait(worker)
            return
        await self._bury(worker)
        unknown = "a worker process did not start; `fuzzylp doctor` may say why"
        reason = greeting["problems"][0]["message"] if greeting else unknown
        self._ready.put_nowait(FuzzyLPError(reason))

    def _retire(self, worker: _Worker) -> None:
        self._size -= 1
        self._in_background(self._bury(worker))

    async def _bury(self, worker: _Worker) -> None:
        await worker.kill()
        self._workers.discard(worker)

    def _in_background(self, work: Coroutine[Any, Any, None]) -> None:
        self._chores.add(chore := asyncio.create_task(work))
        chore.add_done_callback(self._chores.discard)
