"""The keywords of a search, and the operators `word*`, `-word`, `field:word` and `a OR b`."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fuzzylp.errors import InputError, LimitError, Place
from fuzzylp.limits import MAX_QUERY_BYTES
from fuzzylp.values.words import words_of

_SOURCE = "<keywords>"

# A field's name starts with a letter and a word follows it, unlike `10:30` and `http://x.org`.
_TERM = re.compile(
    r"""(?P<minus> (?<!\S) - (?=[\w"“”]) )?
        (?: (?P<field> @? (?: [^\W\d][\w.-]* : )? [^\W\d][\w.-]* ) : (?=[\w"“”]) )?
        (?: ["“”] (?P<quoted>[^"“”]*) (?P<closed> ["“”] \*? )? | (?P<plain>[^\s"“”]+) )""",
    re.VERBOSE,
)
_DOUBTFUL = {
    r"-\d.*": "leaves a number out; put it in quotes to search for it",
    r"AND|NOT": "is searched as a word; -word leaves a word out, and --complete asks for all",
    r"OR": "is searched as a word, since it does not stand between two words to find",
    r'[^"“”]*\*[^"“”]*\w.*': "is searched without its *, which counts only at the end",
    r'[^"“”]*\([^)]*': "is searched without its bracket; OR joins just its two neighbours",
}


class Phrase(NamedTuple):
    """One word, or several that must follow each other: `"open source"` or `555-0100`."""

    text: str
    is_prefix: bool = False
    field: str = ""


class Keyword(NamedTuple):
    """Any of its phrases will do."""

    written: str
    phrases: tuple[Phrase, ...]

    @property
    def key(self) -> frozenset[object]:
        return frozenset((*words_of(text), *operators) for text, *operators in self.phrases)


@dataclass
class Keywords:
    wanted: list[Keyword] = field(default_factory=list)
    unwanted: list[Keyword] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def parse_keywords(query: str | Iterable[str]) -> Keywords:
    """From a query, or from a list with a word or a phrase in each item, and no operators."""
    items = [query] if isinstance(query, str) else list(query)
    text = " ".join(items)
    if len(text.encode(errors="replace")) > MAX_QUERY_BYTES:
        message = f"the keywords are longer than the limit of {MAX_QUERY_BYTES >> 10} KB"
        raise LimitError(message, Place(_SOURCE))
    literal = (Keyword(" ".join(item.split()), (Phrase(item),)) for item in items if words_of(item))
    keywords = _with_operators(query) if isinstance(query, str) else Keywords(list(literal))
    distinct: dict[object, Keyword] = {}
    keywords.wanted = [k for k in keywords.wanted if distinct.setdefault(k.key, k) is k]
    if not keywords.wanted:
        place = Place.in_text(_SOURCE, text, 0, len(text)) if text.strip() else Place(_SOURCE)
        why = "-word only leaves out" if keywords.unwanted else "a keyword has a letter or a digit"
        raise InputError(f"there are no keywords; {why}", place)
    return keywords


def _with_operators(query: str) -> Keywords:
    keywords, terms = Keywords(), list(_terms(query))
    can_join = [not term["minus"] and term[0] != "OR" for term, _ in terms]
    joints = {n for n in range(1, len(terms) - 1) if terms[n][0][0] == "OR"}
    joints = {n for n in joints if can_join[n - 1] and can_join[n + 1]}
    for number, (term, phrase) in enumerate(terms):
        if number in joints:
            continue
        written = term[0].strip(",;")
        doubts = (doubt for form, doubt in _DOUBTFUL.items() if re.fullmatch(form, written))
        keywords.warnings += [f"{written} {doubt}" for doubt in doubts]
        if term["quoted"] and not (phrase.field or phrase.is_prefix):
            written = " ".join(phrase.text.split())
        keyword = Keyword(written, (phrase,))
        if number - 1 in joints:
            before = keywords.wanted.pop()
            keyword = Keyword(f"{before.written} OR {written}", (*before.phrases, phrase))
        (keywords.unwanted if term["minus"] else keywords.wanted).append(keyword)
    return keywords


def _terms(query: str) -> Iterator[tuple[re.Match[str], Phrase]]:
    for term in _TERM.finditer(query):
        if not (term["plain"] or term["closed"]):
            place = Place.in_text(_SOURCE, query, term.start("quoted") - 1)
            raise InputError("this quotation mark is never closed", place)
        if words_of(text := term["plain"] or term["quoted"]):
            is_prefix = term[0].rstrip(',;)"“”').endswith("*")
            yield term, Phrase(text, is_prefix, term["field"] or "")
