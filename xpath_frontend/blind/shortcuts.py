"""For a large, shallow subtree: the few routes into it that can be the best, wherever from.

Many walks cross such a subtree, each arriving with another weight. A route is needless if another
of its length has arcs at least as heavy, and ends where the rest of the pattern does as well.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import ge
from typing import NamedTuple

from fuzzylp.support.pacing import checked
from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.scores import Score
from xpath_frontend.blind.skeleton import Descents, Skeleton

# A smaller subtree is as quickly walked, and a taller one has too many lengths of route.
_LEAST_NODES = 200
MOST_LEVELS = 32


class Route(NamedTuple):
    """From a node, through its child `via`, down to `end`."""

    worth: Score
    arcs: tuple[float, ...]
    via: int
    end: int


class Shortcuts:
    """`worth` scores what lies below the part once it has landed, or gives None if that fails."""

    def __init__(
        self,
        skeleton: Skeleton,
        descents: Descents,
        part: Part,
        worth: Callable[[int], Score | None],
    ) -> None:
        self._skeleton = skeleton
        self._descents = descents
        self._part = part
        self._worth = worth
        self._routes: dict[int, list[Route]] = {}

    def serve(self, node: int) -> bool:
        is_large = self._skeleton.graph.ends[node] - node >= _LEAST_NODES
        return is_large and self._skeleton.heights[node] <= MOST_LEVELS

    def routes(self, node: int) -> list[Route]:
        if node not in self._routes:
            by_length: dict[int, list[Route]] = defaultdict(list)
            for child in checked(self._descents.branches(node)):
                for route in self._through(child):
                    by_length[len(route.arcs)].append(route)
            self._routes[node] = [each for alike in by_length.values() for each in _needed(alike)]
        return self._routes[node]

    def _through(self, child: int) -> Iterator[Route]:
        arc = self._skeleton.arc(child)
        if self._skeleton.fits[child] & self._part.bit and (worth := self._worth(child)):
            yield Route(worth, (arc,), child, child)
        if child in self._skeleton.children:
            for worth, arcs, _, end in self.routes(child):
                yield Route(worth, (arc, *arcs), child, end)


def _needed(routes: list[Route]) -> list[Route]:
    """A walk cannot go back into the child that it came from, so each route keeps a stand-in."""
    kept: list[Route] = []
    for route in sorted(routes, key=lambda each: (each.worth, each.arcs), reverse=True):
        better = set()
        for other in kept:
            if all(map(ge, other.arcs, route.arcs)):
                better.add(other.via)
                if len(better) > 1 or other.via == route.via:
                    break
        else:
            kept.append(route)
    return kept
