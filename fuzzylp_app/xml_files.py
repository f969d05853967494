"""What the XML commands share: from file arguments to written answers and an exit status."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import TYPE_CHECKING, Any, TextIO

import click

from fuzzylp_app import progress, status
from fuzzylp_app.options import Workers
from xpath_frontend.gathering import Ask, Failure, Gathering, Inquiry, Order
from xpath_frontend.loading.sources import Source, find_files
from xpath_frontend.ranking import rank
from xpath_frontend.writers import write_answers

if TYPE_CHECKING:
    from concurrent.futures import Executor

STANDARD_INPUT = "-"


def sources_of(files: Sequence[str], *, html: bool = False) -> list[Source]:
    if not files and sys.stdin.isatty():
        raise click.UsageError("Name a file, or pipe a document in.")
    return [
        Source("<stdin>", sys.stdin.buffer, html)
        if name == STANDARD_INPUT
        else Source.of_file(name, html=html)
        for name in find_files(files or [STANDARD_INPUT], html=html)
    ]


def answer_files(
    ask: Ask,
    files: Sequence[str],
    *,
    html: bool,
    top: int | None,
    output_format: str,
    workers: Workers,
    order: Order = rank,
) -> int:
    """Write the ranked answers of all the files, and return the exit status."""
    run = Run(sources_of(files, html=html), workers)
    return run.finish(run.answers(ask, top, output_format, order), output_format)


def _executor_for(workers: Workers) -> AbstractContextManager[Executor | None]:
    if workers.scheduler is not None:
        from fuzzylp_app.cluster import cluster_at

        return cluster_at(workers.scheduler)
    if workers.jobs > 1:
        from fuzzylp_app.jobs import Jobs

        return Jobs(workers.jobs)
    return nullcontext()


class Run:
    """One command's pass over its files. A bad file is reported, and the rest go on."""

    def __init__(self, sources: Sequence[Source], workers: Workers) -> None:
        self._sources = sources
        self._workers = workers._replace(jobs=min(workers.jobs, len(sources)))
        self._is_shared = self._workers != Workers()
        self._failures = 0

    def answers(
        self, ask: Ask, top: int | None, output_format: str, order: Order = rank
    ) -> list[Any]:
        """The ranked answers. Of several files' hits, only what the format shows is kept."""
        inquiry = Inquiry(ask, top, order)
        if (self._is_shared or len(self._sources) > 1) and output_format != "tv":
            inquiry = inquiry._replace(form="xml" if output_format == "xml" else "record")
        with self.gathering() as gathering:
            return gathering.gather(inquiry)

    @contextmanager
    def gathering(self) -> Iterator[Gathering]:
        with ExitStack() as stack:
            executor = stack.enter_context(_executor_for(self._workers))
            gathering = Gathering(self._sources, executor, self._report)
            if self._is_shared or len(self._sources) > 1:
                total = len(self._sources)
                stack.enter_context(progress.by_files(total, lambda: gathering.files_done))
            else:
                gathering.sources = [stack.enter_context(progress.by_bytes(self._sources[0]))]
            yield gathering
        for warning in gathering.warnings:
            status.report(warning, "warning")

    def _report(self, failure: Failure) -> None:
        self._failures += 1
        status.report(failure.error if len(self._sources) == 1 else failure.named())

    def finish(
        self,
        answers: Sequence[Any],
        output_format: str,
        write: Callable[[Any, str, TextIO], None] = write_answers,
    ) -> int:
        """Write the answers, and return the exit status."""
        if self._failures < len(self._sources):
            write(answers, output_format, sys.stdout)
        if self._failures:
            return status.FAILED
        return status.FOUND if answers else status.NOTHING_FOUND
