"""Which predicates are recursive, and in what way."""

import math
from collections.abc import Iterator, Mapping
from typing import TypeVar

from fuzzylp.compiler.builtins import CALLS, CRISP
from fuzzylp.compiler.clauses import Clause
from fuzzylp.compiler.dispatcher import DISPATCHER
from fuzzylp.compiler.laws import Laws
from fuzzylp.compiler.settings import Settings
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Control,
    Degree,
    Escape,
    Formula,
    Guarded,
    Operator,
    Predicate,
    parts,
    walk,
)
from fuzzylp.terms import Term, Var

Node = TypeVar("Node")


class Recursion:
    """`groups` gives each recursive predicate all those that both call it and are called by it."""

    def __init__(
        self, definitions: Mapping[Predicate, list[Clause]], laws: Laws, settings: Settings
    ) -> None:
        self._definitions = definitions
        self._laws = laws
        self._fading: dict[frozenset[Predicate], bool] = {}
        # The variables that may be goals, and so call anything, are known by their identity.
        self._goal_variables = {
            id(part)
            for clauses in definitions.values()
            for clause in (clauses if not settings.trust_degrees else ())
            for part in _goal_variables(clause)
        }
        calls = {
            predicate: {callee for each in clauses for callee in self.callees(each.body)}
            for predicate, clauses in definitions.items()
        }
        calls[DISPATCHER] = {DISPATCHER, *definitions}
        self.groups = {
            member: group
            for group in components(calls)
            for member in group
            if len(group) > 1 or member in calls[member]
        }

    def callees(self, formula: Formula) -> Iterator[Predicate]:
        return filter(None, map(self._callee, walk(formula)))

    def is_recursive(self, predicate: Predicate, formula: Formula) -> bool:
        """Whether a part of one of a predicate's bodies can lead back to it."""
        group = self.groups.get(predicate, frozenset())
        return predicate == DISPATCHER or not group.isdisjoint(self.callees(formula))

    def last_recursive_calls(self, clause: Clause) -> set[int]:
        """The identities of the atoms of a body after which a derivation recurses no more."""
        group, found = self.groups.get(clause.head.predicate, frozenset()), set()

        def recurses(formula: Formula, is_followed: bool) -> bool:
            if not is_followed:
                found.add(id(formula))
            if isinstance(formula, Control) and formula.name == ";":
                first, second = formula.goals
                return recurses(first, is_followed) | recurses(second, is_followed)
            for part in reversed(parts(formula)):
                is_followed = recurses(part, is_followed)
            return is_followed or self._callee(formula) in group

        recurses(clause.body, clause.head.predicate == DISPATCHER)
        return found

    def fades(self, predicate: Predicate) -> bool:
        """Whether it recurses, with no answer truer than a recursive call that it rests on."""
        group = self.groups.get(predicate, frozenset())

        def is_bounded(formula: Formula) -> bool:
            match formula:
                case Connective(operator, (_, _)) if self._laws.is_bounded(operator):
                    return all(map(is_bounded, parts(formula)))
                case Guarded() | Control(";"):
                    return all(map(is_bounded, parts(formula)))
            return isinstance(formula, Atom) or not self.is_recursive(predicate, formula)

        if group not in self._fading:
            self._fading[group] = DISPATCHER not in group and all(
                is_bounded(clause.body) for each in group for clause in self._definitions[each]
            )
        return bool(group) and self._fading[group]

    def accumulators(self) -> dict[Predicate, Operator]:
        """The conjunction by which a predicate should take the degree so far as an argument.

        That keeps a recursive call the last thing that its clause does.
        """
        found: dict[Predicate, Operator] = {}
        for predicate, group in self.groups.items():
            for clause in self._definitions.get(predicate, ()):
                for callee, operator in _last_calls(clause.body, None):
                    if operator and callee in group and self._laws.can_accumulate(operator):
                        found.setdefault(predicate, operator)
                        found.setdefault(callee, operator)
        return found

    def _callee(self, part: Formula) -> Predicate | None:
        if isinstance(part, Atom) and part.predicate in self._definitions:
            return part.predicate
        is_call = isinstance(part, Atom) and part.predicate in CALLS
        return DISPATCHER if is_call or id(part) in self._goal_variables else None


def _goal_variables(clause: Clause) -> Iterator[Degree]:
    """The variables that stand alone in a body, bar those that `on` or `is` give a value."""
    degrees: set[Term] = set(clause.degrees)
    for part in walk(clause.body):
        match part:
            case Control("on" | "truth_degree", _, (Var() as named,)) | Atom(
                "is", (Var() as named, _)
            ):
                degrees.add(named)
            case Degree(Var() as variable) if variable not in degrees:
                yield part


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


def components(calls: Mapping[Node, set[Node]]) -> list[frozenset[Node]]:
    """The strongly connected components of a graph, by Tarjan's algorithm: callees first."""
    found: list[frozenset[Node]] = []
    stack: list[Node] = []
    oldest: dict[Node, float] = {}

    def visit(predicate: Node) -> None:
        oldest[predicate] = depth = len(stack)
        stack.append(predicate)
        for callee in calls[predicate]:
            if callee not in oldest:
                visit(callee)
            oldest[predicate] = min(oldest[predicate], oldest[callee])
        if oldest[predicate] == depth:
            found.append(frozenset(stack[depth:]))
            oldest.update(dict.fromkeys(stack[depth:], math.inf))
            del stack[depth:]

    for predicate in calls:
        if predicate not in oldest:
            visit(predicate)
    return found
