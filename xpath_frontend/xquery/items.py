"""Sequences: the values of XQuery that are none of XPath's node-sets, scalars and conditions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeAlias

from fuzzylp.terms import Term, struct
from xpath_frontend.xpath.lowered import (
    Condition,
    Lowered,
    Nodes,
    Scalar,
    Use,
    Uses,
    as_condition,
    as_number,
    constant_of,
    is_text,
)
from xpath_frontend.xpath.syntax import Span


@dataclass(frozen=True)
class Items:
    """A term for `item/5`. Unlike a node-set, it has an order of its own, and may repeat."""

    term: Term
    uses: Uses
    # What all its items are known to be: `node`, `string` (or untyped), `number`, `boolean`.
    # Otherwise `value` if none is a node, and `any`.
    kind: str
    # The local names of its elements; None if they may be anything.
    names: frozenset[str] | None = frozenset()
    crisp: bool = True
    # It has one item at most.
    single: bool = False
    # It may hold new nodes that are as yet only described.
    made: bool = False
    # It holds the results of a FLWOR expression, which show their degrees in a constructor.
    shows_degrees: bool = False
    # An `order by` has put it in an order that ranking must not upset.
    sorted: bool = False

    def each(self, conversion: Term, **changes: Any) -> Items:
        """Each item as `converted/3` gives it."""
        return replace(self, term=struct("each", conversion, self.term), **changes)

    def settled(self) -> Items:
        """Its new nodes loaded, so that they can be searched and have an identity."""
        return (
            self.each("settled", uses=self.uses | {Use.NEW_NODES}, made=False)
            if self.made
            else self
        )

    def atomised(self) -> Items:
        if self.kind not in ("node", "any"):
            return self
        settled, kind = self.settled(), "string" if self.kind == "node" else "value"
        uses = Nodes(uses=settled.uses, names=self.names).content()
        return settled.each("atomised", uses=uses, kind=kind, names=frozenset())

    def counted(self, least: int, most: float, what: str, span: Span) -> Items:
        """It is an error to have fewer or more items than `what` takes."""
        if self.single and most and not least:
            return self
        bound = "" if least == most else " at least" if least else " at most"
        wanted = f"one item{bound}" if most else "no item"
        term = struct("counted", least, most, f"{what} takes {wanted}", [*span], self.term)
        return replace(self, term=term, uses=self.uses | {Use.FALLIBLE}, single=most <= 1)

    def as_nodes(self, span: Span) -> Nodes:
        """As a node-set, where a value is an error."""
        items = self if self.kind == "node" else self.each(struct("node", [*span]))
        return replace(
            items.as_values(), are_values=False, distinct=self.single, ordered=self.single
        )

    def as_values(self) -> Nodes:
        """Where XPath takes texts: each item in its place, a value as a node with no relatives."""
        items = self.settled()
        items = items if self.kind in ("node", "string") else items.each("text")
        step = struct("members", items.term)
        return Nodes((step,), items.uses, self.names, self.crisp, False, False, are_values=True)


class Verdict(Condition):
    """It is written `true` or `false`, unless some fuzzy value makes it a degree in between."""


Meaning: TypeAlias = Lowered | Items


def one(kind: str, value: Any) -> Items:
    known = {"decimal": "number", "double": "number", "untyped": "string"}.get(kind, kind)
    return Items(struct("one", [kind, value]), frozenset(), known, single=True)


def as_items(value: Meaning) -> Items:
    if isinstance(value, Items):
        return value
    if isinstance(value, Nodes) and value.are_values:
        return Items(struct("nodes", list(value.steps)), value.uses, "string", crisp=value.crisp)
    if isinstance(value, Nodes):
        term = struct("nodes", list(value.in_order().steps))
        return Items(term, value.uses, "node", value.names, value.crisp, value.single)
    if isinstance(value, Condition):
        kind = "boolean" if value.crisp or isinstance(value, Verdict) else "degree"
        term = struct("value", kind, as_number(value).term)
        return Items(term, value.uses, "boolean", crisp=value.crisp, single=True)
    if isinstance(known := constant_of(value), float) and math.isfinite(known):
        return one("decimal", Fraction(repr(known)))
    term = struct("value", "string" if value.kind == "string" else "double", value.term)
    return Items(term, value.uses, value.kind, single=True)


def is_any_text(side: Meaning) -> bool:
    if isinstance(side, Items):
        return side.kind in ("node", "string") and Use.POSITION not in side.uses
    return is_text(side)


def as_truth(value: Meaning) -> Condition:
    """The effective boolean value: of nodes, the degree of the best."""
    return best_of("truth", value.settled()) if isinstance(value, Items) else as_condition(value)


def best_of(measure: Term, *sequences: Items, crisp: bool = True) -> Verdict:
    """`measure/2` of an item from each sequence, times their degrees, at its best."""
    term = struct("best", measure, [struct("items", each.term) for each in sequences])
    uses = frozenset().union(*(each.uses for each in sequences))
    return Verdict(term, uses, crisp and all(each.crisp for each in sequences))


def as_scalar(numbers: Items) -> Scalar:
    return Scalar("number", struct("first_number", numbers.term), numbers.uses)


def concatenated(parts: Sequence[Items]) -> Items:
    if len(parts) == 1:
        return parts[0]
    # The empty sequence goes with any kind.
    kinds = {part.kind for part in parts if part.term != struct("all", [])} or {"node"}
    mixed = "any" if kinds & {"node", "any"} else "value"
    names = [part.names for part in parts if part.names is not None]
    return Items(
        struct("all", [part.term for part in parts]),
        frozenset().union(*(part.uses for part in parts)),
        kinds.pop() if len(kinds) == 1 else mixed,
        frozenset().union(*names) if len(names) == len(parts) else None,
        crisp=all(part.crisp for part in parts),
        made=any(part.made for part in parts),
        shows_degrees=any(part.shows_degrees for part in parts),
        sorted=any(part.sorted for part in parts),
    )


def computed(function: str, span: Span, *arguments: Items, kind: str = "any") -> Items:
    """A function of `library.py`. One of no `kind` of its own passes its arguments' items on."""
    settled = [each.settled() for each in arguments]
    term = struct("apply", [function, *span], [each.term for each in settled])
    passed = concatenated(settled)
    passed = replace(passed, uses=passed.uses | {Use.FALLIBLE})
    if kind == "any":
        return replace(passed, term=term, single=False)
    return Items(term, passed.uses, kind.removesuffix("s"), single=not kind.endswith("s"))
