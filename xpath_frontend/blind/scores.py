"""A match, whole or in the making, and how the weights of its edges add up to a degree."""

from typing import NamedTuple

from xpath_frontend.blind.aggregations import ROUNDING, Aggregator
from xpath_frontend.blind.pattern import Part


class Score(NamedTuple):
    """So many edges, and their aggregate; for the mean, their sum."""

    edges: int
    total: float

    def beats(self, other: "Score") -> bool:
        """More edges win, and then the higher total."""
        return self > (other.edges, other.total * ROUNDING)


NO_EDGES = Score(0, 0.0)


class Landing(NamedTuple):
    """`weight` is that of the edge from the part's parent, if the edge was found."""

    part: Part
    node: int
    weight: float | None


class Match(NamedTuple):
    score: Score
    landings: tuple[Landing, ...] = ()


class Tally:
    """Aggregates edges from the left, in the order in which the pattern is written."""

    def __init__(self, aggregator: Aggregator) -> None:
        self._join = aggregator.join
        self._is_mean = aggregator.aggregation.name == "mean"
        self.ignores_order = self._is_mean or aggregator.aggregation.is_t_norm

    def joined(self, first: Score, then: Score) -> Score:
        if not (first.edges and then.edges):
            return first if first.edges else then
        total = first.total + then.total if self._is_mean else self._join(first.total, then.total)
        return Score(first.edges + then.edges, total)

    def with_edge(self, score: Score, weight: float) -> Score:
        return self.joined(score, Score(1, weight))

    def degree(self, score: Score) -> float:
        """A pattern without edges asks only for its root, which is there."""
        if not score.edges:
            return 1.0
        return score.total / score.edges if self._is_mean else score.total
