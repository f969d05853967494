"""XPath's scope, with the variables of FLWOR expressions and the work done ahead of them."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, cast

from fuzzylp.errors import LimitError
from fuzzylp.limits import MAX_NESTING
from fuzzylp.terms import Struct, Term, Var, struct
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.locations import POSITION
from xpath_frontend.xpath.lowered import CHANGING, Condition, Lowered, Nodes, Scalar, Use, Uses
from xpath_frontend.xpath.lowering import lower
from xpath_frontend.xpath.scope import Scope
from xpath_frontend.xpath.syntax import Settings, Span
from xpath_frontend.xquery.atomics import STAND_INS, TYPES
from xpath_frontend.xquery.documents import Documents
from xpath_frontend.xquery.items import Items, Meaning, as_items, as_scalar, as_truth, best_of
from xpath_frontend.xquery.syntax import Expression
from xpath_frontend.xquery.unsupported import refusal


class Clause(NamedTuple):
    """A term for `tuple/5`, less its last argument: the clauses that follow."""

    name: str
    arguments: tuple[Term, ...]
    uses: Uses
    binds: Var | None = None


def chained(clauses: list[Clause]) -> Term:
    term: Term = "done"
    for clause in reversed(clauses):
        term = struct(clause.name, *clause.arguments, term)
    return term


class Prelude:
    """The clauses that run once, before the query: all that no `for` can change."""

    def __init__(self) -> None:
        self.clauses: list[Clause] = []
        self._numbers = itertools.count()

    def variable(self) -> Var:
        return Var(f"V{next(self._numbers)}")


@dataclass(frozen=True, kw_only=True)
class QueryScope(Scope):
    # The constructs that XQuery adds or changes; it gives None for the rest.
    extension: Callable[[Any, QueryScope], Meaning | None]
    documents: Documents
    prelude: Prelude = field(default_factory=Prelude)
    bindings: Mapping[str, Meaning] = field(default_factory=dict)
    functions: Callable[[xpath.Call, QueryScope], Meaning | None] = lambda *_: None
    # The nodes that each `for` variable ranges over.
    ranges: Mapping[Var, Nodes] = field(default_factory=dict)
    # The context item, where it may be a value.
    item: Items | None = None
    # Inside `[…]`, the connectives and comparisons are XPath's.
    in_path: bool = False
    in_where: bool = False
    in_loop: bool = False
    # An `if` may be there to keep this from being worked out.
    is_guarded: bool = False
    depth: int = 0

    def meaning(self, expression: Expression) -> Meaning:
        found = self.extension(expression, self)
        return lower(cast("xpath.Expression", expression), self) if found is None else found

    def items(self, expression: Expression) -> Items:
        return as_items(self.meaning(expression))

    def condition(self, expression: Expression) -> Condition:
        span = expression.span
        return self.noted_condition(self.truth(self.meaning(expression), span), span)

    def truth(self, meaning: Meaning, span: Span) -> Condition:
        return as_truth(self._tested(meaning, span) if isinstance(meaning, Items) else meaning)

    def _tested(self, items: Items, span: Span) -> Items:
        """To the standard, several values are neither true nor false."""
        may_be_nodes = items.kind in ("node", "any")
        return items if may_be_nodes or not self.strict else items.counted(0, 1, "a test", span)

    def check_type(self, name: str, span: Span) -> None:
        """Refuse any but the `xs:` types that there are."""
        local = name.removeprefix("xs:")
        if local == name or local not in TYPES:
            raise refusal(f"the type {name}", self.source, span)
        if self.strict and local in STAND_INS:
            advice = f" with --strict; use xs:{STAND_INS[local]}"
            raise refusal(f"the type {name}", self.source, span, advice)

    def nodes(self, expression: Expression) -> Nodes:
        meaning = self.meaning(expression)
        if isinstance(meaning, Nodes) and not meaning.are_values:
            return meaning
        return self.on_a_path(as_items(meaning), expression.span).as_nodes(expression.span)

    def value(self, expression: Expression) -> Lowered:
        """An expression as the argument of one of XPath's functions."""
        return self.as_xpath(self.meaning(expression), expression.span)

    def as_xpath(self, meaning: Meaning, span: Span) -> Lowered:
        if not isinstance(meaning, Items):
            return meaning
        if meaning.single and Use.POSITION in meaning.uses:
            return Scalar("string", struct("first_text", meaning.atomised().term), meaning.uses)
        return self.on_a_path(meaning, span).as_values()

    def on_a_path(self, items: Items, span: Span) -> Items:
        if Use.POSITION in items.uses:
            raise refusal("position() or last() in such a sequence", self.source, span)
        return items

    def own_meaning(self, expression: xpath.Expression) -> Lowered | None:
        """XPath's own code asks only for a predicate, in which a number is a position."""
        found = self.extension(expression, self)
        if not isinstance(found, Items):
            return found
        found = self._tested(found, expression.span)
        if found.kind == "number":
            return as_scalar(found)
        if found.kind in ("value", "any"):
            return best_of("selects", found.settled(), as_items(POSITION))
        return as_truth(found)

    def binding(self, name: str, meaning: Meaning) -> Self:
        return replace(self, bindings={**self.bindings, name: meaning})

    def deeper(self, span: Span) -> Self:
        if self.depth == MAX_NESTING:
            message = f"the query nests deeper than the limit of {MAX_NESTING} levels"
            raise LimitError(message, self.source.place(span))
        return replace(self, depth=self.depth + 1)

    def is_steady(self, meaning: Meaning) -> bool:
        """Whether it has one value throughout the query, so that the prelude can work it out."""
        may_fail = self.is_guarded and Use.FALLIBLE in meaning.uses
        is_new_each_time = self.in_loop and Use.NEW_NODES in meaning.uses
        return not (self.in_condition or may_fail or is_new_each_time or meaning.uses & CHANGING)

    def under(self, settings: Settings) -> Self:
        for name in {"FILTER", "DEBUG"} & dict(settings.values).keys():
            advice = "; use threshold" if name == "FILTER" else "; try the path with fuzzylp xpath"
            raise refusal(f"{name} in XQuery", self.source, settings.span, advice)
        return super().under(settings)

    def for_condition_on(self, nodes: Nodes) -> QueryScope:
        inner = cast("QueryScope", super().for_condition_on(nodes))
        return replace(inner, in_path=True, in_where=False, item=None)

    def for_each_of(self, items: Items) -> QueryScope:
        """The scope in which each of some settled items is the context."""
        values = items.as_values()
        inner = self.onward(values).for_condition_on(values)
        item = Items("context", frozenset({Use.NODE}), items.kind, items.names, single=True)
        return inner if items.kind == "node" else replace(inner, item=item)

    def context(self) -> Nodes:
        if self.item is not None:
            return replace(self.item.as_values(), are_values=False)
        return super().context() if self.in_condition else self.documents.root()

    def onward(self, way: Nodes | xpath.Step) -> Self:
        match way:
            case Nodes(steps=(Struct("looked_up", _),)):
                return self  # An index is a condition, and the route already leads to its nodes.
        return super().onward(way)

    def compared_with(self, values: Nodes, span: Span) -> tuple[Nodes | xpath.Step, ...]:
        """`low($x/price)` compares the prices of all that `$x` ranges over."""
        match values.steps:
            case [Struct("at", (Var() as variable,)), *steps] if variable in self.ranges:
                uses = values.uses - {Use.VARIABLE, variable}
                if not any(isinstance(use, Var) for use in uses):
                    return self.ranges[variable], replace(values, steps=tuple(steps), uses=uses)
        if Use.NODE not in values.uses and (Use.VARIABLE in values.uses or not self.in_condition):
            advice = "; give it a path from a for variable, as in low($x/price)"
            raise refusal("this argument of low() or high()", self.source, span, advice)
        return super().compared_with(values, span)
