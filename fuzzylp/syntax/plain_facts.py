"""The bulk path: facts of constants, which make up most of any large file, skip the parser."""

import re

from fuzzylp.syntax.sentences import Scanner
from fuzzylp.syntax.tree import CONTROLS, DEFAULT_IMPLICATION, Atom, Degree, Rule, Span
from fuzzylp.terms import Term

_NAME = r"[a-z][A-Za-z0-9_]*+"
_CONSTANT = rf"{_NAME}|-?[0-9]{{1,30}}+(?:\.[0-9]++)?|'[^'\\\n]*+'"
_PLAIN_FACT = re.compile(
    rf"(?:\s++|%[^\n]*+)*+({_NAME})\(((?:{_CONSTANT})(?:, ?(?:{_CONSTANT}))*+)\)"
    r"(?: ++(with|<-) ++([0-9]{1,30}+(?:\.[0-9]++)?))?\.(?!\S)"
)
_CONSTANTS = re.compile(_CONSTANT)


def plain_fact(scanner: Scanner, number: int) -> Rule | None:
    """The next sentence, if it is such a fact. Otherwise the scanner stays where it is."""
    source = scanner.source
    match = _PLAIN_FACT.match(source.text, scanner.position)
    if match is None or (match[1], match[2].count(",") + 1) in CONTROLS:
        return None
    scanner.position = match.end()
    span = Span(source, match.start(1), scanner.position)
    name, arguments, neck, weight = match.groups()
    head = Atom(name, tuple(map(_constant, _CONSTANTS.findall(arguments))), span)
    if neck is None:
        return Rule(head, None, None, None, number, span)
    degree = Degree(_constant(weight), Span(source, *match.span(4)))
    if neck == "with":
        return Rule(head, None, None, degree, number, span)
    return Rule(head, DEFAULT_IMPLICATION, degree, None, number, span)


def _constant(text: str) -> Term:
    if text[0] >= "a":
        return text
    if text[0] == "'":
        return text[1:-1]
    return float(text) if "." in text else int(text)
