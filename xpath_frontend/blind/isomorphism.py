"""The best match that is one to one: backtracking, bounded by the best embeddings."""

from collections.abc import Sequence
from typing import NamedTuple

from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.placement import Search
from xpath_frontend.blind.scores import NO_EDGES, Landing, Match, Score


class _Pending(NamedTuple):
    """A part whose parent has landed on `start`. `passed` are the places that its twin left."""

    part: Part
    start: int
    passed: frozenset[int] = frozenset()


def one_to_one(search: Search, embedding: Match) -> Match | None:
    """`embedding` is the best match that `search` has just found."""
    if len({search.nodes[each.node] for each in embedding.landings}) == len(embedding.landings):
        return embedding
    backtracking = _Backtracking(search, embedding.score)
    root = embedding.landings[0]
    backtracking.place(_below(root), Match(NO_EDGES, (root,)))
    return backtracking.best


def _below(landing: Landing) -> list[_Pending]:
    return [_Pending(child, landing.node) for child in landing.part.children]


class _Backtracking:
    def __init__(self, search: Search, ideal: Score) -> None:
        self._search = search
        self._ideal = ideal
        self.best: Match | None = None

    def place(self, pending: list[_Pending], match: Match) -> None:
        self._search.effort.spend(1 + len(pending))
        if not pending:
            self.best = match
            return
        (part, start, passed), *later = pending
        taken = {self._search.nodes[landing.node] for landing in match.landings}
        # Twins that swap places give the same degree, so only one of their orders is tried.
        has_twin = self._search.tally.ignores_order and any(
            each.start == start and each.part.outline == part.outline for each in later[:1]
        )
        for node, weight in self._search.places(part, start):
            score = self._search.tally.with_edge(match.score, weight)
            if not self._is_promising(self._search.hope(part, score), later):
                return
            if self._search.nodes[node] in taken or node in passed:
                continue
            if has_twin:
                passed |= {node}
                later[0] = later[0]._replace(passed=passed)
            landing = Landing(part, node, weight)
            if self._is_promising(score, onward := _below(landing) + later):
                self.place(onward, Match(score, (*match.landings, landing)))

    def _is_promising(self, score: Score, pending: Sequence[_Pending]) -> bool:
        """Whether the best so far can be beaten, even if the pending parts may share nodes."""
        if self.best and not self._ideal.beats(self.best.score):
            return False
        for part, start, _ in pending:
            if (branch := self._search.branch(part, start, score)) is None:
                return False
            score = branch.score
        return self.best is None or score.beats(self.best.score)
