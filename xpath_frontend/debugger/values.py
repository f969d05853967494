"""Mending the texts that a query looks for, from those that the document has."""

import re
from collections.abc import Iterator
from functools import cache
from heapq import nlargest
from itertools import islice, product

from lxml import etree

from fuzzylp.errors import is_slip
from fuzzylp.support.pacing import checked
from fuzzylp.values.texts import edit_similarity, fold
from xpath_frontend.debugger.variants import Change
from xpath_frontend.model.nodes import local_part, string_value
from xpath_frontend.xpath import syntax as s
from xpath_frontend.xpath.functions import SEARCHES

_MOST_VALUES, _MOST_MENDS = 3, 5
_LONGEST_VALUE = 200


class Values:
    """The texts under each name of a document, read when first needed."""

    def __init__(self, top: etree._Element) -> None:
        self._top = top
        self._under = cache(self._read)
        self._near = cache(self._find_near)

    def mends(self, query: s.Query) -> Iterator[tuple[Change, ...]]:
        """Ways to replace each text that the document lacks, if it has one much like it."""
        found = (self._changes(query.source, *each) for each in _sought(query.expression))
        if choices := sorted(filter(None, found)):
            yield from islice(product(*choices), _MOST_MENDS)

    def _changes(
        self, source: s.QueryText, name: str, sought: s.Expression, is_part: bool
    ) -> list[Change]:
        written = source.at(sought.span)
        if isinstance(sought, s.Literal):
            text, quote = str(sought.value), written[0]
        elif not self._under(written):
            text, quote = written.strip("“”‘’"), '"'
        else:
            return []
        changes = []
        for value in self._near(name, text, is_part):
            mark = next((each for each in (quote, '"', "'") if each not in value), None)
            if mark and (literal := f"{mark}{value}{mark}") != written:
                cost = 2 - edit_similarity(fold(text), fold(value))
                changes.append(Change(sought.span, literal, (f"VALUE {written} {literal}",), cost))
        return changes

    def _find_near(self, name: str, text: str, is_part: bool) -> list[str]:
        values, folded = self._under(name), fold(text)
        if not text or text in values or (is_part and any(text in each for each in values)):
            return [text]
        if is_part:
            anyhow = re.compile(re.escape(text), re.IGNORECASE)
            near = {found[0]: None for each in values if (found := anyhow.search(each))}
        else:
            among = re.compile(rf"\b{re.escape(folded)}\b").search
            short = ((each, fold(each)) for each in checked(values) if len(each) <= _LONGEST_VALUE)
            near = {each: None for each, bare in short if among(bare) or is_slip(folded, bare)}
        return nlargest(_MOST_VALUES, near, key=lambda each: edit_similarity(folded, fold(each)))

    def _read(self, name: str) -> dict[str, None]:
        """`name` is that of an element, or has an `@` before it. `*` is any."""
        local, elements = name.removeprefix("@"), self._top.iter(etree.Element)
        if name.startswith("@"):
            pairs = (pair for element in checked(elements) for pair in element.items())
            texts = (value for key, value in pairs if local in ("*", local_part(key)))
        else:
            named = (e for e in checked(elements) if local in ("*", local_part(str(e.tag))))
            texts = (text for each in named for text in _texts_of(each, is_any=local == "*"))
        return dict.fromkeys(" ".join(text.split()) for text in texts)


def _texts_of(element: etree._Element, *, is_any: bool) -> list[str]:
    """Its own texts, which `text()` gives, and its whole text."""
    own = [element.text or "", *(child.tail or "" for child in element)]
    return own if is_any or not len(element) else [*own, string_value(element)]


def _sought(part: object, context: str = "*") -> Iterator[tuple[str, s.Expression, bool]]:
    """The name of a path, a text that is sought there, and whether a part of a value will do."""
    match part:
        case s.Comparison("=", left, right) if _is_text(right) and isinstance(left, s.Path):
            yield _last_name(left, context), right, False
        case s.Comparison("=", s.Literal(str()) as left, s.Path() as right):
            yield _last_name(right, context), left, False
        case s.Call(name, (s.Path() as path, text)) if name in SEARCHES and _is_text(text):
            yield _last_name(path, context), text, True
        case s.Step():
            context = _name_after(part, context)
    for inner in s.parts_of(part):
        yield from _sought(inner, context)
        context = _name_after(inner, context) if isinstance(inner, s.Step) else context


def _is_text(expression: s.Expression) -> bool:
    is_quoted = isinstance(expression, s.Literal) and isinstance(expression.value, str)
    return is_quoted or s.is_bare_name(expression)


def _last_name(path: s.Path, name: str) -> str:
    for step in path.steps:
        name = _name_after(step, name)
    return name


def _name_after(step: s.Step, before: str) -> str:
    if isinstance(step.test, s.NameTest):
        return "@" * (step.axis == "attribute") + (step.test.local or "*")
    return before if step.axis in ("self", "child") and step.slash != "//" else "*"


def self_comparisons(part: object) -> int:
    """How many comparisons have sides that reach the same nodes, and so say nothing."""
    count = sum(map(self_comparisons, s.parts_of(part)))
    match part:
        case s.Comparison(_, s.Path() as left, s.Path() as right) | s.Call(
            _, (s.Path() as left, s.Path() as right)
        ):
            short, long = sorted((_steps_of(left), _steps_of(right)), key=len)
            descends = any(step.slash == "//" for step in (*left.steps, *right.steps))
            return count + (short == long or (descends and short == long[-len(short) :]))
    return count


def _steps_of(path: s.Path) -> list[tuple[str, str]]:
    return [(step.axis, _name_after(step, "")) for step in path.steps if step.axis != "self"]
