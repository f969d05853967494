"""A worker process: it answers one request at a time, within the budget."""

import json
import math
import os
import signal
import sys
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.errors import FuzzyLPError
from fuzzylp.limits import resident_memory
from fuzzylp_app.playground import rule_jobs, uploads, xml_jobs
from fuzzylp_app.playground.confinement import confine
from fuzzylp_app.playground.job import Job
from fuzzylp_app.playground.protocol import (
    Budget,
    GoalRequest,
    Json,
    QueryRequest,
    failure,
    parse_request,
)
from fuzzylp_app.workers.pool import serve

_JOBS: dict[str, Callable[[Any, Job], Json]] = {
    "answers": rule_jobs.answers,
    "derivation": rule_jobs.derivation,
    "proof": rule_jobs.proof,
    "query": xml_jobs.answers,
    "decode": uploads.decode,
}
# These load all that the first real request would otherwise wait for.
_WARM_UP = (
    ("answers", GoalRequest(program="p <- {true}, top.", goal="p", best=True)),
    ("derivation", GoalRequest(program="p.", goal="p")),
    ("query", QueryRequest(document="<a/>", query="/a")),
)
_ORPHAN_SECONDS = 30


def _start() -> Callable[[bytes], bytes]:
    budget = Budget(**json.loads(sys.argv[1]))
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for descriptor in (1, 2):
        os.dup2(nowhere, descriptor)
    try:
        engine.start()
    except FuzzyLPError as error:
        refusal = json.dumps(failure(error)).encode()
        return lambda _: refusal
    for name, request in _WARM_UP:
        _answer(name, asdict(request), Budget(math.inf, 2**40))
    _cap_memory(budget.max_memory)
    return partial(_reply, budget, confine())


def _reply(budget: Budget, unconfined: str | None, message: bytes) -> bytes:
    """A message is a job's name and its request, or `null` to ask whether the worker is ready."""
    reply: Json = {"problems": [], "unconfined": unconfined}
    if asked := json.loads(message):
        _set_alarm(math.ceil(min(budget.timeout, 10**6)) + _ORPHAN_SECONDS)
        reply = _answer(asked[0], asked[1], budget)
        _set_alarm(0)
    return json.dumps(reply | {"spent": resident_memory() > budget.max_memory / 2}).encode()


def _answer(name: str, data: Json, budget: Budget) -> Json:
    job = Job(budget)
    try:
        return _JOBS[name](parse_request(name, data), job) | {"problems": job.problems}
    except FuzzyLPError as error:
        return failure(error)
    except Exception as error:
        return failure(FuzzyLPError(f"internal error: {error!r}"))


def _cap_memory(max_memory: int) -> None:
    """Have the system refuse what one long call into C allocates between our own checks."""
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        cap = 2 * max_memory if hard == resource.RLIM_INFINITY else min(2 * max_memory, hard)
        resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _set_alarm(seconds: int) -> None:
    """End this process if it is stuck, and its server has died before it could kill it."""
    if sys.platform != "win32":
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)


if __name__ == "__main__":
    serve(_start)
