"""The executor behind `--scheduler`: a Dask cluster."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import Any

from fuzzylp.errors import FuzzyLPError, InputError
from fuzzylp.limits import while_wanted
from fuzzylp_app.support import status

_CONNECT_SECONDS = 5


@contextmanager
def cluster_at(address: str) -> Iterator[Executor]:
    client = _client(address)
    from distributed import KilledWorker

    try:
        if not client.nthreads():
            status.warn(f"the scheduler at {address} has no workers yet; waiting")
        yield _Cluster(client.get_executor(pure=False))
    except KilledWorker:
        raise FuzzyLPError("the same files killed several workers; see their logs") from None
    except CancelledError:
        raise FuzzyLPError(f"lost the scheduler at {address}") from None
    except ImportError as error:
        raise FuzzyLPError(f"the cluster needs this release of fuzzylp: {error}") from None
    finally:
        client.close(timeout=1)


class _Cluster(Executor):
    """Dask cannot stop a task that has begun, so these watch for their own cancellation."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._executor.submit(_until_cancelled, partial(fn, *args, **kwargs))


def _until_cancelled(work: Callable[[], Any]) -> Any:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    with while_wanted(lambda: task.state != "cancelled"):
        return work()


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        message = "--scheduler needs Dask, from the dask extra; run: pip install distributed"
        raise InputError(message) from None
    # Dask logs tracebacks of what is reported here in a line.
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
