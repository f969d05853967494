"""What a word is, in a document and in a query alike."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from fuzzylp.errors import InputError, LimitError, Place
from fuzzylp.limits import MAX_QUERY_BYTES
from xpath_frontend.values.texts import fold

_SOURCE = "<keywords>"

# Thai, Lao, kana and Han are written without spaces: each character counts as a word.
_UNSPACED = (
    "\u0e01-\u0eff\u3005\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff\uff66-\uff9d"
    "\U00020000-\U0003ffff"
)
# `\w` lacks combining accents, and the vowel signs of Hebrew, Arabic and the Indic scripts.
_MARKS = "\u0300-\u036f\u05b0-\u05bd\u064b-\u065f\u0900-\u0963\u0980-\u0dff"
_VOICING = "\u3099\u309a\uff9e\uff9f"
_WORD = re.compile(rf"[{_UNSPACED}][{_VOICING}]?|(?:[^\W_{_UNSPACED}]|[{_MARKS}])+")
_ASCII_WORD = re.compile("[a-z0-9]+")
_KEYWORD = re.compile(r'["“”](?P<phrase>[^"“”]*)(?P<closed>["“”])?|[^\s"“”]+')

_folded = lru_cache(maxsize=2**16)(fold)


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
        found = _WORD.finditer(text)
        run = [next(found) for _ in range(first + len(self.words))]
        return run[first].start(), run[-1].end()


def words_of(text: str) -> list[str]:
    """A text's runs of letters and digits, without case or accents."""
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    # A few ligatures fold to several words, which must still count as one.
    return [_folded(word).replace(" ", "") for word in _WORD.findall(text)]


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
