"""`Collection`: many files, asked as one."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any

from fuzzylp.errors import FuzzyLPError
from fuzzylp.limits import limited
from fuzzylp.support.files import FilePath
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.loading.folders import find_files
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.running.files import Failure, FileSet
from xpath_frontend.running.query import RankedQuery


class Collection:
    """Files and folders whose answers are ranked together. Each question reads them anew.

    The methods take the options of `Document`'s, and give `StoredHit`s, which hold no tree.

    include: the patterns, such as "*.gpx", of the files to take from a folder. Without any,
        `warnings` says how many were skipped.
    executor: any `concurrent.futures` executor. Its processes must be spawned, not forked.
    on_error: called with the error of each bad file, after which the others go on. Without
        it, that error is raised.
    """

    def __init__(
        self,
        files: FilePath | Iterable[FilePath],
        *,
        html: bool = False,
        encoding: str | None = None,
        recover: bool = False,
        include: str | Iterable[str] = (),
        executor: Executor | None = None,
        on_error: Callable[[FuzzyLPError], object] | None = None,
    ) -> None:
        given = [files] if isinstance(files, str | os.PathLike) else files
        globs = [include] if isinstance(include, str) else list(include)
        names, self.warnings = find_files(given, html=html, include=globs)
        self._sources = [
            XmlSource.of_file(name, html=html, encoding=encoding, recover=recover) for name in names
        ]
        self._executor = executor
        self._on_error = on_error

    @property
    def files(self) -> list[str]:
        """The files, in the order that breaks ties."""
        return [source.name for source in self._sources]

    def __repr__(self) -> str:
        return f"<Collection of {len(self._sources)} files>"

    def xpath(
        self,
        query: str,
        *,
        top: int | None = None,
        threshold: float | str | None = None,
        timeout: float | None = None,
        **options: Any,
    ) -> Results[Any]:
        """The answers to a fuzzy XPath query. A large file is streamed if the query allows."""
        from xpath_frontend.streaming.query import StreamedXPath

        with limited(timeout):
            parsed = StreamedXPath(query, options)
            parsed.check()
            if parsed.syntax.debug is None:
                return self._ask(parsed, parsed.cut(top, threshold))
            from xpath_frontend.debugger.files import suggest_over
            from xpath_frontend.xpath.scales import UNIT

            files = FileSet(self._sources, self._executor, self._failed)
            return Results(suggest_over(parsed, files, UNIT.cut(top, threshold)), files.warnings)

    def search(
        self,
        keywords: str | Iterable[str],
        *,
        top: int | None = None,
        threshold: float | None = None,
        timeout: float | None = None,
        **options: Any,
    ) -> Results[Any]:
        """The objects that hold the keywords: complete answers first, from whichever file."""
        from xpath_frontend.keywords.query import KeywordQuery

        return self._ask(KeywordQuery(keywords, **options), Cut.of(top, threshold), timeout)

    def match(
        self,
        pattern: str,
        *,
        top: int | None = None,
        threshold: float | None = None,
        timeout: float | None = None,
        **options: Any,
    ) -> Results[Any]:
        """The nodes around which the names of an XML fragment lie."""
        from xpath_frontend.blind.query import BlindQuery

        return self._ask(BlindQuery(pattern, **options), Cut.of(top, threshold), timeout)

    def _ask(self, query: RankedQuery, cut: Cut, timeout: float | None = None) -> Results[Any]:
        files = FileSet(self._sources, self._executor, self._failed)
        with limited(timeout):
            return Results(files.ask(query, cut, "both"), files.warnings)

    def _failed(self, failure: Failure) -> None:
        if self._on_error is None:
            raise failure.named()
        self._on_error(failure.named())
