"""The best match of a pattern under one node, by branch and bound.

Every aggregation is monotone, so each branch of the pattern can be placed as well as possible
before the next one is looked at.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain

from fuzzylp.support.degrees import rounded
from fuzzylp.support.pacing import checked
from xpath_frontend.blind.aggregations import Aggregator
from xpath_frontend.blind.closure import Closure
from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.scores import NO_EDGES, Landing, Match, Score, Tally
from xpath_frontend.blind.shortcuts import MOST_LEVELS, Shortcuts
from xpath_frontend.blind.skeleton import Skeleton

# In a tall subtree, so many places are tried for a part before all of them are surveyed.
_PATIENCE = 16


class Search:
    """With `allows_gaps`, a match keeps as many edges as it can, instead of all or none.

    Ask about roots in document order: what was best under one root is still best under a root
    within it, if it lies there too, so nested roots share their work.
    """

    def __init__(
        self,
        pattern: Part,
        skeleton: Skeleton,
        aggregator: Aggregator,
        *,
        spares: Mapping[Part, int],
        alpha: float,
        allows_gaps: bool,
    ) -> None:
        self._pattern = pattern
        self._skeleton = skeleton
        self._closures = {
            part: Closure(skeleton, aggregator, part, spares[part]) for part in spares
        }
        self._shortcuts: dict[Part, Shortcuts] = {}
        self._aggregator = aggregator
        self.tally = Tally(aggregator)
        self.effort = aggregator.effort
        self.nodes = skeleton.graph.nodes
        self._alpha = rounded(alpha)
        self._allows_gaps = allows_gaps
        self._root = self._end = self._outermost_end = 0
        self._best_worths: dict[tuple[Part, int], Score] = {}
        self._known: dict[tuple[Part, int, Score], Match | None] = {}

    def best(self, root: int) -> Match | None:
        self._root, self._end = root, self._skeleton.graph.ends[root]
        self._shortcuts = {}
        if root >= self._outermost_end:
            self._known, self._best_worths, self._outermost_end = {}, {}, self._end
        missing = self._pattern.bits & ~self._pattern.bit & ~self._skeleton.holds[root]
        if missing and not self._allows_gaps:
            return None
        return self._landed(Landing(self._pattern, root, None), NO_EDGES)

    def _landed(self, landing: Landing, score: Score) -> Match | None:
        """A landing, with the best of all that is below its part."""
        landings = [landing]
        for child in landing.part.children:
            if (branch := self.branch(child, landing.node, score)) is None:
                return None
            score = branch.score
            landings += branch.landings
        return Match(score, tuple(landings))

    def branch(self, part: Part, start: int, before: Score) -> Match | None:
        """The best of a part and all below it, given that its parent has landed on `start`."""
        self.effort.spend(2)
        if before.edges and self.tally.ignores_order:
            own = self.branch(part, start, NO_EDGES)
            return own and Match(self.tally.joined(before, own.score), own.landings)
        key = (part, start, before)
        if key not in self._known or not self._is_within(self._known[key]):
            self._known[key] = self._attached(part, start, before)
        best = self._known[key]
        if self._allows_gaps and (best is None or self.hope(part, before).beats(best.score)):
            detached = self._detached(part, before)
            return detached if best is None or detached.score.beats(best.score) else best
        return best

    def places(self, part: Part, start: int) -> Iterator[tuple[int, float]]:
        """Where a part can land, with the weight of its edge, the heaviest first."""
        return self._closures[part].places(start, self._root, self._alpha)

    def _best_places(self, part: Part, start: int, alpha: float) -> Iterator[tuple[int, float]]:
        closure = self._closures[part]
        # If order matters, what lies below a part has no score of its own to compare.
        if part not in self._shortcuts and (self.tally.ignores_order or not part.children):
            worth = partial(self._worth, part)
            self._shortcuts[part] = Shortcuts(self._skeleton, closure.descents, part, worth)
        return closure.places(start, self._root, alpha, self._shortcuts.get(part))

    def _worth(self, part: Part, node: int) -> Score | None:
        """The best score of the edges below a part, if it lands on this node."""
        match = self._landed(Landing(part, node, None), NO_EDGES)
        return match.score if match else None

    def _attached(self, part: Part, start: int, before: Score) -> Match | None:
        if not self._skeleton.holds[self._root] & part.bit:
            return None
        best = None
        for tried, (node, weight) in enumerate(self._best_places(part, start, self._alpha)):
            if tried == _PATIENCE and self.tally.ignores_order:
                self._survey(part)
            score = self.tally.with_edge(before, weight)
            hope = self.hope(part, score)
            if best is None or hope.beats(best.score):
                match = self._landed(Landing(part, node, weight), score)
                if match and (best is None or match.score.beats(best.score)):
                    best = match
            if best and not hope.beats(best.score):
                break
        return best

    def _detached(self, part: Part, before: Score) -> Match:
        """The best of a part without the edge from its parent: it lands anywhere, or nowhere."""
        # Having no start, it is kept under the complement of the root, which is no node.
        key = (part, ~self._root, before)
        if (best := self._known.get(key)) is None:
            best = Match(before)
            for child in part.children:
                branch = self._detached(child, best.score)
                best = Match(branch.score, best.landings + branch.landings)
            hope = self.hope(part, before)
            for node in self._anywhere(part) if hope.beats(best.score) else ():
                match = self._landed(Landing(part, node, None), before)
                if match and match.score.beats(best.score):
                    best = match
                if not hope.beats(best.score):
                    break
            self._known[key] = best
        return best

    def _anywhere(self, part: Part) -> Iterator[int]:
        root = self._root
        below = (node for node, _ in self._best_places(part, root, 0.0))
        return chain([root] if self._skeleton.fits[root] & part.bit else [], below)

    def hope(self, part: Part, score: Score) -> Score:
        """The most that the edges below a part could make of a score, wherever it lands."""
        if best_worth := self._best_worths.get((part, self._root)):
            return self.tally.joined(score, best_worth)
        if part.children:
            self.effort.spend(len(part.parts) // 2)
            heaviest = self._skeleton.heaviest_below[self._root]
            ceiling = self._aggregator.ceiling(heaviest, heaviest)
            holds = self._skeleton.holds[self._root]
            for lower in part.parts[1:]:
                if holds & lower.bit and holds & self._pattern.parents[lower].bit:
                    score = self.tally.with_edge(score, ceiling)
        return score

    def _survey(self, part: Part) -> None:
        """Find the best worth of a part in each subtree, to sharpen `hope` for the roots there."""
        skeleton, worths = self._skeleton, self._best_worths
        if (part, self._root) in worths or skeleton.heights[self._root] <= MOST_LEVELS:
            return
        nodes = [node for node in range(self._root, self._end) if skeleton.holds[node] & part.bit]
        for node in checked(nodes):
            own = self._worth(part, node) if skeleton.fits[node] & part.bit else None
            worths[part, node] = own or NO_EDGES
        for node in reversed(nodes[1:]):
            parent = skeleton.graph.parents[node]
            worths[part, parent] = max(worths[part, parent], worths[part, node])

    def _is_within(self, match: Match | None) -> bool:
        return match is None or all(self._root <= each.node < self._end for each in match.landings)
