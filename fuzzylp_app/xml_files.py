"""What the XML commands share: from file arguments to written answers and an exit status."""

import sys
from collections.abc import Callable, Iterator, Sequence

import click

from fuzzylp.errors import FuzzyLPError, MemoryLimitError, TimeLimitError
from fuzzylp_app import status
from xpath_frontend.hits import Answer
from xpath_frontend.loading.sources import Source, find_files
from xpath_frontend.ranking import rank
from xpath_frontend.results import Results
from xpath_frontend.writers import write_answers

STANDARD_INPUT = "-"

# Gives the ranked answers in one document, already cut to the top ones.
Ask = Callable[[Source], Results[Answer]]


def sources_of(files: Sequence[str], *, html: bool = False) -> list[Source]:
    if not files and sys.stdin.isatty():
        raise click.UsageError("Name a file, or pipe a document in.")
    return [
        Source("<stdin>", sys.stdin.buffer, html)
        if name == STANDARD_INPUT
        else Source.of_file(name, html=html)
        for name in find_files(files or [STANDARD_INPUT], html=html)
    ]


class Gathering:
    """The answers of several documents. A bad file is reported, and the rest go on."""

    def __init__(self, sources: Sequence[Source], ask: Ask) -> None:
        self.answers: list[Answer] = []
        self.failures = 0
        self._sources = sources
        for results in self._outcomes(ask):
            self.answers += results
            for warning in results.warnings:
                status.report(warning, "warning")

    def _outcomes(self, ask: Ask) -> Iterator[Results[Answer]]:
        for source in self._sources:
            try:
                yield ask(source)
            except (TimeLimitError, MemoryLimitError):
                raise
            except FuzzyLPError as error:
                self._report(error, source)

    def _report(self, error: FuzzyLPError, source: Source) -> None:
        self.failures += 1
        is_named = error.place is not None and error.place.file == source.name
        status.report(error if is_named or len(self._sources) == 1 else f"{source.name}: {error}")

    def ranked(self, top: int | None) -> list[Answer]:
        return rank(self.answers, top) if len(self._sources) > 1 else self.answers

    def finish(self, answers: Sequence[Answer], output_format: str) -> int:
        """Write the answers, and return the exit status."""
        if self.failures < len(self._sources):
            write_answers(answers, output_format, sys.stdout)
        return status.FAILED if self.failures else status.FOUND if answers else status.NOTHING_FOUND
