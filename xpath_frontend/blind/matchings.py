"""The four kinds of matching: what each asks of a match, and its degree."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from fuzzylp.support.pacing import checked
from xpath_frontend.blind.aggregations import Aggregator
from xpath_frontend.blind.graph import Fitting, Graph, Layout
from xpath_frontend.blind.isomorphism import one_to_one
from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.placement import Search
from xpath_frontend.blind.scores import NO_EDGES, Landing, Match
from xpath_frontend.blind.skeleton import Skeleton
from xpath_frontend.blind.weights import Arcs

MATCHINGS = ("embedding", "isomorphism", "simulation", "lexical")


class Outcome(NamedTuple):
    """A node's best match. `likeness` is that of its least similar name."""

    match: Match
    strength: float
    found: int
    sought: int
    likeness: float = 1.0

    @property
    def root(self) -> int:
        return self.match.landings[0].node

    @property
    def share(self) -> float:
        return self.found / self.sought if self.sought else 1.0

    @property
    def degree(self) -> float:
        return self.strength * self.share * self.likeness


class Matcher:
    """One pattern on one document."""

    def __init__(self, fitting: Fitting, graph: Layout, arc: Arcs, aggregator: Aggregator) -> None:
        self._pattern = next(iter(fitting))
        self._graph = graph
        self._arc = arc
        self._aggregator = aggregator
        self._fitting = fitting
        self._alike = Counter((part.name, part.texts) for part in fitting)

    def outcomes(self, matching: str, alpha: float, *, downward: bool) -> Iterator[Outcome]:
        """For each node that matches the pattern's root, in document order."""
        roots = checked(self._fitting[self._pattern])
        if matching == "lexical":
            yield from map(self._lexical, roots)
            return
        parts, is_one_to_one = self._pattern.parts, matching == "isomorphism"
        skeleton = Skeleton(self._graph, self._arc, self._fitting, goes_up=not downward)
        # One more than the siblings that the landings which matter to a part can occupy. Among
        # the copies that links make, any number of siblings can be one node.
        for_all = len(parts) - 1 if isinstance(self._graph, Graph) else len(self._graph.nodes)
        spares = {part: for_all if is_one_to_one else len(part.parts) + 1 for part in parts[1:]}
        search = Search(
            self._pattern,
            skeleton,
            self._aggregator,
            spares=spares,
            alpha=alpha,
            allows_gaps=matching == "simulation",
        )
        for root in roots:
            match = search.best(root)
            if match and is_one_to_one:
                match = one_to_one(search, match) if self._has_room(root) else None
            if match:
                strength = search.tally.degree(match.score)
                yield Outcome(match, strength, match.score.edges, len(parts) - 1)

    def _lexical(self, root: int) -> Outcome:
        firsts = {part: self._within(part, root) for part in self._pattern.parts}
        landings = [
            Landing(part, self._fitting[part][at[0]], None) for part, at in firsts.items() if at
        ]
        return Outcome(Match(NO_EDGES, tuple(landings)), 1.0, len(landings), len(firsts))

    def _within(self, part: Part, root: int) -> range:
        return self._graph.within(self._fitting[part], root)

    def _has_room(self, root: int) -> bool:
        return all(
            len(self._within(part, root)) >= self._alike[part.name, part.texts]
            for part in self._pattern.parts[1:]
        )
