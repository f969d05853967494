"""XPath's scope, with the variables of FLWOR expressions and the work done ahead of them."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self, cast

from fuzzylp.errors import LimitError
from fuzzylp.limits import MAX_NESTING
from fuzzylp.terms import Term, Var, struct
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.lowered import CHANGING, Lowered, Nodes, Uses
from xpath_frontend.xpath.lowering import lower
from xpath_frontend.xpath.scope import Scope
from xpath_frontend.xpath.syntax import Settings, Span
from xpath_frontend.xquery.documents import Documents
from xpath_frontend.xquery.items import Items, Meaning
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
    # Inside `[…]`, the connectives and comparisons are XPath's.
    in_path: bool = False
    in_where: bool = False
    in_loop: bool = False
    depth: int = 0

    def meaning(self, expression: Expression) -> Meaning:
        found = self.extension(expression, self)
        return lower(cast("xpath.Expression", expression), self) if found is None else found

    def value(self, expression: Expression) -> Lowered:
        """An expression as one of XPath's types."""
        return self._as_xpath(self.meaning(expression), expression.span)

    def own_meaning(self, expression: xpath.Expression) -> Lowered | None:
        found = self.extension(expression, self)
        return None if found is None else self._as_xpath(found, expression.span)

    def _as_xpath(self, meaning: Meaning, span: Span) -> Lowered:
        if not isinstance(meaning, Items):
            return meaning
        if meaning.kind == "node":
            return meaning.as_nodes()
        advice = "; they can be bound, counted and returned"
        raise refusal("querying values or new elements", self.source, span, advice)

    def binding(self, name: str, meaning: Meaning) -> Self:
        return replace(self, bindings={**self.bindings, name: meaning})

    def deeper(self, span: Span) -> Self:
        if self.depth == MAX_NESTING:
            message = f"the query nests deeper than the limit of {MAX_NESTING} levels"
            raise LimitError(message, self.source.place(span))
        return replace(self, depth=self.depth + 1)

    def is_steady(self, meaning: Meaning) -> bool:
        """Whether it has one value throughout the query, so that the prelude can work it out."""
        return not self.in_condition and not meaning.uses & CHANGING

    def under(self, settings: Settings) -> Scope:
        for name in {"FILTER", "DEBUG"} & dict(settings.values).keys():
            advice = "; use threshold" if name == "FILTER" else "; try the path with fuzzylp xpath"
            raise refusal(f"{name} in XQuery", self.source, settings.span, advice)
        return super().under(settings)

    def for_condition_on(self, nodes: Nodes) -> QueryScope:
        inner = cast("QueryScope", super().for_condition_on(nodes))
        return replace(inner, in_path=True, in_where=False)

    def context(self) -> Nodes:
        return super().context() if self.in_condition else self.documents.root()
