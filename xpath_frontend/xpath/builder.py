"""Builds the syntax tree as lark reduces: a method for each rule of the grammar."""

import math
import re
from dataclasses import replace
from typing import Any

from lark import Token, Transformer, v_args

from fuzzylp.errors import suggestion
from xpath_frontend.xpath import syntax as s
from xpath_frontend.xpath.syntax import Expression, Span

AXES = (
    *("child", "descendant", "descendant-or-self", "self", "attribute", "namespace"),
    *("parent", "ancestor", "ancestor-or-self"),
    *("following", "following-sibling", "preceding", "preceding-sibling"),
)
SETTINGS = ("DEEP", "DOWN", "FILTER", "DEBUG")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


class Mistake(Exception):
    """A fault found while building, for the parser to report with the query's text."""

    def __init__(self, message: str, span: Span) -> None:
        super().__init__(message)
        self.message = message
        self.span = span


def span_of(first: Any, last: Any = None) -> Span:
    """From the start of one token or node to the end of another."""
    last = first if last is None else last
    start = first.start_pos if isinstance(first, Token) else first.span.start
    end = last.end_pos if isinstance(last, Token) else last.span.end
    return Span(start or 0, end or 0)


@v_args(inline=True)
class TreeBuilder(Transformer[Token, Any]):
    def connection(self, left: Expression, operator: Token, right: Expression) -> Expression:
        name, _, weights = operator.partition("{")
        given = _weights(weights, span_of(operator)) if weights else None
        return s.Connection(name.strip(), left, right, span_of(left, right), given)

    def comparison(self, left: Expression, operator: Token, right: Expression) -> Expression:
        return s.Comparison(operator.replace("<>", "!="), left, right, span_of(left, right))

    def arithmetic(self, left: Expression, operator: Token, right: Expression) -> Expression:
        return s.Arithmetic(str(operator), left, right, span_of(left, right))

    def negation(self, minus: Token, operand: Expression) -> Expression:
        return s.Negation(operand, span_of(minus, operand))

    def union_of(self, left: Expression, _bar: Token, right: Expression) -> Expression:
        return s.Union(left, right, span_of(left, right))

    def governed_by(self, settings: Token, inner: Expression) -> Expression:
        return s.Governed(_settings(settings), inner, span_of(settings, inner))

    def filtered_path(self, origin: Expression, *rest: Any) -> Expression:
        qualifiers = rest[0] if isinstance(rest[0], tuple) else ()
        steps = _steps(rest[1:] if qualifiers else rest)
        return s.Path(origin, qualifiers, False, steps, span_of(origin, _end(steps, qualifiers)))

    def absolute_path(self, *parts: Any) -> Expression:
        steps = _steps(parts)
        return s.Path(None, (), True, steps, span_of(parts[0], _end(steps, parts)))

    def relative_path(self, *parts: Any) -> Expression:
        steps = _steps(parts)
        return s.Path(None, (), False, steps, span_of(parts[0], _end(steps, parts)))

    def step(self, *parts: Any) -> s.Step:
        qualifiers = parts[-1] if isinstance(parts[-1], tuple) else ()
        test = parts[-2] if qualifiers else parts[-1]
        axis = "child" if parts[0] is test else _axis(parts[0])
        return s.Step(axis, test, qualifiers, span_of(parts[0], test))

    def abbreviated_step(self, dots: Token, qualifiers: Any = ()) -> s.Step:
        span = span_of(dots)
        axis = "self" if dots == "." else "parent"
        return s.Step(axis, s.KindTest("node", None, span), qualifiers, span)

    def node_test(self, name: Token) -> s.NameTest:
        prefix, _, local = name.rpartition(":")
        return s.NameTest(prefix or None, None if local == "*" else local, span_of(name))

    def kind_test(self, kind: Token, _open: Token, *rest: Token) -> s.KindTest:
        *targets, close = rest
        if targets and kind != "processing-instruction":
            raise Mistake(f"{kind}() takes no argument", span_of(targets[0]))
        target = str(self.string(targets[0]).value) if targets else None
        return s.KindTest(str(kind), target, span_of(kind, close))

    def qualifiers(self, *parts: Any) -> tuple[s.Predicate | s.Settings, ...]:
        return tuple(_settings(part) if isinstance(part, Token) else part for part in parts)

    def predicate(self, opening: Token, condition: Expression, closing: Token) -> s.Predicate:
        return s.Predicate(condition, span_of(opening, closing))

    def number(self, token: Token) -> Expression:
        return s.Literal(float(token), span_of(token))

    def string(self, token: Token) -> s.Literal:
        return s.Literal(token[1:-1], span_of(token))

    def variable(self, token: Token) -> Expression:
        return s.Variable(token[1:], span_of(token))

    def fuzzy_constant(self, token: Token) -> Expression:
        return s.FuzzyConstant(token[1:-1], span_of(token))

    def group(self, opening: Token, inner: Expression, closing: Token) -> Expression:
        return s.Group(inner, span_of(opening, closing))

    def call(self, name: Token, _open: Token, *rest: Any) -> Expression:
        return s.Call(str(name), rest[:-1], span_of(name, rest[-1]))


def _steps(parts: tuple[Any, ...]) -> tuple[s.Step, ...]:
    """Attach to each step the slash and the settings that stand before it."""
    steps, slash = [], None
    settings: list[s.Settings] = []
    for part in parts:
        if isinstance(part, s.Step):
            if slash is not None:
                part = replace(
                    part, slash=str(slash), slash_span=span_of(slash), settings=tuple(settings)
                )
            steps.append(part)
            settings.clear()
        elif part.type == "SETTINGS":
            settings.append(_settings(part))
        else:
            slash = part
    return tuple(steps)


def _end(steps: tuple[s.Step, ...], otherwise: tuple[Any, ...]) -> Any:
    return (steps[-1].qualifiers or steps)[-1] if steps else otherwise[-1]


def _axis(token: Token) -> str:
    name = "attribute" if token == "@" else token.rstrip(":").strip()
    if name not in AXES:
        raise Mistake(f"unknown axis {name}{suggestion(name, AXES)}", span_of(token))
    return name


def _settings(token: Token) -> s.Settings:
    values: dict[str, float] = {}
    for found in re.finditer(r"[^\[\];,\s][^\[\];,]*", token):
        start = span_of(token).start + found.start()
        span = Span(start, start + len(found[0].rstrip()))
        name, _, number = (part.strip() for part in found[0].partition("="))
        if name not in SETTINGS:
            advice = "; write decimals with a point" if name.isdigit() else ""
            advice += suggestion(name.upper(), SETTINGS)
            raise Mistake(f"expected DEEP=number or DOWN=number{advice}", span)
        if name in values:
            raise Mistake(f"{name} is given twice", span)
        if not (_NUMBER.fullmatch(number) and 0 <= float(number) <= 1):
            raise Mistake(f"{name} must be a number between 0 and 1, not {number!r}", span)
        values[name] = float(number)
    return s.Settings(tuple(values.items()), span_of(token))


def _weights(text: str, span: Span) -> tuple[float, float]:
    parts = [part.strip() for part in text.rstrip("}").split(",")]
    if len(parts) == 2 and all(map(_NUMBER.fullmatch, parts)):
        first, second = map(float, parts)
        if min(first, second) >= 0 and 0 < first + second < math.inf:
            return first, second
    raise Mistake("avg{a,b} takes two weights, neither negative and not both 0", span)
