"""Putting one question to many files, here or through an executor, and ranking all the answers.

Shares of the files are merged in file order, whichever ends first. Since every order is stable,
the ranking is the same however the files are shared out.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from fuzzylp.errors import FuzzyLPError, MemoryLimitError, PrologUnavailableError, TimeLimitError
from fuzzylp.limits import current_limits, limited
from xpath_frontend.hits import Answer, Hit, StoredHit
from xpath_frontend.loading.sources import Source
from xpath_frontend.ranking import check_cut, rank
from xpath_frontend.results import Results
from xpath_frontend.tree import Tree

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

    from xpath_frontend.streaming.search import Form

# Gives the ranked answers in one document, already cut to the top ones.
Ask = Callable[[Source], Results[Any]]
# Ranks answers and keeps the top ones. Ties stay in the order given.
Order = Callable[[Any, int | None], list[Any]]

# Small files travel together, but in enough shares that no worker is left waiting long.
_SHARE_BYTES = 256 * 1024
_FEWEST_SHARES = 64
_POLL_SECONDS = 0.1


class TreeQuery(Protocol):
    def run(self, tree: Tree, top: int | None, threshold: float | None) -> Results[Any]: ...


@dataclass(frozen=True)
class TreeQuestion:
    """Asks a query that needs each document whole."""

    query: TreeQuery
    top: int | None
    threshold: float | None

    def __post_init__(self) -> None:
        check_cut(self.top, self.threshold)

    def __call__(self, source: Source) -> Results[Any]:
        return self.query.run(Tree.read(source), self.top, self.threshold)


class Inquiry(NamedTuple):
    """`form` is what to keep of a hit so that its tree can go; None keeps both."""

    ask: Ask
    top: int | None = None
    order: Order = rank
    form: Form | None = None


class Failure(NamedTuple):
    file: str
    error: FuzzyLPError

    def named(self) -> FuzzyLPError:
        """The error, in words that name the file."""
        if self.error.place is not None and self.error.place.file == self.file:
            return self.error
        return FuzzyLPError(f"{self.file}: {self.error}")


@dataclass
class Share:
    """What came of a run of files."""

    files: int
    answers: list[Answer] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)


class Gathering:
    """Puts inquiries to some files. A bad file goes to `on_failure`, and is not asked again."""

    def __init__(
        self,
        sources: Sequence[Source],
        executor: Executor | None,
        on_failure: Callable[[Failure], object],
    ) -> None:
        self.sources = list(sources)
        self.files_done = 0
        self.warnings: dict[str, None] = {}  # Each once, in order.
        self._executor = executor
        self._on_failure = on_failure

    def gather(self, inquiry: Inquiry) -> list[Any]:
        """The ranked answers."""
        answers: list[Answer] = []
        bad_files = set()
        self.files_done = 0
        with closing(_shares(inquiry, self.sources, self._executor)) as shares:
            for share in shares:
                self.files_done += share.files
                self.warnings |= dict.fromkeys(share.warnings)
                for failure in share.failures:
                    bad_files.add(failure.file)
                    self._on_failure(failure)
                answers += share.answers
                if inquiry.top is not None and len(answers) > 2 * inquiry.top:
                    answers = inquiry.order(answers, inquiry.top)
        self.sources = [source for source in self.sources if source.name not in bad_files]
        return inquiry.order(answers, inquiry.top) if len(self.sources) > 1 else answers


def _shares(
    inquiry: Inquiry, sources: Sequence[Source], executor: Executor | None
) -> Generator[Share]:
    pending: deque[tuple[list[Source], Future[Share] | None]] = deque()
    try:
        pending.extend(_handed_out(inquiry, sources, executor))
        while pending:
            batch, future = pending[0]
            yield _work(inquiry, batch) if future is None else _awaited(future)
            pending.popleft()
    finally:
        for _, future in pending:
            if future is not None:
                future.cancel()


def _handed_out(
    inquiry: Inquiry, sources: Sequence[Source], executor: Executor | None
) -> Iterator[tuple[list[Source], Future[Share] | None]]:
    """Runs of files, each with its future, or with None if it is to be read here."""
    if executor is None:
        yield from (([source], None) for source in sources)
        return
    limits = current_limits()
    errand = _Errand(os.urandom(16), inquiry, limits.timeout, limits.max_memory)
    for batch in _batches(sources):
        limits.check()
        if batch[0].is_stream:
            yield batch, None
        else:
            yield batch, executor.submit(_run_errand, errand, list(map(_absolute, batch)))


def _batches(sources: Sequence[Source]) -> Iterator[list[Source]]:
    most_files = len(sources) // _FEWEST_SHARES
    batch: list[Source] = []
    size = 0
    for source in sources:
        # A stream fills a share by itself.
        more = _SHARE_BYTES + 1 if source.is_stream else source.size or 0
        if batch and (size + more > _SHARE_BYTES or len(batch) >= most_files):
            yield batch
            batch, size = [], 0
        batch.append(source)
        size += more
    if batch:
        yield batch


def _absolute(source: Source) -> Source:
    content = source.content
    return replace(source, content=content.absolute()) if isinstance(content, Path) else source


def _awaited(future: Future[Share]) -> Share:
    from concurrent.futures import wait

    limits = current_limits()
    while not wait([future], _POLL_SECONDS).done and not future.cancelled():
        limits.check()
    limits.check()
    return future.result()


class _Errand(NamedTuple):
    """Clocks differ between machines, so a worker has the whole timeout, as a backstop."""

    identity: bytes
    inquiry: Inquiry
    timeout: float | None
    max_memory: int | None


_last_errand: deque[_Errand] = deque(maxlen=1)


def _run_errand(errand: _Errand, sources: list[Source]) -> Share:
    # The copy that this worker used last has its query parsed and its rules compiled.
    errand = next((e for e in _last_errand.copy() if e.identity == errand.identity), errand)
    _last_errand.append(errand)
    with limited(errand.timeout, errand.max_memory):
        return _work(errand.inquiry, sources)


def _work(inquiry: Inquiry, sources: list[Source]) -> Share:
    share = Share(len(sources))
    for source in sources:
        try:
            results = inquiry.ask(source)
        except (TimeLimitError, MemoryLimitError, PrologUnavailableError):
            raise
        except FuzzyLPError as error:
            share.failures.append(Failure(source.name, error))
        else:
            share.answers += results
            share.warnings += results.warnings
    if len(sources) > 1:
        share.answers = inquiry.order(share.answers, inquiry.top)
    if inquiry.form is not None:
        share.answers = [_stored(answer, inquiry.form) for answer in share.answers]
    return share


def _stored(answer: Answer, form: Form) -> Answer:
    if not isinstance(answer, Hit):
        return answer
    # An order may read the details.
    fields = dict(answer.details or {}) if form == "xml" else answer.record()
    return StoredHit(answer.rsv, fields, "" if form == "record" else answer.xml(), answer.factors)
