"""What the XML commands share: from file arguments to written answers and an exit status."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from fuzzylp_app.cli import progress
from fuzzylp_app.cli.options import Reading, Workers
from fuzzylp_app.support import status
from xpath_frontend.answers.hits import Form
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.writers import write_answers
from xpath_frontend.loading.folders import find_files
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.running.files import Failure, FileSet
from xpath_frontend.running.query import RankedQuery
from xpath_frontend.store.tree import Tree

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from xpath_frontend.xpath.query import XPath

STANDARD_INPUT = "-"
# What a format needs of a hit. A TV tree needs the hit's document.
_FORMS: dict[str, Form | None] = {
    "xml": "xml",
    "text": "text",
    "raw": "raw",
    "raw0": "raw",
    "tv": None,
}
# Answers hold their documents, which take long to free.
_kept_until_exit: list[object] = []


def sources_of(files: Sequence[str], reading: Reading) -> list[XmlSource]:
    if not files and sys.stdin.isatty():
        raise click.UsageError("Name a file, or pipe a document in.")
    html, encoding, recover, include = reading
    if include and not any(Path(file).is_dir() for file in files):
        raise click.UsageError("--include chooses among the files of a folder; name one.")
    names, warnings = find_files(files or [STANDARD_INPUT], html=html, include=include)
    for warning in warnings:
        status.warn(warning)
    how: dict[str, Any] = {"html": html, "encoding": encoding, "recover": recover}
    return [
        XmlSource("<stdin>", sys.stdin.buffer, **how)
        if name == STANDARD_INPUT
        else XmlSource.of_file(name, **how)
        for name in names
    ]


def only_tree(files: Sequence[str], reading: Reading, refusal: str) -> Tree:
    """The document of a command that takes just one."""
    source, *others = sources_of(files, reading)
    if others:
        raise click.UsageError(refusal)
    tree = Tree.read(source)
    for warning in tree.warnings:
        status.warn(warning)
    return tree


def report_hints(query: XPath, sources: list[XmlSource], threshold: float | str | None) -> None:
    """Say why a query may have found nothing."""
    from xpath_frontend.debugger.hints import hints

    sys.stdout.flush()
    for hint in hints(query, sources, threshold):
        status.report(hint.text, "hint")


def _executor_for(workers: Workers) -> AbstractContextManager[Executor | None]:
    if workers.scheduler is not None:
        from fuzzylp_app.workers.cluster import cluster_at

        return cluster_at(workers.scheduler)
    if workers.jobs > 1:
        from fuzzylp_app.workers.jobs import Jobs

        return Jobs(workers.jobs)
    return nullcontext()


class Run:
    """One command's pass over its files. A bad file is reported, and the rest go on."""

    def __init__(self, sources: Sequence[XmlSource], workers: Workers, output_format: str) -> None:
        self._sources, self._format = sources, output_format
        self._workers = workers._replace(jobs=min(workers.jobs, len(sources)))
        self._is_single = len(sources) == 1 and self._workers == Workers()
        self._failures = 0

    def answer(self, query: RankedQuery, cut: Cut) -> int:
        """Write the ranked answers of all the files, and return the exit status."""
        form = _FORMS.get(self._format, "record")
        with self.files() as files:
            answers = files.ask(query, cut, form, keeps_tree=self._is_single)
        return self.finish(answers, partial(write_answers, with_files=len(self._sources) > 1))

    @contextmanager
    def files(self) -> Iterator[FileSet]:
        with ExitStack() as stack:
            executor = stack.enter_context(_executor_for(self._workers))
            files = FileSet(self._sources, executor, self._report)
            if self._is_single:
                files.sources = [stack.enter_context(progress.by_bytes(self._sources[0]))]
            else:
                stack.enter_context(progress.by_files(len(self._sources), lambda: files.files_done))
            yield files
        for warning in files.warnings:
            status.warn(warning)

    def _report(self, failure: Failure) -> None:
        self._failures += 1
        status.report(failure.error if len(self._sources) == 1 else failure.named())

    def finish(self, answers: list[Any], write: Callable[[Any, str, TextIO], None]) -> int:
        """Write the answers, and return the exit status."""
        if status.owns_process():
            _kept_until_exit.append(answers)
        if self._failures < len(self._sources):
            write(answers, self._format, sys.stdout)
        if self._failures:
            return status.FAILED
        return status.FOUND if answers else status.NOTHING_FOUND
