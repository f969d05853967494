"""From the text of a query to its syntax tree, or to an error with a caret."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from lark import Lark, UnexpectedInput, UnexpectedToken

from fuzzylp.errors import InputError, LimitError, Place, suggestion
from fuzzylp.limits import MAX_NESTING, MAX_QUERY_BYTES
from fuzzylp.support.grammars import lalr_parser
from fuzzylp.support.resources import resource
from xpath_frontend.xpath.builder import Mistake, TreeBuilder
from xpath_frontend.xpath.syntax import (
    Arithmetic,
    Comparison,
    Connection,
    Expression,
    Governed,
    Query,
    QueryText,
    Settings,
    Span,
    Union,
)

CONNECTIVES = ("and", "and+", "and-", "or", "or+", "or-", "avg")
_STRING_OR_BRACKET = re.compile(r""""[^"]*"|'[^']*'|[\[\]()]""")
_HABITS = {"==": "equality is a single =", "&&": "write and", "||": "write or"}
_UNQUOTED = re.compile(r"=\s*[^\W\d][\w-]*\s+\Z")
_WORD = re.compile(r"[^\W\d][\w+-]*|&&|\S")
_CLOSING = {"(": ")", "[": "]"}

Diagnosis = Callable[[UnexpectedInput, QueryText], InputError | None]


def grammar() -> str:
    return resource(__package__, "xpath.lark").read_text(encoding="utf-8")


@cache
def _parser() -> Lark:
    return lalr_parser(grammar(), TreeBuilder(), start="expression")


def parse_query(text: str) -> Query:
    source = QueryText(text)
    expression = parse_with(_parser(), source)
    given = {name: value for each in leading_settings(expression) for name, value in each.values}
    return Query(expression, source, given.get("FILTER"), given.get("DEBUG"))


def leading_settings(expression: Expression) -> list[Settings]:
    """The settings with which a query starts: the only place for FILTER and DEBUG."""
    found = []
    while True:
        if isinstance(expression, Governed):
            found.append(expression.settings)
            expression = expression.inner
        elif isinstance(expression, Connection | Comparison | Arithmetic | Union):
            expression = expression.left
        else:
            return found


def parse_with(parser: Lark, source: QueryText, diagnosis: Diagnosis = lambda *_: None) -> Any:
    """Run a parser of this grammar, or of one that extends it and can explain its own errors."""
    _check_limits(source)
    try:
        return parser.parse(source.text)
    except Mistake as mistake:
        raise source.error(mistake.message, mistake.span) from None
    except UnexpectedInput as error:
        raise diagnosis(error, source) or _syntax_error(error, source) from None


def _check_limits(source: QueryText) -> None:
    try:
        size = len(source.text.encode())
    except UnicodeEncodeError as error:
        raise source.error("this is not UTF-8 text", Span(error.start, error.end)) from None
    if size > MAX_QUERY_BYTES:
        message = f"the query is longer than the limit of {MAX_QUERY_BYTES >> 10} KB"
        raise LimitError(message, Place(source.name))
    _unclosed(source)


def _unclosed(source: QueryText) -> list[int]:
    """Where the brackets that stay open stand."""
    opened: list[int] = []
    for found in _STRING_OR_BRACKET.finditer(source.text):
        if found[0] in _CLOSING:
            opened.append(found.start())
            if len(opened) > MAX_NESTING:
                message = f"the query nests deeper than the limit of {MAX_NESTING} levels"
                raise LimitError(message, source.place(Span(*found.span())))
        elif found[0] in _CLOSING.values() and opened:
            opened.pop()
    return opened


def _syntax_error(error: UnexpectedInput, source: QueryText) -> InputError:
    text = source.text
    expected = set(getattr(error, "expected", None) or getattr(error, "allowed", None) or ())
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return _early_end(source, expected)
    found = _WORD.search(text, error.pos_in_stream or 0)
    assert found is not None
    word, span = found[0], Span(*found.span())
    if word in "\"'#" and word not in text[span.end :]:
        return source.error(f"this {word} is never closed", span)
    if advice := _HABITS.get(text[span.start - 1 : span.end]) or _HABITS.get(word):
        return source.error(f"syntax error: unexpected {word}; {advice}", span)
    if "AND" in expected and word[0].isalpha():
        advice = suggestion(word.lower(), CONNECTIVES)
        if not advice and _UNQUOTED.search(text, 0, span.start):
            return source.error(f"syntax error: unexpected {word}; a text needs quotes", span)
        advice = advice or f"; there are {', '.join(CONNECTIVES)}"
        return source.error(f"unknown connective {word}{advice}", span)
    return source.error(f"syntax error: unexpected {word}{_wanted(expected)}", span)


def _early_end(source: QueryText, expected: set[str]) -> InputError:
    end = len(source.text.rstrip())
    if not end:
        return InputError("the query is empty", Place(source.name))
    if "NUMBER" not in expected and (opened := _unclosed(source)):
        bracket = source.text[opened[-1]]
        message = f"syntax error: this {bracket} has no {_CLOSING[bracket]}"
        return source.error(message, Span(opened[-1], opened[-1] + 1))
    return source.error(f"syntax error: the query ends early{_wanted(expected)}", Span(end, end))


def _wanted(expected: set[str]) -> str:
    if "NUMBER" in expected:
        return "; expected a path or a value"
    return "; expected a name" if "NAME" in expected else ""
