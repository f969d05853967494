"""Builds the nodes of fuzzy XQuery, as XPath's builder does its own."""

import re
import sys
from collections.abc import Iterable
from itertools import groupby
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
    def query(self, *parts: Any) -> s.Query:
        declarations = tuple(each for each in parts if isinstance(each, tuple))
        body = parts[len(declarations) :]
        whole = body[0] if len(body) == 1 else s.Sequence(body, span_of(body[0], body[-1]))
        return s.Query(declarations, whole)  # type: ignore[arg-type]

    def namespace(self, start: Token, uri: Token) -> s.Namespace:
        prefix = start[:-1].split()[-1] if start.endswith("=") else ""
        return s.Namespace(prefix, _unescaped(uri[1:-1], uri[0], uri))

    def global_variable(self, variable: s.Typed, external: Any, value: Any) -> s.Global:
        if external is None and value is None:
            raise Mistake("expected := and a value, or external", variable.span)
        return s.Global(variable, external is not None, value)

    def function(self, name: Token, *rest: Any) -> s.Function:
        _open, parameters, _close, result_type, body = rest
        return s.Function(str(name), parameters, result_type, body, span_of(name))

    def parameters(self, *parameters: s.Typed) -> tuple[s.Typed, ...]:
        return parameters

    def typed(self, variable: Token, written_type: Token | None) -> s.Typed:
        return s.Typed(variable[1:], written_type and str(written_type), span_of(variable))

    def operation(self, left: Any, operator: Token, right: Any) -> Expression:
        """An operator that XPath lacks is a call, of a function that no query can name."""
        name = "concat" if operator == "||" else f"<{operator.lower()}>"
        return xpath.Call(name, (left, right), span_of(left, right))

    def kept_sign(self, plus: Token, operand: Any) -> Expression:
        return xpath.Arithmetic(
            "*", xpath.Literal(1.0, span_of(plus)), operand, span_of(plus, operand)
        )

    def cast(self, operand: Any, keyword: Token, target: Token) -> Expression:
        call = xpath.Call(target.removesuffix("?"), (operand,), span_of(operand, target))
        if not keyword.startswith("castable"):
            return call
        return xpath.Call("<castable>", (operand, xpath.Literal(str(target), call.span)), call.span)

    def conditional(self, keyword: Token, *parts: Any) -> Expression:
        return s.Conditional(parts[0], parts[1], parts[2], span_of(keyword, parts[2]))

    def quantified(self, quantifier: Token, *rest: Any) -> Expression:
        *bindings, condition = rest
        span = span_of(quantifier, condition)
        if quantifier.lower() == "some":
            return s.Some(tuple(bindings), condition, span)
        exception: Any = s.Some(tuple(bindings), xpath.Call("not", (condition,), span), span)
        return xpath.Call("not", (exception,), span)

    def applied_step(self, applied: Any, qualifiers: Any = ()) -> xpath.Step:
        span = span_of(applied, (qualifiers or [applied])[-1])
        filtered = xpath.Path(applied, qualifiers, False, (), span) if qualifiers else applied
        return xpath.Step(s.APPLIED, filtered, (), span)  # type: ignore[arg-type]

    def connection(self, left: Any, operator: Token, right: Any) -> Any:
        return super().connection(left, operator.update(value=operator.lower()), right)

    def arithmetic(self, left: Any, operator: Token, right: Any) -> Any:
        return super().arithmetic(left, operator.update(value=operator.lower()), right)

    def string(self, token: Token) -> xpath.Literal:
        return xpath.Literal(_unescaped(token[1:-1], token[0], token), span_of(token))

    def degree(self, *tokens: Token) -> xpath.Literal:
        written, span = "".join(tokens), span_of(tokens[0], tokens[-1])
        if not 0 <= float(written) <= 1:
            raise Mistake(f"a priority or a threshold must be between 0 and 1, not {written}", span)
        return xpath.Literal(float(written), span)

    def priority(self, condition: Expression, degree: xpath.Literal) -> Expression:
        return s.Priority(condition, float(degree.value), span_of(condition, degree))

    def flwor(self, first: Token, *rest: Any) -> Expression:
        clauses = tuple(each for each in rest[:-1] if not isinstance(each, Token))
        return s.Flwor(clauses, rest[-1], span_of(first, rest[-1]))

    def each(self, variable: s.Typed, position: Token | None, source: Expression) -> s.Binding:
        return s.Binding(variable, source, iterates=True, position=position and position[1:])

    def all(self, variable: s.Typed, source: Expression) -> s.Binding:
        return s.Binding(variable, source, iterates=False)

    def where(self, condition: Expression) -> s.Where:
        return s.Where(condition)

    def threshold(self, degree: xpath.Literal) -> s.Threshold:
        return s.Threshold(float(degree.value))

    def grouping(self, *keys: s.Binding) -> s.Grouping:
        return s.Grouping(keys)

    def grouping_key(self, variable: Token, source: Expression | None) -> s.Binding:
        return self.all(self.typed(variable, None), source or self.variable(variable))

    def order(self, *keys: s.OrderKey) -> s.Order:
        return s.Order(keys)

    def order_key(self, key: Expression, direction: str | None, empty: str | None) -> s.OrderKey:
        descending = (direction or "").lower() == "descending"
        return s.OrderKey(key, descending, (empty or "").lower().endswith("greatest"))

    def sequence(self, opening: Token, *rest: Any) -> s.Sequence:
        return s.Sequence(rest[:-1], span_of(opening, rest[-1]))

    def computed(self, start: Token, *braces: s.Sequence) -> s.Constructor:
        kind, *written = start.split()
        needs_name = kind in ("element", "attribute") and not written
        if len(braces) != 1 + needs_name:
            raise Mistake(f"expected {start}{' {name}' * needs_name} {{content}}", span_of(start))
        name = braces[0] if needs_name else "".join(written)
        return s.Constructor(kind, name, braces[-1:], span_of(start, braces[-1]))

    def attribute(self, start: Token, *value: Token | s.Sequence) -> s.Constructor:
        name, first = start.partition("=")[0].strip(), span_of(start).start
        return s.Constructor("attribute", name, _content(value), Span(first, first + len(name)))

    def element(self, start: Token, *rest: Any) -> s.Constructor:
        *parts, end = rest
        name = start[1:]
        if end.type == "END_TAG" and end[2:-1].strip() != name:
            raise Mistake(f"expected </{name}>", span_of(end))
        # As in XQuery, white space between tags and braces is only layout.
        runs = (list(run) for _, run in groupby(parts, _is_text))
        kept = [
            part
            for run in runs
            if not _is_text(run[0]) or "".join(run).strip(BLANKS)
            for part in run
        ]
        return s.Constructor("element", name, _content(kept), span_of(start, end))


def _is_text(part: object) -> bool:
    return isinstance(part, Token) and part.type != "XML_COMMENT"


def _content(parts: Iterable[Any]) -> tuple[str | s.Sequence | s.Constructor, ...]:
    return tuple(_written(part) if isinstance(part, Token) else part for part in parts)


def _written(token: Token) -> str | s.Constructor:
    if token.type == "XML_COMMENT":
        return s.Constructor("comment", "", (token[4:-3],), span_of(token))
    if token.type == "CDATA":
        return token.removeprefix("<![CDATA[").removesuffix("]]>")
    text = token if token.type == "TEXT" else re.sub("[\t\n]", " ", token)
    return _unescaped(text, _DOUBLED[token.type], token)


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
