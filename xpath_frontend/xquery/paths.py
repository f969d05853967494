"""What XQuery adds to paths: documents to start from, sequences to filter, and indexes."""

from dataclasses import replace
from typing import cast

from fuzzylp.errors import InputError
from fuzzylp.terms import struct
from xpath_frontend.xpath import syntax as s
from xpath_frontend.xpath.comparisons import compared
from xpath_frontend.xpath.locations import POSITION, lower_path, starts_at_root
from xpath_frontend.xpath.lowered import (
    FOCUS,
    Nodes,
    Scalar,
    Use,
    as_condition,
    constant_of,
)
from xpath_frontend.xpath.lowering import lower
from xpath_frontend.xquery.items import Items, Meaning, as_items, computed, is_any_text
from xpath_frontend.xquery.joins import is_probe, looked_up
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.syntax import APPLIED
from xpath_frontend.xquery.unsupported import refusal


def is_document(call: s.Call) -> bool:
    return call.name.lower().removeprefix("fn:") in ("doc", "document")


def lower_document(call: s.Call, scope: QueryScope) -> Nodes:
    if not call.arguments:
        return scope.documents.root()
    name = constant_of(scope.value(call.arguments[0]))
    if not isinstance(name, str) or len(call.arguments) > 1:
        raise refusal(f"{call.name}() of anything but one fixed name", scope.source, call.span)
    try:
        return scope.documents.root(name)
    except InputError as error:
        if error.place:
            raise
        raise scope.source.error(error.message, call.span) from None


def lower_query_path(path: s.Path, scope: QueryScope) -> Meaning:
    if applied := [at for at, step in enumerate(path.steps) if step.axis == APPLIED]:
        return _applied(path, applied[-1], scope)
    if scope.item is not None and scope.source.at(path.span) == ".":
        return scope.item
    if path.origin is not None:
        start = scope.meaning(path.origin)
        if not isinstance(start, Nodes) or start.are_values:
            items, path = _filtered(as_items(start).settled(), path, scope)
            if not path.steps:
                return items
            start = scope.on_a_path(items, path.span).as_nodes((path.origin or path).span)
        path, scope = _from(start, path, scope)
    elif path.absolute and not scope.in_condition:
        path, scope = _from(scope.documents.root(), path, scope)
    if scope.in_loop and not scope.in_condition:
        path, scope = _joined(path, scope)
    nodes = lower_path(path, scope, lower)
    if starts_at_root(path, scope) and len(scope.documents) > 1:
        return replace(nodes, uses=nodes.uses | {Use.NODE})  # Which root depends on the node.
    return nodes


def _applied(path: s.Path, at: int, scope: QueryScope) -> Meaning:
    """`nodes/expression/later steps`."""
    step, steps = path.steps[at], path.steps[:at]
    if step.slash == "//":
        anything = s.KindTest("node", None, step.slash_span)
        steps = (*steps, s.Step("descendant-or-self", anything, (), step.slash_span, "/"))
    before = replace(path, steps=steps, span=s.Span(path.span.start, step.slash_span.start))
    nodes = scope.nodes(before if steps or path.qualifiers else path.origin or before).in_order()
    inner = scope.for_each_of(as_items(nodes)).meaning(cast("s.Expression", step.test))
    uses = nodes.uses | (inner.uses - FOCUS)
    result: Meaning
    if isinstance(inner, Nodes) and not inner.are_values:
        crisp = nodes.crisp and inner.crisp
        result = Nodes((*nodes.steps, *inner.steps), uses, inner.names, crisp, *[False] * 4)
    else:
        items = as_items(inner)
        term = struct("mapped", as_items(nodes).term, items.term)
        result = replace(
            items, term=term, uses=uses, crisp=nodes.crisp and items.crisp, single=False
        )
        result = (
            computed("<in order>", step.span, result) if items.kind in ("node", "any") else result
        )
    if not (later := path.steps[at + 1 :]):
        return result
    return lower_query_path(*_from(result, replace(path, qualifiers=(), steps=later), scope))


def _standing_for(
    meaning: Meaning, name: str, span: s.Span, scope: QueryScope
) -> tuple[s.Variable, QueryScope]:
    """Syntax for what is already lowered: a variable with a name that no query can write."""
    return s.Variable(f"<{name}>", span), scope.binding(f"<{name}>", meaning)


def _from(start: Meaning, path: s.Path, scope: QueryScope) -> tuple[s.Path, QueryScope]:
    origin, scope = _standing_for(start, "start", (path.origin or path).span, scope)
    return replace(path, origin=origin, absolute=False), scope


def _filtered(items: Items, path: s.Path, scope: QueryScope) -> tuple[Items, s.Path]:
    """Apply the path's first predicates. Their positions follow the sequence's own order."""
    inner = scope.for_each_of(items)
    for predicate in path.qualifiers:
        if isinstance(predicate, s.Predicate):
            test = lower(predicate.condition, inner)
            if isinstance(test, Scalar) and test.kind == "number":
                test = compared("=", POSITION, test, inner)
            condition = scope.labelled(as_condition(test), predicate.condition.span)
            term = struct("filtered", items.term, condition.term)
            uses, crisp = items.uses | (condition.uses - FOCUS), items.crisp and condition.crisp
            items = replace(items, term=term, uses=uses, crisp=crisp)
    settings = tuple(each for each in path.qualifiers if isinstance(each, s.Settings))
    return items, replace(path, qualifiers=settings)


def _joined(path: s.Path, scope: QueryScope) -> tuple[s.Path, QueryScope]:
    """`steady[key = $probe]/rest`, with the steady nodes looked up in an index."""
    if not (parts := _split_at_equation(path)):
        return path, scope
    before, predicate, steps = parts
    equation = cast("s.Comparison", predicate.condition)
    nodes = lower_path(before, scope, lower)
    inner = scope.for_condition_on(nodes)
    first, second = inner.meaning(equation.left), inner.meaning(equation.right)
    if not (scope.is_steady(nodes) and is_any_text(first) and is_any_text(second)):
        return path, scope
    key, probe = (scope.as_xpath(side, equation.span) for side in (first, second))
    key, probe = (probe, key) if is_probe(key) else (key, probe)
    if not is_probe(probe) or Use.VARIABLE in key.uses:
        return path, scope
    scope = replace(scope, route=(scope.nodes(replace(before, steps=())), *before.steps))
    nodes = looked_up(nodes, scope.prelude.variable(), key, probe, scope)
    left, scope = _standing_for(first, "left", equation.left.span, scope)
    right, scope = _standing_for(second, "right", equation.right.span, scope)
    test = replace(predicate, condition=replace(equation, left=left, right=right))
    return _from(nodes, replace(path, qualifiers=(test,), steps=steps), scope)


def _split_at_equation(path: s.Path) -> tuple[s.Path, s.Predicate, tuple[s.Step, ...]] | None:
    """The path up to the first `[a = b]` that ends a step, that predicate, and the later steps."""
    if _is_equation(path.qualifiers):
        before = replace(path, qualifiers=path.qualifiers[:-1], steps=())
        return before, cast("s.Predicate", path.qualifiers[-1]), path.steps
    for count, step in enumerate(path.steps):
        if step.settings or _has_settings(path.qualifiers + step.qualifiers):
            return None
        if _is_equation(step.qualifiers):
            last = replace(step, qualifiers=step.qualifiers[:-1])
            before = replace(path, steps=(*path.steps[:count], last))
            return before, cast("s.Predicate", step.qualifiers[-1]), path.steps[count + 1 :]
    return None


def _is_equation(qualifiers: tuple[s.Predicate | s.Settings, ...]) -> bool:
    """Paths and variables cannot see the position, which taking the step apart would change."""
    match qualifiers:
        case [*_, s.Predicate(s.Comparison("=", s.Path() | s.Variable(), s.Path() | s.Variable()))]:
            return not _has_settings(qualifiers)
    return False


def _has_settings(qualifiers: tuple[s.Predicate | s.Settings, ...]) -> bool:
    """Settings govern the later steps, so a path that has them stays in one piece."""
    return any(isinstance(each, s.Settings) for each in qualifiers)
