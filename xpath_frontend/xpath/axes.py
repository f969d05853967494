"""Lowering one step: its node test, its cost, and what it does to a node-set."""

from dataclasses import dataclass, replace
from typing import Any

from fuzzylp.terms import Term, struct
from xpath_frontend.xpath.lowered import ChildrenOf, Named, Nodes, Use, Uses
from xpath_frontend.xpath.scope import Scope
from xpath_frontend.xpath.syntax import KindTest, NameTest

REVERSE = {"parent", "ancestor", "ancestor-or-self", "preceding", "preceding-sibling"}
DOWNWARD = {"child", "descendant", "descendant-or-self"}
_OWNED = {"attribute", "namespace"}
_LOCAL = {"child", "self", *_OWNED}
_ALREADY_LOADED = {"self", "parent", "ancestor", "ancestor-or-self"}
_SIBLINGS = {"following-sibling", "preceding-sibling"}
# Past a node that was reached before, these axes hold nothing new.
_CHAINS = {"ancestor", "ancestor-or-self", "following", *_SIBLINGS}
# These too, if their starts are taken in the axis's order, which degrees would upset.
_ORDERED_CHAINS = {"descendant", "descendant-or-self", "preceding"}


@dataclass(frozen=True)
class Test:
    """A term for `passes/2`, and what can pass it."""

    term: Term
    names: frozenset[str] | None = None
    # Only elements and the root pass, so the texts between them need not be loaded.
    structural: bool = True
    # DOWN counts siblings under this test.
    counted: bool = True


# What `//` passes on to a step that goes to children.
CONTAINERS = Test("container")


@dataclass(frozen=True)
class Move:
    """One step without its predicates, to be taken from each node of a set."""

    axis: str
    test: Test
    steps: tuple[Term, ...]
    uses: Uses
    crisp: bool
    # From one node, its solutions come in the axis's order.
    in_axis_order: bool = True
    # Whether a node passes does not depend on where the move started.
    sweepable: bool = True


def lower_test(axis: str, test: NameTest | KindTest, scope: Scope) -> Test:
    if isinstance(test, KindTest):
        return _kind_test(axis, test, scope)
    if test.prefix == "*" and test.local:
        if axis in _OWNED:
            return Test(struct("attribute_named", test.local, f"}}{test.local}"), frozenset())
        return Test(struct("any_prefix", test.local), frozenset({test.local}))
    uri = scope.uri_of(test.prefix, test.span) if test.prefix else ""
    if axis in _OWNED:
        return Test(_owned_test(axis, uri, test.local), frozenset())
    if test.local is None:
        return Test(struct("element_in", uri) if uri else "element")
    # XQuery can declare a default.
    uri = uri if test.prefix else scope.namespaces.get("", "")
    name: Term = struct("-", uri, test.local) if uri else test.local
    exact = uri or scope.strict
    return Test(struct("name" if exact else "local", name), frozenset({test.local}))


def _owned_test(axis: str, uri: str, local: str | None) -> Term:
    start = f"{{{uri}}}" if uri else ""
    if local is None:
        return struct("attribute_in", start) if uri else "node"
    return struct(axis, start + local)


def _kind_test(axis: str, test: KindTest, scope: Scope) -> Test:
    term: Term = "instruction" if test.kind == "processing-instruction" else test.kind
    if test.target is not None:
        term = struct("instruction", test.target)
    if term in ("node", "text") and not scope.strict and axis not in _ALREADY_LOADED | _OWNED:
        term = struct("filled", term)
    any_node = test.kind == "node" and axis not in _OWNED
    return Test(term, None if any_node else frozenset(), structural=False, counted=any_node)


def move(axis: str, test: Test, start: Nodes, scope: Scope, label: str) -> Move:
    """The steps along an axis from one node of `start`, with the factors in force."""
    deep, down = scope.deep, scope.down
    factor = {"ancestor": deep, "ancestor-or-self": deep}.get(axis, 1.0)
    if test.counted and (axis == "child" or axis in _SIBLINGS):
        factor = down
    uses = _uses(axis, test, start)
    descends = axis in ("descendant", "descendant-or-self") and (deep, down) != (1, 1)

    steps: list[Term] = [struct("axis", axis.replace("-", "_"), test.term)]
    if descends:
        steps = _descent(axis, test, scope, label)
        uses |= {Use.ALL_ELEMENTS} if down < 1 else set()
    elif factor < 1 and axis.startswith("ancestor"):
        above = [struct("axis", "ancestor", "node", factor), struct("axis", "self", test.term)]
        itself: list[Term] = [struct("axis", "self", test.term)]
        steps = [*above] if axis == "ancestor" else [struct("either", [itself, [*above]])]
        steps = noted(steps, scope, label, "DEEP", factor)
    elif factor < 1:
        steps = [struct("axis", axis.replace("-", "_"), test.term, factor)]
        steps = noted(steps, scope, label, "DOWN", factor)
    else:
        steps = noted(steps, scope, label)
    if scope.poss:
        steps, uses = [scope.possible(steps)], uses | {Use.EVERYTHING}
    crisp = factor == 1 and not descends and not scope.poss
    # A sweep takes its starts best first.
    sweepable = crisp and (start.crisp or scope.scale.is_numeric)
    return Move(axis, test, tuple(steps), uses, crisp, not descends, sweepable)


def _descent(axis: str, test: Test, scope: Scope, label: str) -> list[Term]:
    """`//` with factors, then the last level: a child as usual, or the element itself."""
    way_down = label if test is CONTAINERS else f"// before {label}"
    steps = noted(
        [struct("below", scope.deep, scope.down)], scope, way_down, "//", scope.deep, scope.down
    )
    if test is CONTAINERS:
        return steps
    if axis == "descendant":
        return [*steps, *move("child", test, Nodes(), replace(scope, poss=False), label).steps]
    itself: list[Term] = [struct("axis", "self", test.term)]
    if test.structural:
        return [*steps, *itself]
    leaves: list[Term] = [struct("axis", "child", struct("leaf", test.term))]
    return [*steps, struct("either", [itself, leaves])]


def noted(steps: list[Term], scope: Scope, *label: Term) -> list[Term]:
    """Under --explain, steps that record their factor; `explanation.py` reads the label."""
    return [struct("noted", list(label), steps)] if scope.explain else steps


def _uses(axis: str, test: Test, start: Nodes) -> Uses:
    uses: set[Any] = set()
    if axis not in _LOCAL:
        uses.add(Use.WIDE)
    if axis not in _LOCAL | DOWNWARD:
        uses.add(Use.OUTSIDE)
    if axis == "attribute":
        uses.add(Use.ATTRIBUTES)
    elif axis in _ALREADY_LOADED | _OWNED or test is CONTAINERS:
        pass  # A loaded node's ancestors are always loaded.
    elif not test.structural:
        uses |= start.content() - start.uses if axis in DOWNWARD else {Use.EVERYTHING}
    elif test.names is None and axis == "child" and start.names is not None:
        uses.update(map(ChildrenOf, start.names))
    elif test.names is None:
        uses.add(Use.ALL_ELEMENTS)
    else:
        uses.update(map(Named, test.names))
    return frozenset(uses)


def advance(start: Nodes, step: Move) -> Nodes:
    """The node-set after a move from each node of `start`."""
    start = start.once_each()
    axis = step.axis
    steps = (*start.steps, *step.steps)
    descends = axis in DOWNWARD
    distinct = start.single or axis in _LOCAL or (descends and start.flat)
    sweeps = axis in _CHAINS or (axis in _ORDERED_CHAINS and start.crisp)
    ordered = start.ordered and distinct and step.in_axis_order
    if not distinct and sweeps and step.sweepable:
        direction = "backward" if axis == "preceding" else "forward"
        steps = (struct("swept", list(start.steps), direction, list(step.steps)),)
        distinct = True
    single = start.single and axis in ("self", "parent")
    return Nodes(
        steps,
        start.uses | step.uses,
        names=start.names if axis == "self" and step.test.names is None else step.test.names,
        crisp=start.crisp and step.crisp,
        single=single,
        flat=single or (start.flat and axis in _LOCAL) or (start.single and axis in _SIBLINGS),
        distinct=distinct,
        ordered=single or (ordered and axis not in REVERSE and (start.flat or axis != "child")),
    )
