"""Putting one query to many files, here or through an executor, and ranking all the answers.

Batches of files are merged in file order, whichever ends first. Since every order is stable,
the ranking is the same however the files are shared out.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fuzzylp.errors import (
    FuzzyLPError,
    InputError,
    MemoryLimitError,
    PrologUnavailableError,
    TimeLimitError,
)
from fuzzylp.limits import current_limits, limited
from xpath_frontend.answers.hits import Form, Hit
from xpath_frontend.answers.notices import Notice, merged
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.running.query import RankedQuery

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# Small files travel together, but in enough batches that no worker is left waiting long.
_BATCH_BYTES = 256 * 1024
_FEWEST_BATCHES = 64
_POLL_SECONDS = 0.1


class Failure(NamedTuple):
    file: str
    error: FuzzyLPError

    def named(self) -> FuzzyLPError:
        """The error, in words that name the file."""
        if self.error.place is not None and self.error.place.file == self.file:
            return self.error
        return FuzzyLPError(f"{self.file}: {self.error}")


_Outcome = tuple[Results[Any], list[Failure]]


class FileSet:
    """Files to put queries to. A bad file goes to `on_failure`, and is not asked again."""

    def __init__(
        self,
        sources: Sequence[XmlSource],
        executor: Executor | None,
        on_failure: Callable[[Failure], object],
    ) -> None:
        self.sources = list(sources)
        self.files_done = 0
        self._notices: list[str] = []
        self._executor = executor
        self._on_failure = on_failure

    @property
    def warnings(self) -> list[str]:
        return [str(notice) for notice in self._notices if notice]

    def ask(
        self, query: RankedQuery, cut: Cut, form: Form | None = None, *, keeps_tree: bool = False
    ) -> list[Any]:
        """The ranked answers. Hits are stored in `form`; with `keeps_tree`, only if streamed."""
        whole, cut = cut, query.cut_of_a_part(cut)
        task = _Task(query.for_files(self), cut, form, keeps_tree)
        answers: list[Any] = []
        bad_files = set()
        self.files_done = 0
        with closing(self._outcomes(task)) as outcomes:
            for count, (results, failures) in outcomes:
                self.files_done += count
                self._notices = merged([*self._notices, *results.notices])
                for failure in failures:
                    bad_files.add(failure.file)
                    self._on_failure(failure)
                answers += results
                if cut.top is not None and len(answers) > 2 * cut.top:
                    answers = query.order(answers, cut.top)
        self.sources = [source for source in self.sources if source.name not in bad_files]
        for notice in self._notices:
            if isinstance(notice, Notice) and notice.is_error:
                raise InputError(notice)
        return query.order(answers, whole.top) if len(self.sources) > 1 else answers[: whole.top]

    def _outcomes(self, task: _Task) -> Generator[tuple[int, _Outcome]]:
        """Each batch's size and outcome. A stream can only be read here."""
        if self._executor is None:
            yield from ((1, task.run([source])) for source in self.sources)
            return
        limits = current_limits()
        work = partial(_work, task, limits.timeout, limits.max_memory)
        pending: deque[tuple[list[XmlSource], Future[_Outcome] | None]] = deque()
        try:
            for batch in _batches(self.sources):
                limits.check()
                is_shared = not batch[0].is_stream
                future = self._executor.submit(work, _absolute(batch)) if is_shared else None
                pending.append((batch, future))
            while pending:
                batch, future = pending[0]
                yield len(batch), task.run(batch) if future is None else _awaited(future)
                pending.popleft()
        finally:
            for _, future in pending:
                if future is not None:
                    future.cancel()


@dataclass(frozen=True)
class _Task:
    query: RankedQuery
    cut: Cut
    form: Form | None
    keeps_tree: bool
    identity: bytes = field(default_factory=lambda: os.urandom(16))

    def run(self, batch: list[XmlSource]) -> _Outcome:
        answers: list[Any] = []
        warnings, failures = [], []
        for source in batch:
            try:
                results = self.query.run_file(source, self.cut, self.form)
            except (TimeLimitError, MemoryLimitError, PrologUnavailableError):
                raise
            except FuzzyLPError as error:
                failures.append(Failure(source.name, error))
            else:
                answers += results
                warnings += results.notices
        if len(batch) > 1:
            answers = self.query.order(answers, self.cut.top)
        if (form := self.form) and not self.keeps_tree:
            answers = [each.stored(form) if isinstance(each, Hit) else each for each in answers]
        return Results(answers, warnings), failures


_last_task: deque[_Task] = deque(maxlen=1)


def _work(
    task: _Task, timeout: float | None, max_memory: int | None, batch: list[XmlSource]
) -> _Outcome:
    """Clocks differ between machines, so a worker has the whole timeout, as a backstop."""
    # The copy that this worker used last has its rules compiled.
    task = next((last for last in _last_task.copy() if last.identity == task.identity), task)
    _last_task.append(task)
    with limited(timeout, max_memory):
        return task.run(batch)


def _batches(sources: Sequence[XmlSource]) -> Iterator[list[XmlSource]]:
    most_files = len(sources) // _FEWEST_BATCHES
    batch: list[XmlSource] = []
    size = 0
    for source in sources:
        # A stream fills a batch by itself.
        more = _BATCH_BYTES + 1 if source.is_stream else source.size or 0
        if batch and (size + more > _BATCH_BYTES or len(batch) >= most_files):
            yield batch
            batch, size = [], 0
        batch.append(source)
        size += more
    if batch:
        yield batch


def _absolute(batch: list[XmlSource]) -> list[XmlSource]:
    return [
        replace(each, content=each.content.absolute()) if isinstance(each.content, Path) else each
        for each in batch
    ]


def _awaited(future: Future[_Outcome]) -> _Outcome:
    from concurrent.futures import wait

    limits = current_limits()
    while not wait([future], _POLL_SECONDS).done and not future.cancelled():
        limits.check()
    limits.check()
    return future.result()
