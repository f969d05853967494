"""A case for each construct that fuzzy XQuery adds to XPath, or gives another meaning."""

from dataclasses import replace
from fractions import Fraction

from fuzzylp.errors import suggestion
from fuzzylp.terms import struct
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.lowering import united
from xpath_frontend.xquery import conditions
from xpath_frontend.xquery import syntax as s
from xpath_frontend.xquery.calls import lower_query_call
from xpath_frontend.xquery.constructors import lower_constructor
from xpath_frontend.xquery.flwor import lower_flwor, lower_some
from xpath_frontend.xquery.items import Items, Meaning, concatenated, one
from xpath_frontend.xquery.operators import lower_arithmetic, lower_negation
from xpath_frontend.xquery.paths import lower_query_path
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.variables import hoisted

# A float holds a literal of up to this many characters exactly enough to get it back.
_SHORT_LITERAL = 15


def extension(expression: s.Expression, scope: QueryScope) -> Meaning | None:
    match expression:
        case s.Flwor():
            return hoisted(lower_flwor(expression, scope), scope)
        case s.Some():
            return lower_some(expression, scope)
        case s.Conditional():
            return _conditional(expression, scope)
        case s.Constructor():
            return lower_constructor(expression, scope)
        case s.Sequence((inner,)) | xpath.Group(inner):
            return scope.meaning(inner)
        case s.Sequence(members):
            return concatenated(list(map(scope.items, members)))
        case s.Priority():
            return conditions.lower_priority(expression, scope)
        case xpath.Governed(settings, inner):
            return scope.under(settings).meaning(inner)
        case xpath.Literal(float(number), span):
            return _number(number, scope.source.at(span))
        case xpath.Variable():
            return _variable(expression, scope)
        case xpath.Path():
            return hoisted(lower_query_path(expression, scope), scope)
        case xpath.Union(left, right):
            return united(scope.nodes(left), scope.nodes(right))
        case xpath.Call():
            return lower_query_call(expression, scope)
        case xpath.Connection():
            return conditions.lower_connection(expression, scope)
        case xpath.Comparison():
            return conditions.lower_comparison(expression, scope).condition
        case xpath.Arithmetic():
            return lower_arithmetic(expression, scope)
        case xpath.Negation():
            return lower_negation(expression, scope)
    return None


def _number(number: float, written: str) -> Items | None:
    if "e" in written.lower():
        return one("double", number)
    return one("decimal", Fraction(written[:4000])) if len(written) > _SHORT_LITERAL else None


def _variable(variable: xpath.Variable, scope: QueryScope) -> Meaning:
    if variable.name in scope.bindings:
        return scope.bindings[variable.name]
    written = [f"${name}" for name in scope.bindings if not name.startswith("<")]
    advice = suggestion(f"${variable.name}", written) or "; bind it with for, let or --var"
    raise scope.source.error(f"unknown variable ${variable.name}{advice}", variable.span)


def _conditional(conditional: s.Conditional, scope: QueryScope) -> Items:
    scope = scope.deeper(conditional.span)
    test, scope = scope.condition(conditional.condition), replace(scope, is_guarded=True)
    branches = [scope.items(conditional.then), scope.items(conditional.otherwise)]
    either = concatenated(branches)
    term = struct("if", test.term, *(branch.term for branch in branches))
    single = all(branch.single for branch in branches) and test.crisp
    return replace(
        either,
        term=term,
        uses=either.uses | test.uses,
        crisp=either.crisp and test.crisp,
        single=single,
    )
