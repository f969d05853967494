"""The executor behind `--jobs`. Its workers run our own code, so both sides trust pickles."""

import pickle
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

from fuzzylp.errors import FuzzyLPError
from fuzzylp_app.support import status
from fuzzylp_app.workers.pool import Pool, WorkerDied, serve


class Jobs(ThreadPoolExecutor):
    """Each thread waits on a worker. Shutting down kills the workers."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._pool = Pool(__name__, size=count)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.close()
        super().shutdown(cancel_futures=True)

    def _run(self, task: Callable[[], Any]) -> Any:
        try:
            with self._pool.worker() as worker:
                result, error = pickle.loads(worker.ask(pickle.dumps(task)))
        except WorkerDied:
            message = "a worker process died, perhaps for want of memory; try fewer --jobs"
            raise FuzzyLPError(message) from None
        if error is not None:
            raise error
        return result


def _answer(request: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(request)(), None))
    except Exception as error:
        return pickle.dumps((None, error))


if __name__ == "__main__":
    status.own_process()
    serve(lambda: _answer)
