"""From recorded steps to the `Proof` of one answer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fuzzylp.answers import Answer, with_floats
from fuzzylp.errors import LimitError
from fuzzylp.output.proofs import Proof
from fuzzylp.proofs.recording import Recording
from fuzzylp.proofs.search import Way
from fuzzylp.proofs.steps import Step
from fuzzylp.support.degrees import format_degree
from fuzzylp.syntax.printer import compact_formula, print_formula
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Control,
    Degree,
    Formula,
    Guarded,
    variables,
    with_parts,
)
from fuzzylp.terms import Struct, Term, Var

_MOST_DEPTH = 2000


class ProofBuilder:
    """Each method adds to `parts`, and gives a formula of nothing but degrees and connectives."""

    def __init__(self, recording: Recording, chosen: Mapping[int, list[Way]]) -> None:
        self._recording, self._chosen = recording, chosen
        self._lattice = recording.variants.checked.lattice
        self._shown: set[int] = set()
        self._around: set[int] = set()
        self._depth = 0

    def step(self, step: Step, parts: list[Proof], degree: Term | None = None) -> Formula:
        if not step.is_named:
            return self._body(step.clause.body, step, parts)
        if self._depth == _MOST_DEPTH:
            raise LimitError(f"a proof is deeper than the limit of {_MOST_DEPTH:,} rules")
        own: list[Proof] = []
        self._depth += 1
        body, head = self._body(step.clause.body, step, own), step.filled_in(step.clause.head)
        self._depth -= 1
        degree = self._value(body) if degree is None else degree
        stated, place = step.origin()
        details: dict[str, Any] = {"file": place.file, "line": place.line} if place else {}
        if isinstance(body, Connective):
            details["formula"] = with_floats(print_formula(body), format_degree)
        if stated and isinstance(head, Atom) and _only_resembles(stated, head):
            details["note"] = f"similar to {compact_formula(stated)}"
        parts.append(_proof(head, degree, own, **details))
        return Degree(degree)

    def node(self, node: int, degree: Term, parts: list[Proof]) -> Formula:
        """A proof that rests on others is given in full only where it first stands."""
        ways = self._chosen[node]
        first, own, note = ways[0].step, list[Proof](), "the supremum of its parts"
        if first.is_named and node in self._shown and any(way.step.calls for way in ways):
            note = "the limit of a cycle" if node in self._around else "proved above"
        else:
            self._shown.add(node)
            self._around.add(node)
            bodies = [self.step(way.step, own, way.degree) for way in ways]
            self._around.discard(node)
            if len(ways) == 1 or not first.is_named:
                parts += own
                return bodies[0] if len(ways) == 1 else Degree(degree)
        parts.append(_proof(first.filled_in(first.clause.head), degree, own, note=note))
        return Degree(degree)

    def _body(self, formula: Formula, step: Step, parts: list[Proof]) -> Formula:
        slot, own, note = step.slots[id(formula)], list[Proof](), None
        match slot, formula:
            case Struct("malp_step"), _:
                return self.step(Step(self._recording, slot), parts)
            case Struct("malp_node", (int(node), degree)), _ if self._chosen[node]:
                return self.node(node, degree, parts)
            case Struct("malp_whole", (degree,)), _:
                slot = degree
            case Var(), Control("->", (condition, then)) if step.ran(then):
                self._body(condition, step, parts)
                return self._body(then, step, parts)
            case int() | Var(), Control(";", branches) if step.ran(formula):
                return self._body(next(filter(step.ran, branches)), step, parts)
            case Var() | Struct("malp_node"), _:
                slot, note = self._lattice.bottom, "taken as bottom"
            case _, Connective():
                return with_parts(formula, lambda part: self._body(part, step, parts))
            case _, Guarded(formula=inner):
                return self._body(inner, step, parts)
            case _, Degree():
                return Degree(slot)
            case _, Control(goals=goals):
                for goal in filter(step.ran, goals):
                    self._body(goal, step, own)
        parts.append(_proof(step.filled_in(formula), slot, own, note=note))
        return Degree(slot)

    def _value(self, formula: Formula) -> Term:
        if isinstance(formula, Connective):
            operands = [self._value(each) for each in formula.operands]
            return self._lattice.apply(formula.operator, *operands)
        assert isinstance(formula, Degree)
        return formula.value


def _proof(goal: Formula, degree: Term, parts: list[Proof], **details: Any) -> Proof:
    answer = Answer(degree, {}, [compact_formula(Degree(degree))])
    written, portable = answer.written_degree, answer.portable_degree
    return Proof(compact_formula(goal), degree, written, portable, tuple(parts), **details)


def _only_resembles(stated: Atom, called: Atom) -> bool:
    pairs = zip((stated.name, *stated.args), (called.name, *called.args), strict=True)
    return any(own != other and not variables(own) for own, other in pairs)
