"""The conditions of `where`: Łukasiewicz's connectives, priorities, and fuzzy values."""

from typing import NamedTuple

from fuzzylp.terms import struct
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.comparisons import compared
from xpath_frontend.xpath.fuzzy_comparisons import graded_numbers
from xpath_frontend.xpath.lowered import Condition, Lowered, Nodes, as_condition, is_text
from xpath_frontend.xpath.lowering import joined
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
            case xpath.Connection("and" | "and-", left, right):
                pending += [right, left]
            case xpath.Comparison() if not has_constant(expression):
                found.append(lower_comparison(expression, scope))
            case _:
                found.append(Conjunct(as_condition(scope.value(expression))))
    return found


def has_constant(comparison: xpath.Comparison) -> bool:
    return any(isinstance(s, xpath.FuzzyConstant) for s in (comparison.left, comparison.right))


def lower_comparison(comparison: xpath.Comparison, scope: QueryScope) -> Conjunct:
    """As in XPath, but where nodes compare as numbers, their values may be fuzzy sets."""
    operator = comparison.operator
    sides = left, right = scope.value(comparison.left), scope.value(comparison.right)
    if operator in ("=", "!=") and all(map(is_text, sides)):
        return Conjunct(compared(operator, left, right, scope), sides if operator == "=" else None)
    types = {type(side) for side in sides}
    if Nodes in types and Condition not in types:
        return Conjunct(graded_numbers(operator, left, right, scope))
    return Conjunct(compared(operator, left, right, scope))


def lower_connection(connection: xpath.Connection, scope: QueryScope) -> Condition:
    left, right = (as_condition(scope.value(side)) for side in (connection.left, connection.right))
    return joined(connection.connective, "luka", left, right, scope)


def lower_priority(priority: Priority, scope: QueryScope) -> Condition:
    """The probabilistic sum of the condition and what its priority forgives."""
    forgiven = Condition(struct("constant", 1 - priority.priority), crisp=False)
    return joined("or", "prod", as_condition(scope.value(priority.condition)), forgiven, scope)
