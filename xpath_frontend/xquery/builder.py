"""Builds the nodes of fuzzy XQuery, as XPath's builder does its own."""

import re
import sys
from typing import Any

from lark import Token, v_args

from fuzzylp.output.controls import xml_characters
from xpath_frontend.model.nodes import BLANKS
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.builder import Mistake, TreeBuilder, span_of
from xpath_frontend.xpath.syntax import Span
from xpath_frontend.xquery import syntax as s
from xpath_frontend.xquery.syntax import Expression

_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_REFERENCE = re.compile(r"&(?:(lt|gt|amp|quot|apos)|#([0-9]{1,8})|#x([0-9A-Fa-f]{1,8}));")
# The characters that each kind of text writes twice.
_DOUBLED = {"TEXT": "{}", "QUOTED_TEXT": '{}"', "APOSTROPHED_TEXT": "{}'"}


@v_args(inline=True)
class QueryBuilder(TreeBuilder):
    def query(self, *members: Expression) -> Expression:
        if len(members) == 1:
            return members[0]
        return s.Sequence(members, span_of(members[0], members[-1]))

    def connection(self, left: Any, operator: Token, right: Any) -> Any:
        return super().connection(left, operator.update(value=operator.lower()), right)

    def arithmetic(self, left: Any, operator: Token, right: Any) -> Any:
        return super().arithmetic(left, operator.update(value=operator.lower()), right)

    def string(self, token: Token) -> xpath.Expression:
        return xpath.Literal(_unescaped(token[1:-1], token[0], token), span_of(token))

    def degree(self, *tokens: Token) -> xpath.Literal:
        written, span = "".join(tokens), span_of(tokens[0], tokens[-1])
        if not 0 <= float(written) <= 1:
            raise Mistake(f"a priority or a threshold must be between 0 and 1, not {written}", span)
        return xpath.Literal(float(written), span)

    def priority(self, condition: Expression, degree: xpath.Literal) -> Expression:
        return s.Priority(condition, float(degree.value), span_of(condition, degree))

    def flwor(
        self,
        clauses: tuple[Token | s.Binding, ...],
        where: Expression | None,
        threshold: xpath.Literal | None,
        order: tuple[s.OrderKey, ...] | None,
        result: Expression,
    ) -> Expression:
        bindings = tuple(each for each in clauses if isinstance(each, s.Binding))
        least = float(threshold.value) if threshold else 0.0
        return s.Flwor(bindings, where, least, order or (), result, span_of(clauses[0], result))

    def bindings(self, *clauses: Token | s.Binding) -> tuple[Token | s.Binding, ...]:
        return clauses

    def each(self, variable: Token, source: Expression) -> s.Binding:
        return s.Binding(variable[1:], source, iterates=True)

    def all(self, variable: Token, source: Expression) -> s.Binding:
        return s.Binding(variable[1:], source, iterates=False)

    def order(self, *keys: s.OrderKey) -> tuple[s.OrderKey, ...]:
        return keys

    def order_key(self, key: Expression, direction: str | None, empty: str | None) -> s.OrderKey:
        descending = (direction or "").lower() == "descending"
        return s.OrderKey(key, descending, (empty or "").lower().endswith("greatest"))

    def sequence(self, opening: Token, *rest: Any) -> s.Sequence:
        return s.Sequence(rest[:-1], span_of(opening, rest[-1]))

    def attribute(self, start: Token, *value: Token | s.Sequence) -> s.Attribute:
        name, first = start.partition("=")[0].strip(), span_of(start).start
        parts = tuple(_text(part) if isinstance(part, Token) else part for part in value)
        return s.Attribute(name, parts, Span(first, first + len(name)))

    def element(self, start: Token, *rest: Any) -> s.Element:
        *parts, end = rest
        name = start[1:]
        if end.type == "END_TAG" and end[2:-1].strip() != name:
            raise Mistake(f"expected </{name}>", span_of(end))
        attributes = tuple(part for part in parts if isinstance(part, s.Attribute))
        content = tuple(
            _text(part) if isinstance(part, Token) else part
            for part in parts[len(attributes) :]
            # As in XQuery, white space between tags and braces is only layout.
            if not isinstance(part, Token) or part.strip(BLANKS)
        )
        return s.Element(name, attributes, content, span_of(start, end))


def _text(token: Token) -> str:
    if token.type == "CDATA":
        return token.removeprefix("<![CDATA[").removesuffix("]]>")
    return _unescaped(token, _DOUBLED[token.type], token)


def _unescaped(text: str, doubled: str, token: Token) -> str:
    def character(reference: re.Match[str]) -> str:
        name, decimal, hexadecimal = reference.groups()
        if name:
            return _ENTITIES[name]
        code = int(decimal) if decimal else int(hexadecimal, 16)
        if code > sys.maxunicode or xml_characters(chr(code)) != chr(code):
            raise Mistake(f"{reference[0]} is not a character of XML", span_of(token))
        return chr(code)

    for mark in doubled:
        text = text.replace(mark * 2, mark)
    return _REFERENCE.sub(character, text)
