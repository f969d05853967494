"""Lowering a location path to the steps of a fuzzyXPath goal."""

from collections.abc import Sequence
from dataclasses import replace

from fuzzylp.terms import Term, struct
from xpath_frontend.xpath import axes
from xpath_frontend.xpath.comparisons import compared
from xpath_frontend.xpath.lowered import (
    FOCUS,
    Lowered,
    Nodes,
    Scalar,
    Trap,
    Use,
    Uses,
    as_condition,
    constant_of,
    remembered_condition,
)
from xpath_frontend.xpath.scope import Lower, Scope
from xpath_frontend.xpath.syntax import (
    Expression,
    KindTest,
    Path,
    Predicate,
    Settings,
    Step,
    is_bare_name,
)

POSITION = Scalar("number", "position", frozenset({Use.POSITION}))


def lower_path(path: Path, scope: Scope, lower: Lower) -> Nodes:
    if path.origin is not None:
        nodes = node_set(path.origin, scope, lower, or_values=not path.steps)
        scope = scope.onward(nodes)
        for predicate in _predicates(path.qualifiers):
            test = lower(predicate.condition, scope.for_condition_on(nodes))
            direction = "given" if nodes.are_values else "forward"
            nodes = _filtered(nodes.once_each(), test, direction, predicate, scope)
        scope = _after(path.qualifiers, scope)
    elif starts_at_root(path, scope):
        nodes = Nodes(("root",), frozenset({Use.OUTSIDE} if scope.in_condition else ()))
        scope = scope.onward(nodes)
    else:
        nodes = scope.context()
        traps = _traps_in(path, scope, lower) if path.absolute else frozenset()
        nodes, scope = replace(nodes, uses=nodes.uses | traps), scope.onward(nodes)
    for step in path.steps:
        scope = _after(step.settings, scope).onward(step)
        nodes = _take(step, nodes, scope, lower)
        scope = _after(step.qualifiers, scope)
    return nodes


def unconditional(route: Sequence[Nodes | Step], scope: Scope, lower: Lower) -> Nodes:
    """All the nodes that a route reaches, with the conditions and factors of its steps left out."""
    scope = replace(scope, deep=1.0, down=1.0, explain=False)
    nodes, *ways = route
    assert isinstance(nodes, Nodes)
    for way in ways:
        if isinstance(way, Step):
            nodes = _take(replace(way, qualifiers=()), nodes, scope, lower)
        elif way.steps:
            steps, uses = (*nodes.once_each().steps, *way.steps), nodes.uses | way.uses
            unknown = dict.fromkeys(("single", "flat", "distinct", "ordered"), way.are_values)
            nodes = replace(way, steps=steps, uses=uses - {Use.NODE}, **unknown)  # type: ignore[arg-type]
    return nodes


def _traps_in(path: Path, scope: Scope, lower: Lower) -> Uses:
    """Whoever knows XPath expects a condition's `//` to start at the root."""
    from_root: list[Nodes | Step] = [Nodes(("root",)), *path.steps]
    routes = (scope.route, from_root, (*scope.route, *path.steps))
    tested, anywhere, below = (as_condition(unconditional(each, scope, lower)) for each in routes)
    if Use.VARIABLE in below.uses:
        return frozenset()
    written = scope.source.at(path.span)
    message = (
        f"in a condition, {written} looks only below the node, and finds nothing there;"
        f" write /.{written} to start at the root, or give --strict"
    )
    return frozenset({Trap(message, (tested, anywhere), below)})


def unquoted_text(argument: Expression, scope: Scope, lower: Lower) -> Uses:
    """A text that lacks its quotes is a path to nothing, and every text contains nothing."""
    if not (is_bare_name(argument) and scope.in_condition and isinstance(argument, Path)):
        return frozenset()
    routes = (scope.route, (*scope.route, *argument.steps))
    tested, found = (as_condition(unconditional(each, scope, lower)) for each in routes)
    name = scope.source.at(argument.span)
    message = f'there is no element {name} to look for, so every text passes; write "{name}"'
    return frozenset({Trap(message, (tested,), found)} if Use.VARIABLE not in found.uses else ())


def starts_at_root(path: Path, scope: Scope) -> bool:
    """In the dialect, a `//` that opens a condition's path starts at the context node."""
    descends = bool(path.steps) and path.steps[0].slash == "//"
    return path.absolute and not (descends and scope.in_condition and not scope.strict)


def node_set(
    expression: Expression, scope: Scope, lower: Lower, *, or_values: bool = False
) -> Nodes:
    value = lower(expression, scope)
    if not isinstance(value, Nodes) or (value.are_values and not or_values):
        other = "list of values" if isinstance(value, Nodes) else "condition"
        kind = value.kind if isinstance(value, Scalar) else other
        raise scope.source.error(f"a path is needed here, but this is a {kind}", expression.span)
    return value


def is_positional(test: Lowered) -> bool:
    return Use.POSITION in test.uses or (isinstance(test, Scalar) and test.kind == "number")


def _predicates(qualifiers: tuple[Predicate | Settings, ...]) -> list[Predicate]:
    return [each for each in qualifiers if isinstance(each, Predicate)]


def _after(qualifiers: tuple[Predicate | Settings, ...], scope: Scope) -> Scope:
    for each in qualifiers:
        if isinstance(each, Settings):
            scope = scope.under(each)
    return scope


def _take(step: Step, nodes: Nodes, scope: Scope, lower: Lower) -> Nodes:
    axis, test = step.axis, axes.lower_test(step.axis, step.test, scope)
    label = scope.source.at(step.span)
    stays = axis == "self" and test.names is None and step.slash != "//"
    inner = scope.for_condition_on(nodes if stays else Nodes(names=test.names))
    predicates = [(each, lower(each.condition, inner)) for each in _predicates(step.qualifiers)]
    positional = any(is_positional(condition) for _, condition in predicates)

    if step.slash == "//" and axis == "child" and not positional and not scope.explain:
        axis = "descendant"
    elif step.slash == "//":
        nodes = axes.advance(nodes, _way_down(step, nodes, scope))
    elif axis == "self" and test.term == "node" and not predicates:
        return nodes
    move = axes.move(axis, test, nodes, scope, label)

    if not positional:
        nodes = axes.advance(nodes, move)
        for predicate, condition in predicates:
            nodes = _filtered(nodes.once_each(), condition, "forward", predicate, scope)
        return nodes
    # Positions count from each context node, so the predicates become part of the move.
    local = Nodes(move.steps, move.uses, crisp=move.crisp, ordered=move.in_axis_order)
    direction = "backward" if axis in axes.REVERSE else "forward"
    for predicate, condition in predicates:
        local = _filtered(local, condition, direction, predicate, scope)
    move = replace(move, steps=local.steps, uses=local.uses, crisp=local.crisp, sweepable=False)
    return axes.advance(nodes, move)


def _way_down(step: Step, nodes: Nodes, scope: Scope) -> axes.Move:
    """`//`, passing on only the nodes from which `step` can go anywhere."""
    test = axes.CONTAINERS
    if step.axis not in ("child", "descendant", "attribute", "namespace"):
        test = axes.lower_test("child", KindTest("node", None, step.slash_span), scope)
    move = axes.move("descendant-or-self", test, nodes, scope, "//")
    if step.axis in ("attribute", "namespace"):
        return replace(move, uses=move.uses | {Use.ALL_ELEMENTS})
    return move


def _filtered(
    nodes: Nodes, test: Lowered, direction: str, predicate: Predicate, scope: Scope
) -> Nodes:
    """`nodes[test]`, where `nodes.ordered` means in the order of `direction`."""
    label = scope.source.at(predicate.span)
    uses = nodes.uses | (test.uses - FOCUS)
    if isinstance(position := constant_of(test), float) and nodes.ordered:
        steps: list[Term] = [struct("nth", list(nodes.steps), position)]
        return replace(nodes, steps=(*steps, *axes.noted([], scope, label)), uses=uses)

    if isinstance(test, Scalar) and test.kind == "number":
        test = compared("=", POSITION, replace(test, uses=test.uses | test.misuse), scope)
    condition = scope.labelled(as_condition(test), predicate.condition.span)
    uses |= condition.uses - FOCUS
    if scope.explain:
        term: Term = struct("noted", label, condition.term)
    else:
        # A path inside a condition can bring the same node here from many starts.
        repeated = scope.in_condition and Use.WIDE in nodes.uses
        term = remembered_condition(condition, FOCUS if repeated else frozenset({Use.NODE}))
    nodes = replace(nodes, uses=uses, crisp=nodes.crisp and condition.crisp)
    if Use.POSITION in condition.uses:
        numbered = struct("numbered", list(nodes.steps), direction, term)
        return replace(nodes, steps=(numbered,), ordered=True)
    return replace(nodes, steps=(*nodes.steps, struct("where", term)))
