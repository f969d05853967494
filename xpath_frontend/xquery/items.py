"""Sequences: the values of XQuery that are none of XPath's node-sets, scalars and conditions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from fuzzylp.terms import Term, struct
from xpath_frontend.xpath.lowered import Condition, Lowered, Nodes, Uses, as_number


@dataclass(frozen=True)
class Items:
    """A term for `item/5`. Unlike a node-set, it has an order of its own, and may repeat."""

    term: Term
    uses: Uses
    kind: Literal["node", "string", "number", "other"]
    # The local names of its elements; None if they may be anything.
    names: frozenset[str] | None = frozenset()
    # It holds the results of a FLWOR expression, which show their degrees in a constructor.
    shows_degrees: bool = False
    # An `order by` has put it in an order that ranking must not upset.
    sorted: bool = False

    def as_nodes(self) -> Nodes:
        steps = (struct("members", self.term),)
        unknown = dict.fromkeys(("crisp", "single", "flat", "distinct", "ordered"), False)
        return Nodes(steps, self.uses, self.names, **unknown)


Meaning: TypeAlias = Lowered | Items


def as_items(value: Meaning) -> Items:
    if isinstance(value, Items):
        return value
    if isinstance(value, Nodes):
        return Items(struct("nodes", list(value.in_order().steps)), value.uses, "node", value.names)
    if isinstance(value, Condition) and value.crisp:
        return Items(struct("value", "boolean", as_number(value).term), value.uses, "other")
    scalar = as_number(value) if isinstance(value, Condition) else value
    kind: Literal["string", "number"] = "string" if scalar.kind == "string" else "number"
    return Items(struct("value", kind, scalar.term), scalar.uses, kind)


def concatenated(parts: Sequence[Items]) -> Items:
    if len(parts) == 1:
        return parts[0]
    kinds = {part.kind for part in parts} or {"node"}
    names = [part.names for part in parts if part.names is not None]
    return Items(
        struct("all", [part.term for part in parts]),
        frozenset().union(*(part.uses for part in parts)),
        kinds.pop() if len(kinds) == 1 else "other",
        frozenset().union(*names) if len(names) == len(parts) else None,
        shows_degrees=any(part.shows_degrees for part in parts),
        sorted=any(part.sorted for part in parts),
    )
