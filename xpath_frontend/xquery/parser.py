"""From the text of a fuzzy XQuery to its syntax tree, or to an error with a caret."""

import re
from functools import cache

from lark import Lark, UnexpectedInput, UnexpectedToken

from fuzzylp.errors import InputError, suggestion
from fuzzylp.support.grammars import lalr_parser
from fuzzylp.support.resources import resource
from xpath_frontend.xpath.parser import CONNECTIVES, grammar, parse_with
from xpath_frontend.xpath.syntax import QueryText, Span
from xpath_frontend.xquery.builder import QueryBuilder
from xpath_frontend.xquery.syntax import Query
from xpath_frontend.xquery.unsupported import unsupported_at

_CLAUSES = ("for", "let", "where", "threshold", "order", "group", "return")
_KEYWORDS = (*_CLAUSES, "priority", "ascending", "descending", "satisfies", *CONNECTIVES)
_WORD = re.compile(r"\s*([^\W\d][\w-]*|\(:|\S|$)")
# What is missing, where the parser could take one of these tokens.
_WANTED = {
    "_IN": "expected in",
    "_ASSIGN": "expected :=",
    "_TAG_END": 'expected name="value", > or />',
    "_QUOTE": 'expected the closing "; write < as &lt; and } as }}',
    "_APOSTROPHE": "expected the closing '; write < as &lt; and } as }}",
    "END_TAG": "expected an end tag; write < as &lt; and } as }}",
}
_DUE = {"_RETURN": "return", "_THEN": "then", "_ELSE": "else", "_SATISFIES": "satisfies"}
_CLOSERS = {**_DUE, "CLOSE": ")", "CLOSE_BRACKET": "]", "CLOSE_BRACE": "}", "_SEMICOLON": ";"}


@cache
def _parser() -> Lark:
    additions = resource(__package__, "xquery.lark").read_text(encoding="utf-8")
    return lalr_parser(f"{grammar()}\n{additions}", QueryBuilder(), start="query")


def parse_xquery(source: QueryText) -> Query:
    query: Query = parse_with(_parser(), source, _diagnosis)
    return query


def _diagnosis(error: UnexpectedInput, source: QueryText) -> InputError | None:
    """What is wrong, where XPath's messages would mislead."""
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    start = len(source.text.rstrip()) if at_end else error.pos_in_stream or 0
    found = _WORD.match(source.text, start)
    assert found is not None
    word, span = found[1], Span(*found.span(1)) if found[1] else Span(start, start)
    if construct := unsupported_at(source, span.start):
        return construct
    expected = set(error.interactive_parser.accepts())  # type: ignore[no-untyped-call]
    problem = _problem(source.text[: span.start], word, expected)
    return source.error(f"syntax error: {problem}", span) if problem else None


def _problem(before: str, word: str, expected: set[str]) -> str | None:
    keyword = word.lower()
    if wanted := next((_WANTED[name] for name in _WANTED if name in expected), None):
        return wanted
    if word == "(:":
        return "this comment is never closed"
    if word == "#" and "FUZZY_CONSTANT" in expected:
        return "a fuzzy constant stands between two #, as in #tri(1,2,3)#"
    if expected == {"MINUS", "NUMBER"}:
        return "expected a number between 0 and 1"
    if expected == {"VARIABLE"} or before.lower().split()[-1:] in (["for"], ["let"]):
        return "expected a variable, such as $x"
    if keyword in ("order", "group") and "_ORDER_BY" in expected:
        return f"expected {keyword} by"
    if word[:1].isalpha() and keyword not in _KEYWORDS and (near := suggestion(keyword, _KEYWORDS)):
        return f"unexpected {word}{near}"
    if not word and before.count("{") > before.count("}"):
        return "expected }"
    closers = _CLOSERS if word else _DUE
    return next((f"expected {closers[name]}" for name in closers if name in expected), None)
