"""The functions that a query can call: XPath's core library, the graded ones, a user's rules."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from fuzzylp.errors import suggestion
from fuzzylp.terms import struct
from xpath_frontend.xpath.locations import POSITION, node_set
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
    measured,
    node_list,
    tested,
    uses_of,
)
from xpath_frontend.xpath.scope import Lower, Scope
from xpath_frontend.xpath.syntax import Call, Expression

# The functions of xpath/functions.pl: the result's type, then the parameters'.
# `?` marks one that may be left out, `.` one that the context node stands in for, and `*` one that
# may repeat. Of `node` only the first counts, and of `values` the nodes' content is read.
SIGNATURES = {
    "sum": "number: values",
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


@dataclass(frozen=True)
class Site:
    """A call in a query, for the functions that lower it in a way of their own."""

    call: Call
    scope: Scope
    lower: Lower

    def arguments(self, least: int, most: float) -> list[Lowered]:
        self.check_count(least, most)
        return [self.lower(argument, self.scope) for argument in self.call.arguments]

    def conditions(self, least: int, most: float) -> list[Condition]:
        return [
            self.scope.noted_condition(as_condition(value), argument.span)
            for value, argument in zip(
                self.arguments(least, most), self.call.arguments, strict=True
            )
        ]

    def argument_or_context(self) -> Lowered:
        return (self.arguments(0, 1) or [self.scope.context()])[0]

    def fixed(self, value: Lowered) -> Lowered:
        self.check_count(0, 0)
        return value

    def check_count(self, least: int, most: float) -> None:
        if not least <= (given := len(self.call.arguments)) <= most:
            wanted = f"{least} or more" if most > least + 1 else f"{least} or {most}"
            wanted = str(least) if least == most else wanted
            noun = "argument" if wanted == "1" else "arguments"
            message = f"{self.call.name}() takes {wanted} {noun}, not {given}"
            raise self.scope.source.error(message, self.call.span)

    def each_text(self, value: Lowered) -> Each | Scalar:
        return (
            self.scope.each_value("string", value) if isinstance(value, Nodes) else as_string(value)
        )

    def graded(self, measure: str, *arguments: Each | Scalar) -> Condition:
        return measured(self.scope.noted_measure(measure, self.call.name), *arguments)


def lower_call(call: Call, scope: Scope, lower: Lower) -> Lowered:
    site = Site(call, scope, lower)
    # A user's rule may take the name of a function that this dialect adds, not of XPath's own.
    if call.name in SIGNATURES:
        return _by_signature(site, SIGNATURES[call.name])
    if call.name in CORE:
        return CORE[call.name](site)
    if (call.name, len(call.arguments)) in scope.rules:
        return _rule(site)
    if call.name in GRADED:
        return GRADED[call.name](site)
    if arities := sorted(arity for name, arity in scope.rules if name == call.name):
        site.check_count(arities[0], arities[0])
    known = [*SIGNATURES, *CORE, *GRADED, *(name for name, _ in scope.rules)]
    advice = suggestion(call.name, known) or "; --rules FILE can define it"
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
    if result == "condition":
        return tested(site.call.name, *arguments)
    kind: Literal["string", "number"] = "string" if result == "string" else "number"
    return applied(kind, site.call.name, *arguments)


def _converted(site: Site, argument: Expression | None, kind: str) -> Scalar:
    scope = site.scope
    if kind in ("string", "number"):
        value = scope.context() if argument is None else site.lower(argument, scope)
        return as_string(value) if kind == "string" else as_number(value)
    nodes = scope.context() if argument is None else node_set(argument, scope, site.lower)
    return node_list(nodes, first_only=kind == "node", content=kind == "values")


def _count(site: Site) -> Scalar:
    site.check_count(1, 1)
    nodes = node_set(site.call.arguments[0], site.scope, site.lower).once_each()
    return Scalar("number", struct("size", list(nodes.steps)), nodes.uses)


def _not(site: Site) -> Condition:
    [condition] = site.conditions(1, 1)
    return replace(condition, term=struct("not", condition.term))


def _lang(site: Site) -> Condition:
    context = Scalar("nodes", "context", frozenset({Use.NODE, Use.ATTRIBUTES}))
    return tested("lang", as_string(*site.arguments(1, 1)), context)


def _id(site: Site) -> Nodes:
    [value] = site.arguments(1, 1)
    [names], uses = argument_terms((site.each_text(value),))
    if Use.POSITION in uses:
        raise site.scope.source.error("id() cannot take a position", site.call.span)
    return Nodes(
        (struct("identified", names),),
        uses | {Use.EVERYTHING, Use.OUTSIDE, Use.WIDE},
        crisp=not site.scope.poss and (not isinstance(value, Nodes) or value.crisp),
        single=False,
        flat=False,
        distinct=False,
        ordered=False,
    )


def _mean(site: Site) -> Condition:
    conditions = site.conditions(1, float("inf"))
    return Condition(struct("mean", [c.term for c in conditions]), uses_of(conditions), crisp=False)


def _similar(site: Site) -> Condition:
    return site.graded("similar", *map(site.each_text, site.arguments(2, 2)))


def _close(site: Site) -> Condition:
    subject, centre, width = site.arguments(3, 3)
    if isinstance(known := constant_of(width), float) and known <= 0:
        message = "the width of close() must be greater than 0"
        raise site.scope.source.error(message, site.call.arguments[2].span)
    return site.graded("close", site.each_text(subject), as_number(centre), as_number(width))


def _rule(site: Site) -> Condition:
    values = site.arguments(0, float("inf"))
    measure = struct("rule", site.scope.rules[site.call.name, len(values)])
    arguments = [as_number(v) if isinstance(v, Condition) else site.each_text(v) for v in values]
    return measured(site.scope.noted_measure(measure, site.call.name), *arguments)


CORE: dict[str, Callable[[Site], Lowered]] = {
    "position": lambda site: site.fixed(POSITION),
    "last": lambda site: site.fixed(replace(POSITION, term="last")),
    "count": _count,
    "true": lambda site: site.fixed(constant(True)),
    "false": lambda site: site.fixed(constant(False)),
    "string": lambda site: as_string(site.argument_or_context()),
    "number": lambda site: as_number(site.argument_or_context()),
    "boolean": lambda site: as_condition(*site.arguments(1, 1)),
    "not": _not,
    "lang": _lang,
    "id": _id,
}
GRADED: dict[str, Callable[[Site], Lowered]] = {"mean": _mean, "similar": _similar, "close": _close}
