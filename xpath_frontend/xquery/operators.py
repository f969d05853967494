"""Arithmetic, and the operators that take one item on each side."""

from fuzzylp.terms import Term, struct
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.lowered import Use, constant, constant_of
from xpath_frontend.xpath.lowering import computed, is_from_degrees
from xpath_frontend.xpath.syntax import Span
from xpath_frontend.xquery.items import Items, Meaning, as_items, one
from xpath_frontend.xquery.scope import QueryScope

_VALUE_COMPARISONS = {"eq": "=", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_NODE_COMPARISONS = {"is": "=", "<<": "<", ">>": ">"}
OPERATORS = {f"<{name}>" for name in ("to", "idiv", *_VALUE_COMPARISONS, *_NODE_COMPARISONS)}


def lower_arithmetic(arithmetic: xpath.Arithmetic, scope: QueryScope) -> Meaning:
    left, right = sides = scope.meaning(arithmetic.left), scope.meaning(arithmetic.right)
    if not scope.strict and any(not isinstance(s, Items) and is_from_degrees(s) for s in sides):
        first, second = (scope.as_xpath(side, arithmetic.span) for side in sides)
        return computed(arithmetic, first, second, scope)
    return _arithmetic(arithmetic.operator, as_items(left), as_items(right), arithmetic.span, scope)


def lower_negation(negation: xpath.Negation, scope: QueryScope) -> Meaning:
    operand = scope.meaning(negation.operand)
    if not isinstance(operand, Items) and isinstance(known := constant_of(operand), float):
        return constant(-known)
    return _arithmetic("*", one("decimal", -1), as_items(operand), negation.span, scope)


def lower_operator(call: xpath.Call, scope: QueryScope) -> Items:
    name, span = call.name[1:-1], call.span
    left, right = map(scope.items, call.arguments)
    if name in _NODE_COMPARISONS:
        sides = [
            only(side, name, span).settled().each(struct("node", [*span])) for side in (left, right)
        ]
        return _binary(struct("nodes", _NODE_COMPARISONS[name]), "boolean", *sides)
    if name in _VALUE_COMPARISONS:
        sides = [only(side.atomised(), name, span) for side in (left, right)]
        sides = [side.each("typed") for side in sides] if scope.strict else sides
        how = struct("compare", _VALUE_COMPARISONS[name], reading(scope), [*span])
        return _binary(how, "boolean", *sides)
    if name == "to":
        whole = [
            only(side.atomised(), name, span).each(struct("declared", "integer", [*span]))
            for side in (left, right)
        ]
        return _binary("to", "number", *whole, single=False)
    return _arithmetic(name, left, right, span, scope)


def only(items: Items, taker: str, span: Span) -> Items:
    return items.counted(0, 1, taker, span)


def reading(scope: QueryScope) -> Term:
    return "strict" if scope.strict else "loose"


def _arithmetic(operator: str, left: Items, right: Items, span: Span, scope: QueryScope) -> Items:
    """Of several items, the dialect takes the first, as XPath does."""
    sides = [side.atomised() for side in (left, right)]
    sides = [only(side, operator, span) for side in sides] if scope.strict else sides
    return _binary(struct("arithmetic", operator, reading(scope), [*span]), "number", *sides)


def _binary(operation: Term, kind: str, left: Items, right: Items, *, single: bool = True) -> Items:
    term = struct("binary", operation, left.term, right.term)
    return Items(term, left.uses | right.uses | {Use.FALLIBLE}, kind, single=single)
