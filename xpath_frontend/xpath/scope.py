"""Everything besides its own text that decides what an expression means."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

from fuzzylp.errors import suggestion
from fuzzylp.terms import Struct, Term, Var, struct
from xpath_frontend.model.nodes import XML_NAMESPACE
from xpath_frontend.values.extents import Extent
from xpath_frontend.xpath.lowered import Condition, Each, Lowered, Nodes, Reading, Use
from xpath_frontend.xpath.scales import UNIT, Scale
from xpath_frontend.xpath.syntax import Expression, QueryText, Settings, Span, Step

Labels: TypeAlias = Mapping[str, Any]
# The node at which a query starts.
START = Var("Root")
_CONNECTIVES = ("and", "or", "avg", "mean", "applied", "labelled", "noted")


@dataclass(frozen=True)
class Scope:
    source: QueryText
    strict: bool = False
    poss: bool = False
    explain: bool = False
    # Without --explain too, each call of a user's rule leaves a note.
    proves_rules: bool = False
    scale: Scale = UNIT
    variables: Mapping[str, Lowered] = field(default_factory=dict)
    namespaces: Mapping[str, str] = field(default_factory=dict)
    # Asked only for a prefix that `namespaces` lacks.
    declared_namespaces: Callable[[], Mapping[str, str]] = dict
    # A user's predicates by name and arity, each a closure that gives its best degree.
    rules: Mapping[tuple[str, int], Term] = field(default_factory=dict)
    # The fuzzy set that each `#ling(name)#` stands for.
    labels: Labels = field(default_factory=dict)
    # What `low()` and `high()` grade between, by offset, if it is known before a document is read.
    extents: Mapping[int, Extent] = field(default_factory=dict)
    # The settings that a query may start with: the only ones that may hold FILTER or DEBUG.
    leading: tuple[Settings, ...] = ()

    deep: float = 1.0
    down: float = 1.0
    # The local names that the context node can have; None if any.
    context_names: frozenset[str] | None = None
    in_condition: bool = False
    # The way to the context node: where a path started, and each step since.
    route: tuple[Nodes | Step, ...] = (Nodes((struct("at", START),), frozenset()),)

    def own_meaning(self, expression: Expression) -> Lowered | None:
        """What a language that extends XPath makes of an expression, where it differs."""
        return None

    def under(self, settings: Settings) -> Self:
        given = dict(settings.values)
        for name in ("FILTER", "DEBUG"):
            if name in given and settings not in self.leading:
                message = f"{name} can stand only at the start of a query"
                raise self.source.error(message, settings.span)
        return replace(self, deep=given.get("DEEP", self.deep), down=given.get("DOWN", self.down))

    def for_condition_on(self, nodes: Nodes) -> Scope:
        return replace(self, deep=1.0, down=1.0, context_names=nodes.names, in_condition=True)

    def onward(self, way: Nodes | Step) -> Self:
        is_new_start = isinstance(way, Nodes) and Use.NODE not in way.uses
        return replace(self, route=(way,) if is_new_start else (*self.route, way))

    def compared_with(self, values: Nodes, span: Span) -> tuple[Nodes | Step, ...]:
        """The route to all that `low()` or `high()` compares these values with."""
        is_own = Use.NODE in values.uses or values.are_values
        return (*self.route, values) if is_own else (values,)

    def context(self) -> Nodes:
        return Nodes(names=self.context_names)

    def uri_of(self, prefix: str, span: Span) -> str:
        known = {"xml": XML_NAMESPACE, **self.namespaces}
        if prefix in known:
            return known[prefix]
        declared = {} if self.strict else self.declared_namespaces()
        try:
            return declared[prefix]
        except KeyError:
            advice = suggestion(prefix, [*known, *declared]) or f"; bind it with -N {prefix}=URI"
            raise self.source.error(f"unknown namespace prefix {prefix}{advice}", span) from None

    def each_value(self, kind: Reading, nodes: Nodes) -> Each:
        """The values of nodes. Under --poss, each `Val` of an element is a value of its own."""
        if self.poss:
            steps = (*nodes.steps, self.possible(["possible_values"]))
            nodes = replace(nodes, steps=steps, crisp=False, single=False)
        return Each(kind, nodes)

    def possible(self, steps: list[Term]) -> Term:
        """Steps that also multiply by the `Poss` of each `Val` that they enter."""
        return struct("possible", steps, "noted" if self.explain else "quiet")

    def noted_condition(self, condition: Condition, span: Span) -> Condition:
        """Under --explain, a condition that records its degree."""
        condition = self.labelled(condition, span)
        if not self.explain:
            return condition
        return replace(condition, term=struct("noted", self.source.at(span), condition.term))

    def labelled(self, condition: Condition, span: Span) -> Condition:
        """In a lattice that takes labels, a condition that is no connective has its text as one."""
        is_simple = isinstance(condition.term, Struct) and condition.term.name not in _CONNECTIVES
        if not (self.scale.takes_labels and is_simple):
            return condition
        return replace(condition, term=struct("labelled", self.source.at(span), condition.term))

    def require(self, predicate: str, arity: int, span: Span) -> None:
        if lack := self.scale.lack_of(predicate, arity):
            raise self.source.error(lack, span)

    def noted_measure(self, measure: Term, label: str) -> Term:
        return struct("noted", label, measure) if self.explain else measure


Lower: TypeAlias = Callable[[Expression, Scope], Lowered]
