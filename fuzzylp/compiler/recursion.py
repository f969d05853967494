"""Which predicates are recursive, and in what way."""

from collections.abc import Iterator, Mapping

from fuzzylp.compiler.builtins import CALLS, CRISP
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


class Recursion:
    """`groups` gives each recursive predicate all those that both call it and are called by it."""

    def __init__(self, definitions: Mapping[Predicate, list[Clause]], laws: Laws) -> None:
        self._definitions = definitions
        self._laws = laws
        calls = {
            predicate: {callee for each in clauses for callee in self._callees(each.body)}
            for predicate, clauses in definitions.items()
        }
        reached = {predicate: _reachable(callees, calls) for predicate, callees in calls.items()}
        self.groups = {
            predicate: {other for other in others if predicate in reached[other]}
            for predicate, others in reached.items()
            if predicate in others
        }

    def accumulators(self) -> dict[Predicate, Operator]:
        """The conjunction by which a predicate should take the degree so far as an argument.

        That keeps a recursive call the last thing that its clause does.
        """
        found: dict[Predicate, Operator] = {}
        for predicate, group in self.groups.items():
            for clause in self._definitions[predicate]:
                for callee, operator in _last_calls(clause.body, None):
                    if operator and callee in group and self._laws.can_accumulate(operator):
                        found.setdefault(predicate, operator)
                        found.setdefault(callee, operator)
        return found

    def iterated_group(self, predicate: Predicate) -> Predicate | None:
        """A name for a predicate's group, if a derivation may call into it twice from one body.

        Where degrees are incomparable any body may, as it is called again until it is settled.
        """
        group = self.groups.get(predicate, set())
        bodies = (clause.body for member in group for clause in self._definitions[member])
        most = 1 if self._laws.is_chain else 0
        return min(group) if any(self._count(body, group) > most for body in bodies) else None

    def _count(self, formula: Formula, group: set[Predicate]) -> int:
        if isinstance(formula, Atom):
            return len(group.intersection(self._callees(formula))) + (formula.predicate in CALLS)
        counts = [self._count(part, group) for part in parts(formula)]
        is_choice = isinstance(formula, Control) and formula.name == ";"
        is_conditional = any(
            isinstance(each, Control) and each.name == "->" for each in parts(formula)
        )
        return max(counts) if is_choice and not is_conditional else sum(counts)

    def _callees(self, formula: Formula) -> Iterator[Predicate]:
        for part in walk(formula):
            if isinstance(part, Atom) and part.predicate in self._definitions:
                yield part.predicate
            elif isinstance(part, Atom) and part.predicate in CALLS:
                yield from self._definitions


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
    """Whether a formula's degree is top whenever it has one."""
    match formula:
        case Atom():
            return formula.predicate in CRISP
        case Control("on" | "truth_degree" | "\\+") | Escape():
            return True
        case Connective(Operator("&")) | Control(";" | "->") | Guarded():
            return all(map(_is_top, parts(formula)))
    return False


def _reachable(start: set[Predicate], calls: Mapping[Predicate, set[Predicate]]) -> set[Predicate]:
    reached: set[Predicate] = set()
    frontier = start
    while frontier:
        reached |= frontier
        frontier = {callee for each in frontier for callee in calls[each]} - reached
    return reached
