"""What an expression is lowered to: a Prolog term, its XPath type, and what it depends on.

XPath 1.0's types are known from the text alone, so every conversion is settled here, and the
rules never ask what type a value has.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Literal, NamedTuple, TypeAlias

from fuzzylp.terms import Struct, Term, Var, struct


class Use(Enum):
    """A thing that an expression's value, or its cost, depends on."""

    NODE = auto()  # The context node.
    POSITION = auto()  # The context position or size.
    VARIABLE = auto()  # A node that is bound as the query runs.
    WIDE = auto()  # An axis that can reach one node from many.
    OUTSIDE = auto()  # What lies outside the context node's subtree.
    ATTRIBUTES = auto()
    ALL_ELEMENTS = auto()
    EVERYTHING = auto()
    FALLIBLE = auto()  # A check that may end the query with an error.
    NEW_NODES = auto()  # Nodes that the query makes, and then searches.


class Named(NamedTuple):
    """The elements of a local name; if `whole`, with all that is in them."""

    local: str
    whole: bool = False


@dataclass(frozen=True)
class ChildrenOf:
    """The child elements of the elements of a local name."""

    local: str


@dataclass(frozen=True)
class Caution:
    """A warning that the query's text earns, whatever the document."""

    message: str


@dataclass(frozen=True, eq=False)
class Trap:
    """A warning that is due if an input meets all the `signs`, and none meets `unless`."""

    message: str
    signs: tuple[Condition, ...]
    unless: Condition


@dataclass(frozen=True, eq=False)
class Survey:
    """The texts of which the `low()` or `high()` at that offset of the query needs the extent."""

    offset: int
    texts: Scalar


# A `Var` says which variable a `Use.VARIABLE` is.
Uses: TypeAlias = frozenset[Use | Named | ChildrenOf | Var | Caution | Trap | Survey]
FOCUS: Uses = frozenset({Use.NODE, Use.POSITION})
CHANGING: Uses = FOCUS | {Use.VARIABLE}


@dataclass(frozen=True)
class Nodes:
    """A node-set, as steps from the context node, with what is known of their solutions."""

    steps: tuple[Term, ...] = ()
    uses: Uses = frozenset({Use.NODE})
    # The local names of its elements; None if they may be anything, or the root.
    names: frozenset[str] | None = None
    crisp: bool = True
    single: bool = True
    # No node is an ancestor of another.
    flat: bool = True
    distinct: bool = True
    # The solutions come in document order.
    ordered: bool = True
    # They are values, which stand as nodes with no relatives, in an order of their own.
    are_values: bool = False

    def content(self) -> Uses:
        """What must be loaded to see everything inside these nodes."""
        if self.names is None:
            return self.uses | {Use.EVERYTHING}
        return self.uses | {Named(name, whole=True) for name in self.names}

    def in_order(self) -> Nodes:
        if self.distinct and self.ordered:
            return self
        steps = (struct("distinct", list(self.steps)),)
        return replace(self, steps=steps, distinct=True, ordered=True)

    def once_each(self) -> Nodes:
        return self if self.distinct else self.in_order()


@dataclass(frozen=True)
class Scalar:
    """A term for `value/3`. A scalar of kind `nodes` is the list that a function takes."""

    kind: Literal["string", "number", "nodes"]
    term: Term
    uses: Uses = frozenset()
    # For arithmetic on degrees, the warning that is due if it is taken as a position or a boolean.
    misuse: Uses = frozenset()


@dataclass(frozen=True)
class Condition:
    """A term for `holds/3`. A crisp condition is always 0 or 1."""

    term: Term
    uses: Uses = frozenset()
    crisp: bool = True


Lowered: TypeAlias = Nodes | Scalar | Condition


def constant(value: str | float | bool) -> Scalar | Condition:
    if isinstance(value, bool):
        return Condition(struct("constant", float(value)))
    if isinstance(value, str):
        return Scalar("string", struct("constant", value))
    return Scalar("number", struct("constant", float(value)))


def constant_of(value: Lowered) -> Term | None:
    match value:
        case Scalar(term=Struct("constant", (known,))):
            return known
    return None


def is_text(value: Lowered) -> bool:
    return isinstance(value, Nodes) or (isinstance(value, Scalar) and value.kind == "string")


def uses_of(parts: Iterable[Lowered]) -> Uses:
    return frozenset().union(*(part.uses for part in parts))


def remembered(term: Term, uses: Uses, within: Uses) -> Term:
    """A value's term, computed only once where it changes less often than what it is part of."""
    if isinstance(term, Struct) and term.name != "constant":
        if not uses & CHANGING and within & CHANGING:
            return struct("once", struct("memory", "empty"), term)
        if Use.WIDE in uses and uses & CHANGING == {Use.NODE} and Use.POSITION in within:
            return struct("once_per_node", struct("memory", "empty"), term)
    return term


def remembered_condition(condition: Condition, within: Uses) -> Term:
    degree = struct("degree", condition.term)
    kept = remembered(degree, condition.uses, within) if condition.uses else degree
    return condition.term if kept is degree else struct("known", kept)


def applied(kind: Literal["string", "number"], function: Term, *arguments: Scalar) -> Scalar:
    """A call of `function/3` in xpath/functions.pl."""
    uses = uses_of(arguments)
    terms = [a.term if a.kind == "nodes" else remembered(a.term, a.uses, uses) for a in arguments]
    return Scalar(kind, struct("apply", function, terms), uses)


def node_list(nodes: Nodes, *, content: bool) -> Scalar:
    """A list that starts with the first of the nodes."""
    uses = nodes.content() if content else nodes.uses
    if not nodes.steps:
        return Scalar("nodes", "context", uses)
    gather = "first" if nodes.ordered else "nodes"
    return Scalar("nodes", struct(gather, list(nodes.steps)), uses)


def value_list(kind: Reading, nodes: Nodes) -> Scalar:
    return Scalar("nodes", struct("each", kind, list(nodes.in_order().steps)), nodes.content())


def values_from(step: Term, uses: Uses, *, crisp: bool = True) -> Nodes:
    return Nodes((step,), uses, frozenset(), crisp, single=False, are_values=True)


def as_nodes(value: Lowered) -> Nodes:
    """Any value where several may stand."""
    if isinstance(value, Nodes):
        return value
    return values_from(struct("computed", as_string(value).term), value.uses)


def as_string(value: Lowered) -> Scalar:
    if isinstance(value, Nodes):
        return applied("string", "string_of_nodes", node_list(value, content=True))
    if isinstance(value, Condition):
        return applied("string", "string_of_degree", as_number(value))
    return value if value.kind == "string" else applied("string", "string_of_number", value)


def as_number(value: Lowered) -> Scalar:
    if isinstance(value, Condition):
        return Scalar("number", struct("share", value.term), value.uses)
    if isinstance(value, Scalar) and value.kind == "number":
        return value
    return applied("number", "number_of_string", as_string(value))


def as_condition(value: Lowered) -> Condition:
    if isinstance(value, Condition):
        return value
    if isinstance(value, Nodes):
        return tested("present", Each("node", value))
    if value.kind == "number":
        return tested("true_number", replace(value, uses=value.uses | value.misuse))
    return tested(struct("compare", "different"), value, as_string(constant("")))


Reading: TypeAlias = Literal["node", "key", "string", "normalised", "number", "days", "amount"]


class Each(NamedTuple):
    """An argument that offers each node of a set in turn, as `node_value/3` converts it."""

    kind: Reading
    nodes: Nodes

    @property
    def uses(self) -> Uses:
        return self.nodes.uses if self.kind in ("node", "key") else self.nodes.content()


def tested(test: Term, *arguments: Each | Scalar) -> Condition:
    """`crisp_test/2` of xpath/functions.pl, at the degree of the best nodes that pass it."""
    if any(isinstance(argument, Each) and not argument.nodes.crisp for argument in arguments):
        return measured(struct("test", test), *arguments)
    terms, uses = argument_terms(arguments)
    return Condition(struct("some", test, terms), uses)


def measured(measure: Term, *arguments: Each | Scalar) -> Condition:
    """`measure/2` of the rules, times the degrees of the nodes, at its best."""
    terms, uses = argument_terms(arguments)
    return Condition(struct("best", measure, terms), uses, crisp=False)


def argument_terms(arguments: tuple[Each | Scalar, ...]) -> tuple[list[Term], Uses]:
    uses: Uses = frozenset().union(*(argument.uses for argument in arguments))
    terms: list[Term] = [
        struct("each", argument.kind, list(argument.nodes.steps))
        if isinstance(argument, Each)
        else struct("one", remembered(argument.term, argument.uses, uses))
        for argument in arguments
    ]
    return terms, uses
