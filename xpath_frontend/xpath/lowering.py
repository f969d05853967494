"""From a syntax tree to the terms that the rules of fuzzyXPath take: a case for each construct."""

from dataclasses import replace

from fuzzylp.errors import suggestion
from fuzzylp.terms import Struct, Term, struct
from xpath_frontend.xpath import syntax as s
from xpath_frontend.xpath.comparisons import compared
from xpath_frontend.xpath.functions import lower_call
from xpath_frontend.xpath.fuzzy_comparisons import lower_fuzzy_comparison
from xpath_frontend.xpath.locations import lower_path, node_set
from xpath_frontend.xpath.lowered import (
    Caution,
    Condition,
    Lowered,
    Nodes,
    Scalar,
    applied,
    as_condition,
    as_number,
    as_string,
    constant,
    constant_of,
    remembered_condition,
)
from xpath_frontend.xpath.scope import Scope

_UNEVEN_MEAN = Caution(
    "a avg b avg c gives c half of the weight; mean(a, b, c) gives each the same,"
    " and (a avg b) avg c says that this is meant"
)
# Each connective's kind and logic: `+` is the more optimistic, `-` the more pessimistic.
CONNECTIVES = {
    "and+": ("and", "godel"),
    "and": ("and", "prod"),
    "and-": ("and", "luka"),
    "or+": ("or", "luka"),
    "or": ("or", "prod"),
    "or-": ("or", "godel"),
}


def lower(expression: s.Expression, scope: Scope) -> Lowered:
    if (meaning := scope.own_meaning(expression)) is not None:
        return meaning
    match expression:
        case s.Literal(value):
            return constant(value)
        case s.Variable():
            return _variable(expression, scope)
        case s.Group(inner):
            return lower(inner, scope)
        case s.Governed(settings, inner):
            return lower(inner, scope.under(settings))
        case s.Path():
            return lower_path(expression, scope, lower)
        case s.Call():
            return lower_call(expression, scope, lower)
        case s.Union(left, right):
            return united(node_set(left, scope, lower), node_set(right, scope, lower))
        case s.Negation(operand):
            number = as_number(lower(operand, scope))
            known = constant_of(number)
            return (
                constant(-known)
                if isinstance(known, float)
                else applied("number", "negated", number)
            )
        case s.Arithmetic(_, left, right):
            return computed(expression, lower(left, scope), lower(right, scope), scope)
        case s.Comparison(_, s.FuzzyConstant(), _) | s.Comparison(_, _, s.FuzzyConstant()):
            return lower_fuzzy_comparison(expression, scope, lower)
        case s.Comparison(operator, left, right):
            return compared(operator, _operand(left, scope), _operand(right, scope), scope)
        case s.Connection():
            sides = (lower_condition(side, scope) for side in (expression.left, expression.right))
            return connected(expression, *sides, scope=scope)
        case s.FuzzyConstant():
            message = "a fuzzy constant can stand only on one side of a comparison"
            raise scope.source.error(message, expression.span)


def lower_condition(expression: s.Expression, scope: Scope) -> Condition:
    """An expression as a condition that, under --explain, notes its own degree."""
    return scope.noted_condition(as_condition(lower(expression, scope)), expression.span)


def computed(arithmetic: s.Arithmetic, left: Lowered, right: Lowered, scope: Scope) -> Scalar:
    number = applied("number", arithmetic.operator, as_number(left), as_number(right))
    if scope.strict or not any(map(is_from_degrees, (left, right))):
        return number
    message = (
        f"{scope.source.at(arithmetic.span)} is a number, so it is taken as a position, or as just"
        " true or false; weigh conditions with x avg{a,b} y, or put degree() around it"
    )
    return replace(number, misuse=frozenset({Caution(message)}))


def is_from_degrees(value: Lowered) -> bool:
    return isinstance(value, Condition) or (isinstance(value, Scalar) and bool(value.misuse))


def _operand(expression: s.Expression, scope: Scope) -> Lowered:
    value = lower(expression, scope)
    return scope.noted_condition(value, expression.span) if isinstance(value, Condition) else value


def _variable(variable: s.Variable, scope: Scope) -> Lowered:
    if variable.name in scope.variables:
        return scope.variables[variable.name]
    advice = suggestion(f"${variable.name}", [f"${name}" for name in scope.variables])
    advice = advice or f"; give it with --var {variable.name}=VALUE"
    error = scope.source.error(f"unknown variable ${variable.name}{advice}", variable.span)
    if scope.strict and scope.in_condition:
        # As in other XPath engines, this is an error only if the condition is ever tested.
        return applied("string", "raise", as_string(constant(str(error))))
    raise error


def united(left: Nodes, right: Nodes) -> Nodes:
    return Nodes(
        (struct("either", [*_ways(left), *_ways(right)]),),
        left.uses | right.uses,
        names=None if left.names is None or right.names is None else left.names | right.names,
        crisp=left.crisp and right.crisp,
        single=False,
        flat=False,
        distinct=False,
        ordered=False,
    )


def _ways(nodes: Nodes) -> list[Term]:
    match nodes.steps:
        case (Struct("either", (list(ways),)),):
            return ways
    return [list(nodes.steps)]


def connected(
    connection: s.Connection, left: Condition, right: Condition, *, scope: Scope
) -> Condition:
    how: Term = struct("-", *connection.weights) if connection.weights else "even"
    kind, how = CONNECTIVES.get(connection.connective, ("avg", how))
    if connection.weights:
        scope.require("weighted", 5, connection.span)
    elif kind == "avg":
        scope.require("agr_aver", 3, connection.span)
    elif how == "luka":
        scope.require(f"{kind}_luka", 3, connection.span)
    condition = joined(kind, how, left, right, scope)
    match connection:
        case s.Connection("avg", s.Connection("avg", weights=None), weights=None):
            return replace(condition, uses=condition.uses | {_UNEVEN_MEAN})
    return condition


def joined(kind: str, how: Term, left: Condition, right: Condition, scope: Scope) -> Condition:
    """`and` or `or` in the logic `how`, or `avg` with the weights `how`."""
    uses = left.uses | right.uses
    sides = [c.term if scope.explain else remembered_condition(c, uses) for c in (left, right)]
    return Condition(
        Struct(kind, (how, *sides)), uses, left.crisp and right.crisp and kind != "avg"
    )
