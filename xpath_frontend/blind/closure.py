"""The closure, never built: from one node, the places for a part, the heaviest first."""

import heapq
from collections.abc import Iterator, Mapping
from itertools import count

from fuzzylp.limits import current_limits
from xpath_frontend.blind.aggregations import Aggregator
from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.skeleton import Descents, Skeleton
from xpath_frontend.ranking import level

# At equal weight, a place that has been reached comes before any walk, and down before up.
_REACHED, _DOWN, _UP = range(3)
_STEPS_BETWEEN_CHECKS = 1024


class Closure:
    def __init__(self, skeleton: Skeleton, aggregator: Aggregator, spares: Mapping[Part, int]):
        self._skeleton = skeleton
        self._aggregator = aggregator
        self._descents = {part: Descents(skeleton, part, spares[part]) for part in spares}
        self._serial = count()

    def places(
        self, part: Part, start: int, root: int, alpha: float
    ) -> Iterator[tuple[int, float]]:
        """The other nodes under `root` that fit, each with its weight if that reaches `alpha`.

        A walk waits in the queue under the most that it could weigh, so it goes no further than
        the caller's interest.
        """
        skeleton, descents = self._skeleton, self._descents[part]
        extend, ceiling = self._aggregator.extend, self._aggregator.ceiling
        queue: list[tuple[float, int, int, int, float, int]] = []

        def add(bound: float, stage: int, node: int, weight: float, left: int = -1) -> None:
            if not alpha or level(bound) >= alpha:
                heapq.heappush(queue, (-bound, stage, next(self._serial), node, weight, left))

        def go_down(node: int, weight: float | None, left: int) -> None:
            for child in descents.branches(node):
                if child != left:
                    stop, arcs = descents.run_from(child)
                    arrive(stop, extend(weight, arcs), -1)

        def go_up(node: int, weight: float | None) -> None:
            parent, further = skeleton.graph.parents[node], extend(weight, [skeleton.arc(node)])
            arrive(parent, further, node)
            if parent != root:
                add(ceiling(further, skeleton.heaviest_below[root]), _UP, parent, further)

        def arrive(node: int, weight: float, left: int) -> None:
            if skeleton.fits[node] & part.bit:
                add(weight, _REACHED, node, weight)
            if node in skeleton.children:
                add(ceiling(weight, skeleton.heaviest_below[node]), _DOWN, node, weight, left)

        go_down(start, None, -1)
        if start != root:
            go_up(start, None)
        while queue:
            _, stage, serial, node, weight, left = heapq.heappop(queue)
            if serial % _STEPS_BETWEEN_CHECKS == 0:
                current_limits().check()
            if stage == _REACHED:
                yield node, weight
            elif stage == _DOWN:
                go_down(node, weight, left)
            else:
                go_up(node, weight)
