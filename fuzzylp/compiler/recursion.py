"""Finding the recursions that a conjunction keeps from being last calls."""

from collections.abc import Iterator, Mapping

from fuzzylp.compiler.builtins import CRISP
from fuzzylp.compiler.clauses import Clause
from fuzzylp.compiler.laws import Laws
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Control,
    Escape,
    Formula,
    Guarded,
    Operator,
    Predicate,
    parts,
    walk,
)

Definitions = Mapping[Predicate, list[Clause]]


def accumulators(definitions: Definitions, laws: Laws) -> dict[Predicate, Operator]:
    """The conjunction by which each predicate should take the degree so far as an argument."""
    calls = _call_graph(definitions)
    found: dict[Predicate, Operator] = {}
    for predicate, clauses in definitions.items():
        for clause in clauses:
            for callee, operator in _last_calls(clause.body, None):
                is_recursive = operator and predicate in _reachable(callee, calls)
                if operator and is_recursive and laws.can_accumulate(operator):
                    found.setdefault(predicate, operator)
                    found.setdefault(callee, operator)
    return found


def is_recursive(definitions: Definitions) -> bool:
    calls = _call_graph(definitions)
    return any(caller in _reachable(callee, calls) for caller in calls for callee in calls[caller])


def _call_graph(definitions: Definitions) -> dict[Predicate, set[Predicate]]:
    return {
        predicate: {
            part.predicate for each in clauses for part in walk(each.body) if isinstance(part, Atom)
        }
        for predicate, clauses in definitions.items()
    }


def _last_calls(
    formula: Formula, pending: Operator | None
) -> Iterator[tuple[Predicate, Operator | None]]:
    """The atoms that end a body, each with the one conjunction that is still to be applied."""
    match formula:
        case Atom():
            yield formula.predicate, pending
        case Connective(operator, (left, right)) if operator.sign == "&":
            if _is_top(left):
                yield from _last_calls(right, pending)
            elif pending in (None, operator):
                yield from _last_calls(right, operator)
        case Guarded(_, inner, True):
            yield from _last_calls(inner, pending)
        case Control(";", branches):
            for branch in branches:
                is_conditional = isinstance(branch, Control) and branch.name == "->"
                yield from _last_calls(parts(branch)[1] if is_conditional else branch, pending)


def _is_top(formula: Formula) -> bool:
    return isinstance(formula, Escape) or (isinstance(formula, Atom) and formula.predicate in CRISP)


def _reachable(start: Predicate, calls: Mapping[Predicate, set[Predicate]]) -> set[Predicate]:
    reached: set[Predicate] = set()
    frontier = {start}
    while frontier:
        reached |= frontier
        frontier = {callee for each in frontier for callee in calls.get(each, ())} - reached
    return reached
