"""Replacing calls of a lattice's predicates by their bodies, where those are simple."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

from fuzzylp.compiler.goals import COMPARISONS, conjuncts, first_solution
from fuzzylp.lattice import Lattice
from fuzzylp.plain_prolog.source import functor
from fuzzylp.syntax.substitution import substituted
from fuzzylp.syntax.tree import Predicate, variables
from fuzzylp.terms import Struct, Term, Var

_PRIMITIVES = {
    *((name, 2) for name in (*COMPARISONS, "is", "=", "==", "\\==", "\\=")),
    *((name, 1) for name in ("number", "float", "integer", "atom", "nonvar")),
    *((name, 0) for name in ("true", "fail", "false")),
}
_CONTROL = {(",", 2), (";", 2), ("->", 2), ("\\+", 1)}


@dataclass(frozen=True)
class Template:
    """The only clause of a predicate, with a body of nothing but tests and arithmetic."""

    parameters: tuple[Var, ...]
    body: Term

    def applied(self, arguments: Sequence[Term], fresh: Callable[[], Var]) -> Term:
        values: dict[Var, Term] = dict(zip(self.parameters, arguments, strict=True))
        for variable in variables(self.body):
            if variable not in values:
                values[variable] = fresh()
        return substituted(self.body, values)

    @property
    def is_deterministic(self) -> bool:
        return _is_deterministic(self.body)

    @property
    def expression(self) -> Term | None:
        """The last parameter as one arithmetic expression of the others, if it is that."""
        values: dict[Var, Term] = {parameter: parameter for parameter in self.parameters[:-1]}
        for goal in conjuncts(self.body):
            match goal:
                case Struct("is", (Var() as name, value)) if name not in values and all(
                    variable in values for variable in variables(value)
                ):
                    values[name] = substituted(value, values)
                case _:
                    return None
        return values.get(self.parameters[-1])


class Inliner:
    def __init__(self, lattice: Lattice) -> None:
        self._clauses: dict[Predicate, list[tuple[Term, Term] | None]] = defaultdict(list)
        for sentence in lattice.sentences:
            for predicate in sentence.defined if sentence.directive is None else ():
                self._clauses[predicate].append(sentence.clause)
        self._templates: dict[Predicate, Template | None] = {}
        self._locals = (Var(f"Local{number}") for number in count())

    def template(self, predicate: Predicate) -> Template | None:
        if predicate not in self._templates:
            self._templates[predicate] = None  # A recursive predicate finds this.
            self._templates[predicate] = self._made(predicate)
        return self._templates[predicate]

    def call(self, goal: Struct, fresh: Callable[[], Var], *, inline: bool) -> Term:
        """A goal for the first solution of one of the lattice's predicates."""
        template = self.template(Predicate(goal.name, len(goal.args)))
        body = template.applied(goal.args, fresh) if template and inline else goal
        return body if template and template.is_deterministic else first_solution([body])

    def _made(self, predicate: Predicate) -> Template | None:
        match self._clauses.get(predicate):
            case [(Struct(_, args), body)]:
                parameters = tuple(arg for arg in args if isinstance(arg, Var))
                if len(set(parameters)) == len(args) and (simple := self._simplified(body)):
                    return Template(parameters, simple)
        return None

    def _simplified(self, goal: Term) -> Term | None:
        predicate = functor(goal)
        if predicate in _PRIMITIVES:
            return goal
        if predicate is None or not isinstance(goal, Struct):
            return None
        if predicate in _CONTROL:
            parts = tuple(part for arg in goal.args if (part := self._simplified(arg)))
            return Struct(goal.name, parts) if len(parts) == len(goal.args) else None
        template = self.template(predicate)
        return template.applied(goal.args, lambda: next(self._locals)) if template else None


def _is_deterministic(goal: Term) -> bool:
    match goal:
        case Struct(";", (Struct("->", (_, first)), second)) | Struct(",", (first, second)):
            return _is_deterministic(first) and _is_deterministic(second)
        case Struct("->", (_, then)):
            return _is_deterministic(then)
    return functor(goal) != (";", 2)
