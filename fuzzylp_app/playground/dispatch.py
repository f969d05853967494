"""Handing each request to a worker process. Its reply is JSON, and is never unpickled."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict

from fuzzylp.errors import FuzzyLPError, LimitError, MemoryLimitError, TimeLimitError
from fuzzylp.limits import format_size
from fuzzylp_app.playground.protocol import MAX_REPLY_BYTES, Budget, Json, failure
from fuzzylp_app.support import status
from fuzzylp_app.workers.pool import Pool, ReplyTooLong, Worker, WorkerDied

_WARM_WORKERS = 2
_MOST_REQUESTS = 6
_START_SECONDS = 120
# A worker minds its own time limit. This is how long it has to say so, before it is killed.
_GRACE_SECONDS = 2


class Dispatcher:
    """Keeps a spare worker ready, so that a request never waits for an endless one."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        arguments = f"{__package__}.worker", json.dumps(asdict(budget))
        self._pool = Pool(*arguments, size=_WARM_WORKERS, spare=1)
        self._turns = asyncio.Semaphore(_MOST_REQUESTS)
        self._threads = ThreadPoolExecutor(_MOST_REQUESTS)

    async def start(self) -> None:
        """Wait for a first worker, or raise what keeps it from starting."""
        with self._pool.worker() as worker:
            if reason := (await self._ready(worker))["unconfined"]:
                status.warn(f"only the sandbox confines the workers, as {reason}")

    def close(self) -> None:
        self._pool.close()

    async def run(self, job: str, request: Json) -> Json:
        """A worker's reply. Cancelling this kills the worker."""
        timeout, max_memory = self._budget.timeout, format_size(self._budget.max_memory)
        try:
            async with self._turns:
                with self._pool.worker() as worker:
                    await self._ready(worker)
                    reply = await self._ask(worker, [job, request], timeout + _GRACE_SECONDS)
                    if reply.pop("spent"):
                        worker.kill()
                    return reply
        except TimeoutError:
            message = f"stopped at the time limit of {timeout:g} s (--timeout)"
            raise TimeLimitError(message) from None
        except WorkerDied:
            message = f"this crashed, most likely past the memory limit of {max_memory}"
            raise MemoryLimitError(message) from None
        except ReplyTooLong:
            size = format_size(MAX_REPLY_BYTES)
            raise LimitError(f"the result is larger than the limit of {size}") from None
        except OSError as error:
            raise FuzzyLPError(f"cannot start a worker process: {error}") from None

    async def _ready(self, worker: Worker) -> Json:
        """A worker's start does not count towards a request's time."""
        reply = failure(
            FuzzyLPError("a worker process did not start; `fuzzylp doctor` may say why")
        )
        with suppress(TimeoutError, WorkerDied):
            reply = await self._ask(worker, None, _START_SECONDS)
        if reply["problems"]:
            raise FuzzyLPError(reply["problems"][0]["message"])
        return reply

    async def _ask(self, worker: Worker, message: object, timeout: float) -> Json:
        asked = self._threads.submit(worker.ask, json.dumps(message).encode(), MAX_REPLY_BYTES)
        reply: Json = json.loads(await asyncio.wait_for(asyncio.wrap_future(asked), timeout))
        return reply
