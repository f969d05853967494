"""Choosing the steps that prove an answer of the least model, without going round a cycle."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.proofs.recording import Recording
from fuzzylp.proofs.steps import Step
from fuzzylp.terms import Term, decode


@dataclass
class Way:
    """A step for a node, whose degree is `wanted`. It `awaits` nodes that are not proved yet."""

    node: int
    wanted: Term
    is_whole: bool
    degree: Term
    step: Step
    awaits: set[int]


class Search:
    """`chosen` has one way for each proved node, or several whose supremum is its degree.

    Nothing below the `floor` is looked at. The tables and the choices last as long as this object.
    """

    def __init__(self, recording: Recording, floor: Term | None = None) -> None:
        self._recording, self._lattice = recording, recording.variants.checked.lattice
        self._engine = engine.LastingEngine()
        self.chosen: dict[int, list[Way]] = {}
        self.ask("open_steps", engine.as_term(recording.runtime.options(floor)))

    def ask(self, question: str, *arguments: object, module: str = "proofs_steps") -> Any:
        return self._engine.call(module, question, self._recording.runtime.module.name, *arguments)

    def degrees(self, calls: list[Term]) -> Any:
        """The best degree of each call of a recording predicate."""
        return decode(self.ask("best_degrees", engine.as_term(calls)))

    def proved(self, call: Term, answer: Term, degree: Term) -> int:
        """The node of an answer to such a call, with all that it rests on chosen."""
        terms = map(engine.as_term, (call, answer, degree))
        root: int = self._engine.call("proofs_steps", "answer_node", *terms)
        ways: dict[int, list[Way]] = {}
        pending = [(root, degree)]
        while pending:
            node, wanted = pending.pop()
            if node not in ways and node not in self.chosen:
                ways[node] = list(self._ways(node, wanted))
                pending += (each for way in ways[node] for each in way.step.calls.items())
        self._choose([way for found in ways.values() for way in found])
        # What is left has its degree only as the limit of going round a cycle.
        for node in ways.keys() - self.chosen.keys():
            self.chosen[node] = [way for way in ways[node] if way.is_whole] or ways[node]
        return root

    def _ways(self, node: int, wanted: Term) -> Iterator[Way]:
        groups: Any = decode(self.ask("fitting_steps", node))
        for is_whole, pairs in zip((True, False), groups, strict=True):
            for pair in pairs:
                step = Step(self._recording, pair.args[1])
                awaits = {each for each in step.calls if each not in self.chosen}
                yield Way(node, wanted, is_whole, pair.args[0], step, awaits)

    def _choose(self, ways: list[Way]) -> None:
        """From the facts upward, so that a proof rests only on earlier ones, and is shallow."""
        lattice, ready = self._lattice, deque(way for way in ways if not way.awaits)
        waiting, gathered, so_far = defaultdict(list), defaultdict(list), dict[int, Term]()
        for way in ways:
            for node in way.awaits:
                waiting[node].append(way)
        while ready:
            if (node := (way := ready.popleft()).node) in self.chosen:
                continue
            if not way.is_whole:
                if not lattice.leq(way.degree, before := so_far.setdefault(node, lattice.bottom)):
                    gathered[node].append(way)
                    so_far[node] = lattice.supremum(before, way.degree)
                if not lattice.leq(way.wanted, so_far[node]):
                    continue
            self.chosen[node] = [way] if way.is_whole else gathered[node]
            for other in waiting[node]:
                other.awaits.remove(node)
                ready += [] if other.awaits else [other]
