"""Lowering a FLWOR expression to a chain of clauses, a sort, and what each tuple returns."""

from dataclasses import replace

from fuzzylp.terms import Term, Var, struct
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.fuzzy_comparisons import labels_term
from xpath_frontend.xpath.lowered import (
    Condition,
    Nodes,
    Scalar,
    Use,
    Uses,
    as_number,
    as_string,
    uses_of,
)
from xpath_frontend.xquery.conditions import Conjunct, conjuncts
from xpath_frontend.xquery.items import Items, Meaning, as_items
from xpath_frontend.xquery.joins import is_probe, looked_up
from xpath_frontend.xquery.paths import is_document
from xpath_frontend.xquery.scope import Clause, QueryScope, chained
from xpath_frontend.xquery.syntax import Expression, Flwor, OrderKey
from xpath_frontend.xquery.unsupported import refusal
from xpath_frontend.xquery.variables import bind_all, bind_each, hoisted, variables_of


def lower_flwor(flwor: Flwor, scope: QueryScope, *, with_sources: bool = False) -> Items:
    """`with_sources` adds to each new result the nodes that `for` had bound."""
    scope = replace(scope.deeper(flwor.span), in_path=False, in_where=False)
    clauses, searched, scope = _bindings(flwor, scope)
    tests = conjuncts(flwor.where, replace(scope, in_where=True)) if flwor.where else []
    clauses = _interleaved(_joined(clauses, searched, tests, scope), tests)
    keys = [_order_key(key, scope) for key in flwor.order]
    result = as_items(scope.meaning(flwor.result))

    uses = uses_of(value for _, value in keys).union(result.uses, *(c.uses for c in clauses))
    if Use.POSITION in uses:
        raise refusal("position() or last() in a FLWOR expression", scope.source, flwor.span)
    returned = result.term
    if with_sources and result.kind != "node":
        nodes: list[Term] = [c.binds for c in clauses if c.name == "for_node" and c.binds]
        returned = struct("sourced", nodes, returned)
    # Ranking the tuples, rather than their items, keeps an inner `order by`.
    is_sorted = bool(keys) or result.sorted
    order = struct("order", [how for how, _ in keys], "tuples" if is_sorted else "items")
    values: list[Term] = [value.term for _, value in keys]
    term = struct("flwor", chained(clauses), flwor.threshold, values, order, returned)
    uses = _outside(uses, clauses)
    return replace(result, term=term, uses=uses, shows_degrees=True, sorted=is_sorted)


def _bindings(flwor: Flwor, scope: QueryScope) -> tuple[list[Clause], dict[Var, Nodes], QueryScope]:
    """The clauses; the steady nodes that a loop searches again and again; the scope after them."""
    clauses: list[Clause] = []
    searched: dict[Var, Nodes] = {}
    for binding in flwor.bindings:
        if binding.iterates:
            source, variable = _range_of(binding.source, scope), scope.prelude.variable()
            if scope.in_loop and scope.is_steady(source) and isinstance(source, Nodes):
                searched[variable] = source
            clause, meaning = bind_each(source, variable)
            added, scope = [clause], replace(scope, in_loop=True)
        else:
            added, meaning = bind_all(scope.meaning(binding.source), scope)
        clauses += added
        scope = scope.binding(binding.name, meaning)
    return clauses, searched, scope


def _range_of(source: Expression, scope: QueryScope) -> Meaning:
    """A bare `document(…)` ranges over the children of its top element."""
    if isinstance(source, xpath.Call) and is_document(source):
        any_child = xpath.Step("child", xpath.NameTest(None, None, source.span), (), source.span)
        source = xpath.Path(source, (), False, (any_child, any_child), source.span)
    return hoisted(scope.meaning(source), scope)


def _joined(
    clauses: list[Clause], searched: dict[Var, Nodes], tests: list[Conjunct], scope: QueryScope
) -> list[Clause]:
    """Where a test equates a `for` variable's text with one bound before, look it up."""
    pairs = [pair for test in tests if test.sides for pair in (test.sides, test.sides[::-1])]
    unbound = {clause.binds for clause in clauses}
    planned = []
    for clause in clauses:
        if (node := clause.binds) and node in searched:
            for key, probe in pairs:
                is_key = variables_of(key.uses) == {node}
                if is_key and is_probe(probe) and not variables_of(probe.uses) & unbound:
                    clause, _ = bind_each(looked_up(searched[node], node, key, probe, scope), node)
                    break
        unbound.discard(node)
        planned.append(clause)
    return planned


def _interleaved(clauses: list[Clause], tests: list[Conjunct]) -> list[Clause]:
    """Each test straight after the last clause that it depends on."""
    places = {clause.binds: place for place, clause in enumerate(clauses, 1)}
    slots: list[list[Clause]] = [[], *([clause] for clause in clauses)]
    for condition, _ in tests:
        place = max((places.get(each, 0) for each in variables_of(condition.uses)), default=0)
        slots[place].append(Clause("where", (condition.term,), condition.uses))
    return [clause for slot in slots for clause in slot]


def _order_key(key: OrderKey, scope: QueryScope) -> tuple[Term, Scalar]:
    """How `xquery/order.pl` is to sort by a key, and the key's value."""
    value = scope.value(key.key)
    reading: Term = struct("untyped", labels_term(scope)) if isinstance(value, Nodes) else "typed"
    direction = "descending" if key.descending else "ascending"
    how = struct("by", reading, direction, "greatest" if key.empty_greatest else "least")
    if isinstance(value, Nodes):
        return how, as_string(value)
    return how, as_number(value) if isinstance(value, Condition) else value


def _outside(uses: Uses, clauses: list[Clause]) -> Uses:
    """What a FLWOR expression depends on, its own variables aside."""
    uses -= {clause.binds for clause in clauses}
    return uses if variables_of(uses) else uses - {Use.VARIABLE}
