"""The proofs of a program's answers."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from fuzzylp.answers import Answer
from fuzzylp.bridge import engine
from fuzzylp.compiler.checks import check_goal
from fuzzylp.compiler.clauses import has_cut
from fuzzylp.compiler.goals import conjunction
from fuzzylp.compiler.variants import Variant
from fuzzylp.limits import current_limits, deep_recursion, limited_as
from fuzzylp.output.proofs import Proof
from fuzzylp.proofs.building import ProofBuilder
from fuzzylp.proofs.recording import Recording
from fuzzylp.proofs.search import Search
from fuzzylp.proofs.steps import Step
from fuzzylp.runtime.loaded import Runtime
from fuzzylp.syntax.tree import Atom, Goal
from fuzzylp.terms import Term, Var, decode, struct

Prove = Callable[[Answer], tuple[Proof, ...]]


class Prover:
    """A `floor` is a degree that no answer falls below."""

    def __init__(self, runtime: Runtime) -> None:
        self._recording, self._compilation = Recording(runtime), runtime.compilation
        self._lock = threading.RLock()
        # The tables of single atoms are kept for as long as no rows are added.
        self._search = lru_cache(1)(lambda _additions: Search(self._recording))

    def derivations(self, goal: Goal, degree: Term, floor: Term | None) -> tuple[Term, Prove]:
        """A Prolog goal for the same derivations, and what gives the latest one's proof."""
        call, latest = self._call(goal, False, floor), dict[str, Any]()
        callback = engine.Callback(lambda data: latest.update(step=data))

        @deep_recursion()
        def prove(_: Answer, _kept: object = callback) -> tuple[Proof, ...]:
            step, parts = Step(self._recording, decode(latest["step"])), list[Proof]()
            ProofBuilder(self._recording, {}).step(step, parts)
            return tuple(parts)

        handed = self._recording.runtime_call("hand_over_step", degree, callback.number)
        return conjunction([struct(call.name, *call.args, degree), handed]), prove

    def best(self, goal: Goal, floor: Term | None) -> Prove:
        """What gives the proof of any answer of the least model."""
        call, search = self._call(goal, True, floor), Search(self._recording, floor)
        limits = current_limits()

        def prove(answer: Answer) -> tuple[Proof, ...]:
            instance = replace(call, args=tuple(answer.bindings.values()))
            with limited_as(limits):
                return self._proof(search, call.term, instance.term, answer.degree)

        return prove

    def of_atom(self, atom: Atom) -> Proof | None:
        lattice = self._compilation.checked.lattice
        with self._lock:
            [call] = self._recording.of_goals([atom])
            search = self._search(sum(map(len, self._recording.runtime.added.values())))
            [degree] = search.degrees([call])
            is_bottom = lattice.leq(degree, lattice.bottom)
            return None if is_bottom else self._proof(search, call, call, degree)[0]

    def _call(self, goal: Goal, best: bool, floor: Term | None) -> Atom:
        formula = check_goal(goal.formula, self._compilation.checked)
        may_prune = self._compilation.can_prune(best=best) and not has_cut(formula)
        variant = Variant(best, may_prune and floor is not None)
        with self._lock:
            call = self._recording.of_formula(formula, map(Var, goal.variables), variant)
            self._recording.load()
        return call

    @deep_recursion()
    def _proof(self, search: Search, call: Term, answer: Term, degree: Term) -> tuple[Proof, ...]:
        node, parts = search.proved(call, answer, degree), list[Proof]()
        ProofBuilder(self._recording, search.chosen).node(node, degree, parts)
        return tuple(parts)
