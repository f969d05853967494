"""Which function a call means; and the crisp ones, of XPath 1.0 and of later XPath."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fuzzylp.errors import EvaluationError, suggestion
from fuzzylp.terms import Term, struct
from xpath_frontend.xpath.graded import GRADED, lower_connective, lower_rule
from xpath_frontend.xpath.locations import POSITION, node_set, unquoted_text
from xpath_frontend.xpath.lowered import (
    Condition,
    Each,
    Lowered,
    Nodes,
    Scalar,
    Use,
    applied,
    argument_terms,
    as_condition,
    as_number,
    as_string,
    constant,
    constant_of,
    is_text,
    node_list,
    tested,
    value_list,
    values_from,
)
from xpath_frontend.xpath.scope import Lower, Scope
from xpath_frontend.xpath.site import Site
from xpath_frontend.xpath.syntax import Call, Expression, Path, Variable

# The functions of xpath/functions.pl: the result's type, then the parameters'.
# `?` marks one that may be left out, `.` one that the context node stands in for, and `*` one that
# may repeat. Of `node` only the first counts; `strings` and `numbers` are those of all the nodes.
SIGNATURES = {
    "sum": "number: numbers",
    "local-name": "string: node.",
    "namespace-uri": "string: node.",
    "name": "string: node.",
    "concat": "string: string string string*",
    "starts-with": "condition: string string",
    "contains": "condition: string string",
    "substring-before": "string: string string",
    "substring-after": "string: string string",
    "substring": "string: string number number?",
    "string-length": "number: string.",
    "normalize-space": "string: string.",
    "translate": "string: string string string",
    "floor": "number: number",
    "ceiling": "number: number",
    "round": "number: number",
}
LATER_SIGNATURES = {
    "lower-case": "string: string",
    "upper-case": "string: string",
    "ends-with": "condition: string string",
    "matches": "condition: string string string?",
    "replace": "string: string string string string?",
    "tokenize": "strings: string string? string?",
    "string-join": "string: strings string?",
    "min": "number: numbers",
    "max": "number: numbers",
    "abs": "number: number",
    "amount": "number: string",
}
CONNECTIVE_SIGNS = "&|@"
TOTALS = ("sum", "avg", "min", "max")
SEARCHES = ("contains", "starts-with", "ends-with")
_PATTERN_FUNCTIONS = ("matches", "replace", "tokenize")
# Those that `function/3` does not know by their own name.
_TERMS: dict[str, Term] = {
    "amount": struct("reading", "amount"),
    **{name: struct("of_texts", name) for name in ("lower-case", "upper-case")},
}


def lower_call(call: Call, scope: Scope, lower: Lower) -> Lowered:
    site = Site(call, scope, lower)
    if call.name[0] in CONNECTIVE_SIGNS:
        return lower_connective(site)
    # A user's rule may take the name of a function that this dialect adds, not of XPath's own.
    if call.name in SIGNATURES:
        return _by_signature(site, SIGNATURES[call.name])
    if call.name in CORE:
        return CORE[call.name](site)
    if (call.name, len(call.arguments)) in scope.rules:
        return lower_rule(site)
    if added := GRADED.get(call.name) or LATER.get(call.name):
        return added(site)
    if arities := sorted(arity for name, arity in scope.rules if name == call.name):
        site.check_count(arities[0], arities[0])
    known = [*SIGNATURES, *CORE, *GRADED, *LATER, *(name for name, _ in scope.rules)]
    advice = suggestion(call.name, known) or "; --rules FILE can define it"
    if call.name in ("avg", "aver", "average"):
        advice = "; the mean of some conditions is mean(a, b, c), or a avg b"
    raise scope.source.error(f"unknown function {call.name}{advice}", call.span)


def _by_signature(site: Site, signature: str) -> Lowered:
    result, *parameters = signature.replace(":", "").split()
    required = [parameter for parameter in parameters if parameter.isalpha()]
    site.check_count(len(required), float("inf") if signature.endswith("*") else len(parameters))
    given: list[Expression | None] = [*site.call.arguments]
    if not given and signature.endswith("."):
        given = [None]
    arguments = [
        _converted(site, argument, parameters[min(index, len(parameters) - 1)].rstrip("?.*"))
        for index, argument in enumerate(given)
    ]
    function = _TERMS.get(site.call.name, site.call.name)
    if site.call.name in _PATTERN_FUNCTIONS:
        name = f"fn:{site.call.name}" if site.scope.strict else site.call.name
        _check_pattern(site, name, arguments)
        function = struct("of_texts", name)
    if site.call.name in SEARCHES and not site.scope.strict:
        traps = unquoted_text(site.call.arguments[1], site.scope, site.lower)
        arguments[1] = replace(arguments[1], uses=arguments[1].uses | traps)
    if result == "condition":
        return tested(function, *arguments)
    value = applied("number" if result == "number" else "string", function, *arguments)
    if result == "strings":
        return values_from(struct("listed", value.term), site.without_position(value).uses)
    return value


def _check_pattern(site: Site, name: str, arguments: list[Scalar]) -> None:
    """A pattern that is written out is tried now, so that its fault has a place."""
    from xpath_frontend.values import patterns

    if None not in (known := list(map(constant_of, arguments[1:]))):
        try:
            patterns.applied(name, "", *map(str, known))
        except EvaluationError as error:
            raise site.scope.source.error(error.message, site.call.span) from None


def _converted(site: Site, argument: Expression | None, kind: str) -> Scalar:
    scope = site.scope
    if kind == "node":
        nodes = scope.context() if argument is None else node_set(argument, scope, site.lower)
        return node_list(nodes, content=False)
    if site.call.name in TOTALS and (priced := amounts_in(argument)):
        return value_list("amount", site.several(site.lower(priced, scope)))
    if argument is not None and site.call.name == "sum":
        return value_list("number", node_set(argument, scope, site.lower, or_values=True))
    value = scope.context() if argument is None else site.lower(argument, scope)
    if kind in ("strings", "numbers"):
        return value_list("string" if kind == "strings" else "number", site.several(value))
    return as_string(value) if kind == "string" else as_number(value)


def amounts_in(argument: Expression | None) -> Expression | None:
    """The path of `amount(path)`. A total is of all its nodes, though `amount` takes the first."""
    match argument:
        case Call("amount", (Path() | Variable() as path,)):
            return path
    return None


def _count(site: Site) -> Scalar:
    site.check_count(1, 1)
    nodes = node_set(site.call.arguments[0], site.scope, site.lower, or_values=True).once_each()
    return Scalar("number", struct("size", list(nodes.steps)), nodes.uses)


def _number(site: Site) -> Scalar:
    """Unlike a comparison, it reads only XPath 1.0's numbers."""
    value = site.argument_or_context()
    return applied("number", "number", as_string(value)) if is_text(value) else as_number(value)


def _not(site: Site) -> Condition:
    return negated(*site.conditions(1, 1))


def negated(condition: Condition) -> Condition:
    return replace(condition, term=struct("not", condition.term))


def _exists(site: Site) -> Condition:
    return tested("present", Each("node", site.several(*site.arguments(1, 1))))


def _distinct_values(site: Site) -> Nodes:
    nodes = site.several(*site.arguments(1, 1)).in_order()
    step = struct("distinct_values", list(nodes.steps))
    return values_from(step, nodes.content(), crisp=nodes.crisp)


def _lang(site: Site) -> Condition:
    context = Scalar("nodes", "context", frozenset({Use.NODE, Use.ATTRIBUTES}))
    return tested("lang", as_string(*site.arguments(1, 1)), context)


def _id(site: Site) -> Nodes:
    [value] = site.arguments(1, 1)
    [names], uses = argument_terms((site.each_text(site.without_position(value)),))
    return Nodes(
        (struct("identified", names),),
        uses | {Use.EVERYTHING, Use.OUTSIDE, Use.WIDE},
        crisp=not site.scope.poss and (not isinstance(value, Nodes) or value.crisp),
        single=False,
        flat=False,
        distinct=False,
        ordered=False,
    )


CORE: dict[str, Callable[[Site], Lowered]] = {
    "position": lambda site: site.fixed(POSITION),
    "last": lambda site: site.fixed(replace(POSITION, term="last")),
    "count": _count,
    "true": lambda site: site.fixed(constant(True)),
    "false": lambda site: site.fixed(constant(False)),
    "string": lambda site: as_string(site.argument_or_context()),
    "number": _number,
    "boolean": lambda site: as_condition(*site.arguments(1, 1)),
    "not": _not,
    "lang": _lang,
    "id": _id,
}
LATER: dict[str, Callable[[Site], Lowered]] = {
    "exists": _exists,
    "empty": lambda site: negated(_exists(site)),
    "distinct-values": _distinct_values,
    **{name: partial(_by_signature, signature=each) for name, each in LATER_SIGNATURES.items()},
}
