"""Which function a call means: one that the query declares, XQuery's, or XPath's."""

import math
from collections.abc import Callable
from dataclasses import replace

from fuzzylp.errors import suggestion
from fuzzylp.terms import struct
from xpath_frontend.xpath.functions import (
    CONNECTIVE_SIGNS,
    CORE,
    LATER,
    SIGNATURES,
    TOTALS,
    amounts_in,
    lower_call,
    negated,
)
from xpath_frontend.xpath.graded import GRADED
from xpath_frontend.xpath.lowered import CHANGING, Lowered, Nodes, Scalar, Use, constant_of
from xpath_frontend.xpath.site import Site
from xpath_frontend.xpath.syntax import Call, Expression, Variable
from xpath_frontend.xquery import syntax as s
from xpath_frontend.xquery.atomics import TYPES
from xpath_frontend.xquery.items import (
    Items,
    Meaning,
    as_items,
    as_scalar,
    as_truth,
    best_of,
    computed,
    concatenated,
)
from xpath_frontend.xquery.library import LIBRARY
from xpath_frontend.xquery.operators import OPERATORS, lower_operator, only
from xpath_frontend.xquery.paths import is_document, lower_document
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.unsupported import refusal
from xpath_frontend.xquery.variables import declared_kind

_TAKE_CONDITIONS = ("not", "boolean", "mean")
_TAKE_NODES = ("name", "local-name", "namespace-uri")
_TAKE_SEVERAL = ("string-join", "id")
_GIVE_INTEGERS = ("position", "last", "string-length")
_COUNTS = {"exactly-one": (1, 1), "zero-or-one": (0, 1), "one-or-more": (1, math.inf)}


def lower_query_call(call: Call, scope: QueryScope) -> Meaning:
    if (declared := scope.functions(call, scope)) is not None:
        return declared
    if is_document(call):
        return lower_document(call, scope)
    call = replace(call, name=call.name.removeprefix("fn:"))
    name = call.name
    is_rule = name not in SIGNATURES | CORE and any(name == known for known, _ in scope.rules)
    if name[0] in CONNECTIVE_SIGNS:
        return lower_call(call, scope, lambda argument, _: _operand(scope.meaning(argument)))
    if name in OPERATORS:
        return lower_operator(call, scope)
    if name in TOTALS and call.arguments and (priced := amounts_in(call.arguments[0])):
        each = Variable("<each>", call.span)
        binding = s.Binding(s.Typed(each.name, None, call.span), priced, iterates=True)
        amounts = s.Flwor((binding,), Call("amount", (each,), call.span), call.span)
        call = replace(call, arguments=(amounts, *call.arguments[1:]))  # type: ignore[arg-type]
    if not is_rule and (own := _own(name)):
        return _remembered(own(Site(call, scope, lambda *_: scope.context()), scope), scope)
    if not (is_rule or name in SIGNATURES | CORE | LATER | GRADED):
        known = [*SIGNATURES, *CORE, *LATER, *GRADED, *LIBRARY, *_OWN, *_COUNTS, "doc"]
        advice = suggestion(name, [*known, *(f"xs:{each}" for each in TYPES)])
        raise refusal(f"the function {name}()", scope.source, call.span, advice)
    if name in ("position", "last") and not scope.in_condition:
        raise refusal(f"{name}() outside […]", scope.source, call.span, "; use for $x at $i in …")
    if name == "id" and not scope.in_condition:
        scope.documents.root()
    value = lower_call(call, scope, lambda argument, _: _argument(call, argument, scope))
    return _integer(value) if name in _GIVE_INTEGERS else value


def _argument(call: Call, argument: Expression, scope: QueryScope) -> Lowered:
    """An argument of one of XPath's functions."""
    meaning, name, span = scope.meaning(argument), call.name, argument.span
    if name in _TAKE_CONDITIONS:
        return scope.truth(meaning, span)
    takes_one = name in SIGNATURES | CORE | LATER and name not in _TAKE_SEVERAL
    if scope.strict and takes_one and isinstance(meaning, Items | Nodes) and not meaning.single:
        meaning = only(as_items(meaning), f"{name}()", span)
    takes_number = name in ("substring", "close") and argument is not call.arguments[0]
    if (
        isinstance(meaning, Items)
        and meaning.kind == "number"
        and (takes_number or name == "degree")
    ):
        return as_scalar(meaning)
    if isinstance(meaning, Items) and name in _TAKE_NODES:
        return scope.on_a_path(meaning, span).as_nodes(span)
    return scope.as_xpath(meaning, span)


def _operand(meaning: Meaning) -> Lowered:
    if not isinstance(meaning, Items):
        return meaning
    return as_scalar(meaning) if meaning.kind == "number" else as_truth(meaning)


def _integer(value: Lowered) -> Items:
    assert isinstance(value, Scalar)
    return Items(struct("value", "decimal", value.term), value.uses, "number", single=True)


def _remembered(meaning: Meaning, scope: QueryScope) -> Meaning:
    """What a loop would work out again and again, worked out when it is first needed."""
    is_repeated = scope.in_loop or scope.in_condition
    if not (isinstance(meaning, Items) and is_repeated) or meaning.uses & CHANGING:
        return meaning
    if Use.NEW_NODES in meaning.uses and meaning.kind in ("node", "any"):
        return meaning  # Each turn makes nodes of its own.
    return replace(meaning, term=struct("once", struct("memory", "empty"), meaning.term))


def _own(name: str) -> Callable[[Site, QueryScope], Meaning] | None:
    if name.startswith("xs:") and name[3:] in TYPES:
        return _cast
    return _from_library if name in LIBRARY else _counted if name in _COUNTS else _OWN.get(name)


def _only_argument(site: Site, scope: QueryScope, least: int = 1) -> Items:
    site.check_count(least, 1)
    return (
        scope.items(*site.call.arguments)
        if site.call.arguments
        else scope.item or as_items(scope.context())
    )


def _from_library(site: Site, scope: QueryScope) -> Meaning:
    name, span, function = site.call.name, site.call.span, LIBRARY[site.call.name]
    parameters = [parameter.rstrip("?") for parameter in function.parameters]
    site.check_count(len(parameters) - function.signature.count("?"), len(parameters))
    arguments = []
    for parameter, written in zip(parameters, site.call.arguments, strict=False):
        is_set = name in ("<intersect>", "<except>")
        items = as_items(scope.nodes(written)) if is_set else scope.items(written)
        items = items if parameter in ("items", "trees") else items.atomised()
        takes_one = scope.strict and parameter in ("value", "number", "string")
        arguments.append(only(items, f"{name}()", written.span) if takes_one else items)
    result = computed(name, span, *arguments, kind=function.result)
    if function.result != "any":
        return result
    passed = [each for each, kind in zip(arguments, parameters, strict=False) if kind[-1] == "s"]
    return replace(
        concatenated(passed), term=result.term, uses=result.uses, made=False, single=False
    )


def _cast(site: Site, scope: QueryScope) -> Items:
    name, span = site.call.name, site.call.span
    scope.check_type(name, span)
    value = only(_only_argument(site, scope).atomised(), f"{name}()", span)
    return computed(name, span, value, kind=declared_kind(name[3:]))


def _castable(site: Site, scope: QueryScope) -> Items:
    value, target = site.call.arguments
    scope.check_type(str(constant_of(scope.value(target))).removesuffix("?"), site.call.span)
    return computed(
        "<castable>",
        site.call.span,
        scope.items(value).atomised(),
        scope.items(target),
        kind="boolean",
    )


def _counted(site: Site, scope: QueryScope) -> Items:
    least, most = _COUNTS[name := site.call.name]
    return _only_argument(site, scope).counted(least, most, f"{name}()", site.call.span)


def _count(site: Site, scope: QueryScope) -> Items:
    items = _only_argument(site, scope)
    return _integer(Scalar("number", struct("count", items.term), items.uses))


def _number(site: Site, scope: QueryScope) -> Items:
    return computed(
        "<double>", site.call.span, _only_argument(site, scope, 0).atomised(), kind="number"
    )


def _root(site: Site, scope: QueryScope) -> Nodes:
    nodes = _only_argument(site, scope, 0).as_nodes(site.call.span)
    return replace(
        nodes, steps=(*nodes.steps, "root"), names=None, distinct=nodes.distinct and nodes.single
    )


_OWN: dict[str, Callable[[Site, QueryScope], Meaning]] = {
    "count": _count,
    "number": _number,
    "root": _root,
    "data": lambda site, scope: _only_argument(site, scope, 0).atomised(),
    "exists": lambda site, scope: best_of(struct("test", "present"), _only_argument(site, scope)),
    "empty": lambda site, scope: negated(
        best_of(struct("test", "present"), _only_argument(site, scope))
    ),
    "<castable>": _castable,
}
