"""The order in which a FLWOR expression's clauses and tests run, and which use an index."""

from fuzzylp.terms import Var
from xpath_frontend.xpath.lowered import Nodes
from xpath_frontend.xquery.conditions import Conjunct
from xpath_frontend.xquery.joins import is_probe, looked_up
from xpath_frontend.xquery.scope import Clause, QueryScope
from xpath_frontend.xquery.variables import bind_each, variables_of


def plan(
    clauses: list[Clause], searched: dict[Var, Nodes], tests: list[Conjunct], scope: QueryScope
) -> list[Clause]:
    return _interleaved(_joined(clauses, searched, tests, scope), tests)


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
