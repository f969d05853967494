"""Conditions: comparisons, and for `where`, Łukasiewicz's connectives and priorities."""

from dataclasses import replace
from typing import NamedTuple

from fuzzylp.terms import struct
from xpath_frontend.values.amounts import plain_number
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.comparisons import compared
from xpath_frontend.xpath.fuzzy_comparisons import labels_term, lower_fuzzy_comparison
from xpath_frontend.xpath.lowered import Condition, Lowered, Nodes, constant_of, is_text
from xpath_frontend.xpath.lowering import connected, joined
from xpath_frontend.xquery.items import Items, Meaning, Verdict, as_items, best_of, is_any_text
from xpath_frontend.xquery.operators import reading
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.syntax import Expression, Priority


class Conjunct(NamedTuple):
    """One side of the `and`s of a `where`. If it equates two texts, they are its `sides`."""

    condition: Condition
    sides: tuple[Lowered, Lowered] | None = None


def conjuncts(where: Expression, scope: QueryScope) -> list[Conjunct]:
    """Łukasiewicz's `and` is associative, so each conjunct can be tested as early as it can."""
    found, pending = [], [where]
    while pending:
        match expression := pending.pop():
            case xpath.Group(inner):
                pending.append(inner)
            case xpath.Connection("and" | "and-", left, right) if not scope.in_path:
                pending += [right, left]
            case xpath.Comparison():
                condition, sides = lower_comparison(expression, scope)
                found.append(Conjunct(scope.noted_condition(condition, expression.span), sides))
            case _:
                found.append(Conjunct(scope.condition(expression)))
    return found


def lower_comparison(comparison: xpath.Comparison, scope: QueryScope) -> Conjunct:
    """XPath's comparison where that gives the same, and else one that looks at each value."""
    operator, span, written = (
        comparison.operator,
        comparison.span,
        (comparison.left, comparison.right),
    )
    if any(isinstance(side, xpath.FuzzyConstant) for side in written):
        return Conjunct(lower_fuzzy_comparison(comparison, scope, lambda e, _: scope.value(e)))
    sides = list(map(scope.meaning, written))
    is_equation = operator in ("=", "!=") and all(map(is_any_text, sides))
    if is_equation or _is_as_in_xpath(sides, scope):
        left, right = (scope.as_xpath(side, span) for side in sides)
        found = compared(operator, left, right, scope)
        is_join = is_equation and operator == "="
        return Conjunct(Verdict(**vars(found)), (left, right) if is_join else None)
    values = [as_items(side) for side in sides]
    # In `where`, a value that is written as a fuzzy set is that set.
    has_sets = scope.in_where and not scope.strict and any(each.kind == "node" for each in values)
    measure = struct("compare", operator, reading(scope), [*span])
    measure = struct("or_sets", labels_term(scope), measure) if has_sets else measure
    atomised = [_alternatives(side, scope).atomised() for side in sides]
    return Conjunct(best_of(measure, *atomised, crisp=not has_sets))


def _is_as_in_xpath(sides: list[Meaning], scope: QueryScope) -> bool:
    """A condition's degree, a text or a date in quotes, and outside `where`, a number."""
    if scope.strict:
        return False
    plain = [side for side in sides if not isinstance(side, Items)]
    literals = [text for side in plain if isinstance(text := constant_of(side), str)]
    if any(plain_number(text) is None for text in literals):
        return all(map(is_any_text, sides)) or len(plain) == len(sides)
    has_degree = any(isinstance(side, Condition) for side in plain)
    return len(plain) == len(sides) and (
        has_degree or not (scope.in_where or all(map(is_text, plain)))
    )


def _alternatives(side: Meaning, scope: QueryScope) -> Items:
    """In any order, and under --poss each `Val` by itself."""
    if not isinstance(side, Nodes):
        return as_items(side)
    return as_items(replace(scope.each_value("string", side).nodes, distinct=True, ordered=True))


def lower_connection(connection: xpath.Connection, scope: QueryScope) -> Condition:
    left, right = sides = [scope.condition(side) for side in (connection.left, connection.right)]
    if connection.connective not in ("and", "or"):
        return connected(connection, left, right, scope=scope)
    found = joined(connection.connective, "prod" if scope.in_path else "luka", left, right, scope)
    is_verdict = all(side.crisp or isinstance(side, Verdict) for side in sides)
    return Verdict(**vars(found)) if is_verdict else found


def lower_priority(priority: Priority, scope: QueryScope) -> Condition:
    """The probabilistic sum of the condition and what its priority forgives."""
    forgiven = Condition(struct("constant", 1 - priority.priority), crisp=False)
    return joined("or", "prod", scope.condition(priority.condition), forgiven, scope)
