"""The closure, never built: from one node, the places for a part, the heaviest first."""

import heapq
from collections.abc import Iterator
from itertools import count

from fuzzylp.support.degrees import rounded
from xpath_frontend.blind.aggregations import Aggregator
from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.shortcuts import Shortcuts
from xpath_frontend.blind.skeleton import Descents, Skeleton

# At equal weight, a place that has been reached comes before any walk, and down before up.
_REACHED, _DOWN, _UP = range(3)


class Closure:
    """The arcs of the closure that lead to the nodes which fit one part."""

    def __init__(self, skeleton: Skeleton, aggregator: Aggregator, part: Part, spares: int) -> None:
        self.descents = Descents(skeleton, part, spares)
        self._skeleton = skeleton
        self._aggregator = aggregator
        self._part = part
        self._serial = count()

    def places(
        self, start: int, root: int, alpha: float, shortcuts: Shortcuts | None = None
    ) -> Iterator[tuple[int, float]]:
        """The other nodes under `root` that fit, each with its weight if that reaches `alpha`.

        A walk waits in the queue under the most that it could weigh, so it goes no further than
        the caller's interest. With `shortcuts`, nodes that cannot be the best may be left out.
        """
        skeleton, descents, part = self._skeleton, self.descents, self._part
        extend, ceiling = self._aggregator.extend, self._aggregator.ceiling
        spend = self._aggregator.effort.spend
        queue: list[tuple[float, int, int, int, float, int]] = []

        def add(bound: float, stage: int, node: int, weight: float, left: int = -1) -> None:
            spend(1)
            if not alpha or rounded(bound) >= alpha:
                heapq.heappush(queue, (-bound, stage, next(self._serial), node, weight, left))

        def lies_outside(node: int) -> bool:
            """Whether there is anything to go up for."""
            within, fitting = skeleton.graph.within, skeleton.fitting[part]
            return node != root and len(within(fitting, node)) < len(within(fitting, root))

        def go_down(node: int, weight: float | None, left: int) -> None:
            if shortcuts and shortcuts.serve(node):
                routes = shortcuts.routes(node)
                totals = self._aggregator.extend_each(weight, [each.arcs for each in routes])
                for route, total in zip(routes, totals, strict=True):
                    if route.via != left:
                        add(total, _REACHED, route.end, total)
                return
            for child in descents.branches(node):
                if child != left:
                    stop, arcs = descents.run_from(child)
                    arrive(stop, extend(weight, arcs), -1)

        def go_up(node: int, weight: float | None) -> None:
            parent, further = skeleton.graph.parents[node], extend(weight, [skeleton.arc(node)])
            arrive(parent, further, node)
            if lies_outside(parent):
                add(ceiling(further, skeleton.heaviest_below[root]), _UP, parent, further)

        def arrive(node: int, weight: float, left: int) -> None:
            if skeleton.fits[node] & part.bit:
                add(weight, _REACHED, node, weight)
            if node in skeleton.children:
                bound = ceiling(weight, skeleton.heaviest_below[node])
                bound = self._aggregator.join(bound, descents.heaviest_last_arc(node))
                add(bound, _DOWN, node, weight, left)

        go_down(start, None, -1)
        if skeleton.goes_up and lies_outside(start):
            go_up(start, None)
        while queue:
            _, stage, _, node, weight, left = heapq.heappop(queue)
            if stage == _REACHED:
                yield node, weight
            elif stage == _DOWN:
                go_down(node, weight, left)
            else:
                go_up(node, weight)
