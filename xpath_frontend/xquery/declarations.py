"""What a query declares before its body: namespaces, variables and functions."""

from dataclasses import replace

from fuzzylp.terms import Term, Var, struct
from xpath_frontend.xpath.lowered import Use, Uses
from xpath_frontend.xpath.site import Site
from xpath_frontend.xpath.syntax import Call
from xpath_frontend.xquery import syntax as s
from xpath_frontend.xquery.items import Items, as_items
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.variables import (
    bind_settled,
    changing_with,
    conforming,
    held,
    variables_of,
)

_Key = tuple[str, int]


class Declarations:
    """A function's body is lowered when it is first called, and sees the variables so far."""

    def __init__(self, query: s.Query, scope: QueryScope) -> None:
        namespaces = dict(each for each in query.declarations if isinstance(each, s.Namespace))
        self.scope = replace(
            scope, functions=self._call, namespaces={**scope.namespaces, **namespaces}
        )
        self._written: dict[_Key, s.Function] = {}
        # The parameters and the body of each; until that is known, the worst that it may be.
        self._lowered: dict[_Key, tuple[list[Term], Items]] = {}
        for each in query.declarations:
            if isinstance(each, s.Function):
                key = each.name, len(each.parameters)
                if self._written.setdefault(key, each) is not each:
                    raise scope.source.error(f"{each.name}() is declared twice", each.span)
        for each in query.declarations:
            if isinstance(each, s.Global):
                self._declare(each)

    def _declare(self, declared: s.Global) -> None:
        scope, (name, written_type, span) = self.scope, declared.variable
        if declared.is_external and name in scope.bindings:
            value = scope.bindings[name]
        elif declared.value is not None:
            value = scope.meaning(declared.value)
        else:
            raise scope.source.error(f"${name} is external; give it with --var {name}=VALUE", span)
        value = conforming(value, written_type, f"${name}", span, scope)
        clauses, meaning = bind_settled(value, scope)
        scope.prelude.clauses += clauses
        self.scope = scope.binding(name, meaning)

    def _call(self, call: Call, scope: QueryScope) -> Items | None:
        key = call.name, len(call.arguments)
        if key not in self._written:
            if arities := [arity for name, arity in self._written if name == call.name]:
                Site(call, scope, lambda *_: scope.context()).check_count(arities[0], arities[0])
            return None
        arguments = [
            as_items(
                conforming(scope.meaning(given), each.type, f"${each.name}", given.span, scope)
            ).settled()
            for each, given in zip(self._written[key].parameters, call.arguments, strict=True)
        ]
        body = self._body(key)
        number = list(self._written).index(key) + 1
        term = struct("call", number, call.name, [argument.term for argument in arguments])
        crisp = body.crisp and all(argument.crisp for argument in arguments)
        return replace(
            body, term=term, uses=body.uses.union(*(a.uses for a in arguments)), crisp=crisp
        )

    def _body(self, key: _Key) -> Items:
        if key not in self._lowered:
            function, scope = self._written[key], replace(self.scope, in_loop=True, is_guarded=True)
            # A call of itself depends on this variable, so that nothing works it out ahead.
            itself = scope.prelude.variable()
            unknown = Items(
                "none", changing_with(itself), "any", None, made=True, shows_degrees=True
            )
            self._lowered[key] = [], self._typed(unknown, function.type, function)
            parameters: list[Term] = []
            for each in function.parameters:
                parameters.append(variable := Var(f"{itself.name}_{len(parameters)}"))
                value = self._typed(
                    replace(unknown, made=False, shows_degrees=False), each.type, function
                )
                scope = scope.binding(each.name, held(value, variable, changing_with(itself)))
            body = self._typed(scope.items(function.body), function.type, function)
            uses = body.uses - {itself}
            uses = uses if variables_of(uses) else uses - {Use.VARIABLE}
            self._lowered[key] = parameters, replace(body, uses=uses)
        return self._lowered[key][1]

    def _typed(self, items: Items, written: str | None, function: s.Function) -> Items:
        return as_items(conforming(items, written, f"{function.name}()", function.span, self.scope))

    def functions(self) -> tuple[list[Term], Uses]:
        """Each as `Parameters-Body`, and all that they depend on."""
        uses = frozenset().union(*(self._body(key).uses for key in self._written))
        lowered = map(self._lowered.__getitem__, self._written)
        return [struct("-", parameters, body.term) for parameters, body in lowered], uses
