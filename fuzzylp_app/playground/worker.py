"""A worker process: it reads a request a line, and writes a reply a line, both as JSON."""

import json
import math
import os
import signal
import sys
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, BinaryIO

from fuzzylp import engine
from fuzzylp.errors import FuzzyLPError
from fuzzylp.limits import resident_memory
from fuzzylp_app.playground import rule_jobs, uploads, xml_jobs
from fuzzylp_app.playground.attempt import Attempt
from fuzzylp_app.playground.protocol import Budget, Goal, Json, Query, failure, parse_request

_JOBS: dict[str, Callable[[Any, Attempt], Json]] = {
    "answers": rule_jobs.answers,
    "derivation": rule_jobs.derivation,
    "query": xml_jobs.answers,
    "decode": uploads.decode,
}
# These load all that the first real request would otherwise wait for.
_REHEARSAL = (
    ("answers", Goal(program="p <- {true}, top.", goal="p", best=True)),
    ("derivation", Goal(program="p.", goal="p")),
    ("query", Query(document="<a/>", query="/a")),
)
_ORPHAN_SECONDS = 30


def main() -> None:
    budget = Budget(**json.loads(sys.argv[1]))
    requests, replies = _private_streams()
    try:
        engine.start()
    except FuzzyLPError as error:
        _send(replies, failure(error))
        return
    for job, request in _REHEARSAL:
        _answer(job, asdict(request), Budget(math.inf, 2**40))
    _cap_memory(budget.max_memory)
    _send(replies, {"problems": []})
    for line in requests:
        _set_alarm(math.ceil(min(budget.timeout, 10**6)) + _ORPHAN_SECONDS)
        job, data = json.loads(line)
        reply = _answer(job, data, budget)
        _set_alarm(0)
        _send(replies, reply | {"spent": resident_memory() > budget.max_memory / 2})


def _answer(job: str, data: Json, budget: Budget) -> Json:
    attempt = Attempt(budget)
    try:
        return _JOBS[job](parse_request(job, data), attempt) | {"problems": attempt.problems}
    except FuzzyLPError as error:
        return failure(error)
    except Exception as error:
        return failure(FuzzyLPError(f"internal error: {error!r}"))


def _private_streams() -> tuple[BinaryIO, BinaryIO]:
    """The pipes to the server, moved to where nothing that Prolog reads or prints can go."""
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    return streams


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


def _send(replies: BinaryIO, reply: Json) -> None:
    replies.write(json.dumps(reply).encode() + b"\n")
    replies.flush()


if __name__ == "__main__":
    main()
