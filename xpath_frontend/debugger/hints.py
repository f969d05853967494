"""A hint for a query that had no answers. It looks at little, and for a short time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError
from fuzzylp.limits import limited
from fuzzylp.support.degrees import format_degree
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.debugger.suggestions import Debugger
from xpath_frontend.loading.reader import XmlReader, check_depth
from xpath_frontend.loading.sources import OPENING_CHUNKS, XmlSource
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.query import XPath

_PATIENCE = 0.04
# Only a backstop, for a query that is slow even on a document's opening.
_SECONDS = 3
_MOST_FILES = 5
_RUNNERS_UP = 3


def hints(query: XPath, sources: Sequence[XmlSource], threshold: float | str | None) -> list[str]:
    """What to tell the user, from whichever of the first sources comes nearest. It never fails."""
    found: list[list[_Hint]] = []
    with suppress(FuzzyLPError), limited(_SECONDS):
        for source in sources[:_MOST_FILES]:
            tree, is_whole = _opening(source)
            where = f" in {source.name}" * (len(sources) > 1)
            where = where if is_whole else f" near the start of {source.name}"
            # Running out of time keeps the hints that were found by then.
            found.append([])
            found[-1].extend(_hints_in(query, tree, query.cut(None, threshold), where))
    nearest = max(filter(None, found), key=lambda hints: hints[0].cd, default=[])
    return [hint.text for hint in nearest]


class _Hint(NamedTuple):
    cd: float
    text: str


def _hints_in(query: XPath, tree: Tree, cut: Cut, where: str) -> Iterator[_Hint]:
    best = query.run(tree, Cut(top=1)) if cut.threshold or cut.floors else []
    if best and not query.scope.scale.rank(best, cut):
        least = " and ".join(map(write_term, cut.floors)) or format_degree(cut.threshold)
        degree = format_degree(best[0].rsv)
        yield _Hint(1, f"the best answer{where} has degree {degree}, below the threshold {least}")
        return
    # Cut off in mid-record, a document may answer a query that the whole of it does not.
    edited = (each for each in Debugger(query, tree, cut, _PATIENCE).suggestions() if each.edits)
    for rank, suggestion in enumerate(islice(edited, 1 + _RUNNERS_UP)):
        # Dropping a mistyped last step always ranks above mending it, so both are shown.
        if rank == 0 or not _drops_a_step(suggestion):
            yield _Hint(suggestion.cd, f"{suggestion.query} has {suggestion.summary(where)}")
        if not _drops_a_step(suggestion):
            return


def _drops_a_step(suggestion: Suggestion) -> bool:
    return any(edit.startswith("DELETE ") for edit in suggestion.edits)


def _opening(source: XmlSource) -> tuple[Tree, bool]:
    """The tree of a source's first chunks, and whether that is all of it."""
    if source.html or source.recover:
        chunks = list(islice(source.chunks(), OPENING_CHUNKS))
        opening = replace(source, content=b"".join(chunks))
        return Tree.read(opening), len(chunks) < OPENING_CHUNKS
    reader = XmlReader(source)
    # The reader is always a chunk ahead of its tree.
    *_, root = islice(reader, OPENING_CHUNKS - 1)
    check_depth(root, source.name)
    return Tree.of(root, source.name), reader.finished
