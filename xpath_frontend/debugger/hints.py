"""A hint for a query that had no answers. It looks at little, and for a short time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError, is_slip
from fuzzylp.limits import limited
from fuzzylp.support.degrees import format_degree
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.debugger.obstacles import failed_condition, unknown_names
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
# Of several files, one in which a single edit helps comes before one that only fails a condition.
_CONDITION_RANK = 0.2
_SOUGHT_TEXT = re.compile(r"""(?<![!<>])=\s*["']""")


class Hint(NamedTuple):
    """It offers a query, or else says what stands in the way."""

    cd: float
    text: str
    offers_query: bool = False


def hints(query: XPath, sources: Sequence[XmlSource], threshold: float | str | None) -> list[Hint]:
    """What to tell the user, from whichever of the first sources comes nearest. It never fails."""
    found: list[list[Hint]] = []
    with suppress(FuzzyLPError), limited(_SECONDS):
        for source in sources[:_MOST_FILES]:
            tree, is_whole = _opening(source)
            where = f" in {source.name}" * (len(sources) > 1)
            where = where if is_whole else f" near the start of {source.name}"
            # Running out of time keeps the hints that were found by then.
            found.append([])
            found[-1].extend(_hints_in(query, tree, query.cut(None, threshold), where))
    return max(filter(None, found), key=lambda hints: hints[0].cd, default=[])


def _hints_in(query: XPath, tree: Tree, cut: Cut, where: str) -> Iterator[Hint]:
    best = query.run(tree, Cut(top=1)) if cut.threshold or cut.floors else []
    if best and not query.scope.scale.rank(best, cut):
        least = " and ".join(map(write_term, cut.floors)) or format_degree(cut.threshold)
        degree = format_degree(best[0].rsv)
        yield Hint(1, f"the best answer{where} has degree {degree}, below the threshold {least}")
        return
    debugger = Debugger(query, tree, cut, _PATIENCE)
    unknown, is_guessed = list(unknown_names(query.syntax, debugger, where)), False
    fits = debugger.fits()
    # Cut off in mid-record, a document may answer a query that the whole of it does not.
    edited = (each for each in debugger.suggestions() if each.edits)
    for suggestion in islice(edited, 1 + _RUNNERS_UP):
        # Dropping a mistyped last step always ranks above mending it, so both are shown.
        drops = _drops_a_step(suggestion)
        if _is_fair(suggestion, query, fits=fits and not unknown) and not (drops and is_guessed):
            yield Hint(suggestion.cd, f"{suggestion.query} has {suggestion.summary(where)}", True)
            if not drops:
                return
            is_guessed = True
    if fits and (condition := failed_condition(query.syntax, debugger, where)):
        yield Hint(_CONDITION_RANK, condition)
    if not is_guessed:
        yield from (Hint(0, text) for text in unknown)


def _is_fair(suggestion: Suggestion, query: XPath, *, fits: bool) -> bool:
    """Having answers is not enough: almost any name gives some.

    A guess keeps every condition. Its new names are slips of the old, or else something bears them
    out: a text that was sought, or the steps after them.
    """
    text = suggestion.query
    if _drops_a_step(suggestion) and (
        fits or text.count("[") < query.syntax.source.text.count("[")
    ):
        return False
    swaps = (edit.split(" ", 2)[1:] for edit in suggestion.edits if edit.startswith("SWAP "))
    return bool(_SOUGHT_TEXT.search(text)) or not any(
        fits or not (_is_alike(old, new) or re.search(rf"{re.escape(new)}[/\[]", text))
        for old, new in swaps
    )


def _is_alike(old: str, new: str) -> bool:
    old, new = (re.sub(r".*[@:]", "", name).lower() for name in (old, new))
    return is_slip(old, new) or old in new or new in old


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
