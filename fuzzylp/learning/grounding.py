"""The instances of rules that some goals depend on, whatever values the unknowns take.

They are a proof's steps, but found with every connective over an unknown taken as top. A formula
that no unknown reaches keeps its real degree, in its slot.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fuzzylp.bridge import engine
from fuzzylp.compiler.emitter import Context, Steps, Value
from fuzzylp.compiler.recursion import components
from fuzzylp.compiler.variants import Variant
from fuzzylp.errors import InputError
from fuzzylp.learning.unknowns import RealUnknowns
from fuzzylp.proofs.recording import LeastModelRecorder, Recording
from fuzzylp.proofs.search import Search
from fuzzylp.runtime.loaded import Runtime
from fuzzylp.syntax.tree import Atom, Connective, Control, Formula, Predicate, Span, parts, walk
from fuzzylp.terms import Term, Var, struct


@dataclass(frozen=True)
class Block:
    """The instances of one clause: the node of each, and a column for each slot, by identity.

    The slots of `calls` hold nodes. That of a set holds the value whose membership is asked.
    """

    body: Formula
    heads: NDArray[np.intp]
    columns: dict[int, NDArray[np.float64]]
    calls: dict[int, str]


class Grounding(Recording):
    """`layers` come after those that they read, and say whether they read themselves."""

    def __init__(self, runtime: Runtime, unknowns: RealUnknowns, goals: list[Formula]) -> None:
        super().__init__(runtime)
        self.sets, self.stand_ins = unknowns.sets, {each.stand_in: each for each in unknowns.found}
        # For each clause, the predicate that each part calls.
        self.calls: dict[int, dict[int, str]] = defaultdict(dict)
        self._varying: set[Predicate] = set()
        while more := set(self._newly_varying()):
            self._varying |= more
        calls = engine.as_term(self.of_goals(goals))
        engine.use("tuning/instances")
        self.goals, self.size, rows, hidden = Search(self).ask(
            "instances", len(self.stand_ins), calls, module="tuning_instances"
        )
        for number in hidden:
            raise refusal(unknowns.found[number - 1].spans[0], "call, or a goal in a variable")
        blocks = defaultdict(list)
        for number, table in rows:
            clause, name, _ = self.clauses[number]
            heads, *columns = np.array(table, float).T.copy()
            slots = dict(zip(map(id, walk(clause.body)), columns, strict=True))
            blocks[name].append(Block(clause.body, heads.astype(int), slots, self.calls[number]))
        graph: dict[str, set[str]] = {}
        for number, (_, name, _) in enumerate(self.clauses):
            graph.setdefault(name, set()).update(self.calls[number].values())
        self.layers = [
            (found, any(graph[name] & group for name in group))
            for group in components(graph)
            if (found := [block for name in sorted(group) for block in blocks[name]])
        ]

    def varies(self, formula: Formula) -> bool:
        """Whether its degree may depend on an unknown."""
        return any(
            part.operator in self.stand_ins
            if isinstance(part, Connective)
            else isinstance(part, Atom) and part.predicate in self._varying
            for part in walk(formula)
        )

    def recorder(self, number: int, variant: Variant) -> _Recorder:
        return _Recorder(self, number)

    def _newly_varying(self) -> Iterator[Predicate]:
        for predicate, clauses in self.variants.clauses.items():
            if predicate not in self._varying and any(self.varies(each.body) for each in clauses):
                yield predicate


def refusal(span: Span, obstacle: str) -> InputError:
    message = f"learn cannot follow an unknown through {obstacle}"
    return span.problem(f"{message}; `fuzzylp tune` can try the lattice's members there")


class _Recorder(LeastModelRecorder):
    recording: Grounding

    def formula(self, formula: Formula, context: Context, steps: Steps) -> Value:
        if not self.recording.varies(formula):
            with self.muted():
                value = self.emit.evaluated(super().formula(formula, context, steps), steps)
            steps += self.filled(formula, value)
            return value
        if isinstance(formula, Control) and formula.name != ";":
            raise refusal(formula.span, str(formula.predicate))
        if isinstance(formula, Atom) and id(formula) in self._before_cut:
            raise refusal(formula.span, "a goal before a cut")
        if parts(formula) and (found := self.recording.sets.get(formula.span)):
            steps.append(struct("is", number := self.emit.fresh(), found.value))
            steps += self.filled(formula, number)
        return super().formula(formula, context, steps)

    def called(self, atom: Atom, name: str, variant: Variant, degree: Var, steps: Steps) -> Term:
        if self.recording.varies(atom):
            name = self.recording.of_predicate(atom.predicate, variant)
        return super().called(atom, name, variant, degree, steps)

    def operand(self, connective: Connective, position: int, pruned: bool, steps: Steps) -> Value:
        operand = connective.operands[position]
        if isinstance(operand, Connective) and not operand.operands:  # An unknown needs no search.
            return self.formula(operand, Context(), steps)
        return super().operand(connective, position, pruned, steps)

    def applied(self, connective: Connective, operands: list[Value], steps: Steps) -> Value:
        if self.recording.varies(connective):
            return self.lattice.top
        return super().applied(connective, operands, steps)

    def answers(self, control: Control, formula: Formula) -> tuple[list[Term], Term]:
        if self.recording.varies(formula):
            raise refusal(formula.span, "the condition of ->")
        with self.muted():
            return super().answers(control, formula)

    def asked(self, formula: Formula, call: Atom, goals: list[Term], degree: Term) -> list[Term]:
        if not self.recording.varies(formula):
            return [*goals, *self.filled(formula, degree)]
        self.recording.calls[self._number][id(formula)] = call.name
        return super().asked(formula, call, goals, degree)
