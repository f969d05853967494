"""The keywords of a search."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fuzzylp.errors import InputError, LimitError, Place
from fuzzylp.limits import MAX_QUERY_BYTES
from fuzzylp.values.words import WORD, words_of

_SOURCE = "<keywords>"

_KEYWORD = re.compile(r'["“”](?P<phrase>[^"“”]*)(?P<closed>["“”])?|[^\s"“”]+')


@dataclass(frozen=True)
class Keyword:
    """One word, or several that must follow each other: `"open source"` or `555-0100`."""

    written: str
    words: tuple[str, ...]

    def position_in(self, words: Sequence[str]) -> int | None:
        """The index of the word at which this keyword first occurs."""
        sought = " ".join(self.words)
        before, found, _ = f" {' '.join(words)} ".partition(f" {sought} ")
        return before.count(" ") if found else None

    def span_in(self, text: str) -> tuple[int, int] | None:
        if (first := self.position_in(words_of(text))) is None:
            return None
        found = WORD.finditer(text)
        run = [next(found) for _ in range(first + len(self.words))]
        return run[first].start(), run[-1].end()


def parse_keywords(query: str | Iterable[str]) -> list[Keyword]:
    """The distinct keywords of a query, or of a list that has one in each item."""
    items = [query] if isinstance(query, str) else list(query)
    text = " ".join(items)
    if len(text.encode(errors="replace")) > MAX_QUERY_BYTES:
        message = f"the keywords are longer than the limit of {MAX_QUERY_BYTES >> 10} KB"
        raise LimitError(message, Place(_SOURCE))
    keywords: dict[tuple[str, ...], Keyword] = {}
    for written in _split(query) if isinstance(query, str) else items:
        if words := tuple(words_of(written)):
            keywords.setdefault(words, Keyword(" ".join(written.split()), words))
    if not keywords:
        place = Place.in_text(_SOURCE, text, 0, len(text)) if text.strip() else Place(_SOURCE)
        raise InputError("there are no keywords; a keyword has a letter or a digit", place)
    return list(keywords.values())


def _split(query: str) -> Iterable[str]:
    for found in _KEYWORD.finditer(query):
        if found["phrase"] is None:
            yield found[0].strip(",;")
        elif found["closed"]:
            yield found["phrase"]
        else:
            place = Place.in_text(_SOURCE, query, found.start())
            raise InputError("this quotation mark is never closed", place)
