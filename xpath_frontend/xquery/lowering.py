"""A case for each construct that fuzzy XQuery adds to XPath, or gives another meaning."""

from dataclasses import replace

from fuzzylp.errors import suggestion
from fuzzylp.terms import struct
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.functions import CORE, SIGNATURES
from xpath_frontend.xpath.graded import GRADED
from xpath_frontend.xpath.lowered import Scalar
from xpath_frontend.xquery import conditions
from xpath_frontend.xquery import syntax as s
from xpath_frontend.xquery.constructors import lower_element
from xpath_frontend.xquery.flwor import lower_flwor
from xpath_frontend.xquery.items import Meaning, as_items, concatenated
from xpath_frontend.xquery.paths import is_document, lower_document, lower_query_path
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.unsupported import refusal
from xpath_frontend.xquery.variables import hoisted

_FUNCTIONS = (*SIGNATURES, *CORE, *GRADED, "doc", "document")
_INSTEAD = {
    "data": "string(…)",
    "exists": "the path itself",
    "empty": "not(…)",
    "avg": "sum(…) div count(…)",
}


def extension(expression: s.Expression, scope: QueryScope) -> Meaning | None:
    match expression:
        case s.Flwor():
            return hoisted(lower_flwor(expression, scope), scope)
        case s.Element():
            return lower_element(expression, scope)
        case s.Sequence(members):
            return concatenated([as_items(scope.meaning(member)) for member in members])
        case s.Priority():
            return conditions.lower_priority(expression, scope)
        case xpath.Group(inner):
            return scope.meaning(inner)
        case xpath.Variable():
            return _variable(expression, scope)
        case xpath.Path():
            return hoisted(lower_query_path(expression, scope), scope)
        case xpath.Call():
            return _call(expression, scope)
        case xpath.Connection("and" | "or") if not scope.in_path:
            return conditions.lower_connection(expression, scope)
        case xpath.Comparison() if scope.in_where and not conditions.has_constant(expression):
            return conditions.lower_comparison(expression, scope).condition
    return None


def _variable(variable: xpath.Variable, scope: QueryScope) -> Meaning:
    if variable.name in scope.bindings:
        return scope.bindings[variable.name]
    written = [f"${name}" for name in scope.bindings if not name.startswith("<")]
    advice = suggestion(f"${variable.name}", written) or "; bind it with for, let or --var"
    raise scope.source.error(f"unknown variable ${variable.name}{advice}", variable.span)


def _call(call: xpath.Call, scope: QueryScope) -> Meaning | None:
    name = call.name.removeprefix("fn:")
    if is_document(call):
        return lower_document(call, scope)
    if name not in _FUNCTIONS:
        alike = [known for known in _FUNCTIONS if known[0] == name[0].lower()]
        advice = f"; use {_INSTEAD[name]}" if name in _INSTEAD else suggestion(name.lower(), alike)
        raise refusal(f"the function {call.name}()", scope.source, call.span, advice)
    if name in ("count", "sum") and len(call.arguments) == 1:
        return hoisted(_total(name, call.arguments[0], scope), scope)
    if name == "id" and not scope.in_condition:
        scope.documents.root()
    return None if name == call.name else scope.meaning(replace(call, name=name))


def _total(function: str, argument: xpath.Expression, scope: QueryScope) -> Scalar:
    """`count` and `sum` see every item of a sequence, repeats included."""
    items = as_items(scope.meaning(argument))
    if function == "sum" and items.kind == "other":
        raise scope.source.error("sum() takes nodes or numbers", argument.span)
    uses = items.as_nodes().content() if function == "sum" else items.uses
    return Scalar("number", struct(function, items.term), uses)
