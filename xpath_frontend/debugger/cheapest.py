"""The routes through an acyclic graph, cheapest first, with the graph explored only as needed.

An A* search goes forward, merging routes that meet and noting every edge. Routes are then read
backward from the goal, guided by the exact costs that it found, so none is a dead end.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from fuzzylp.limits import current_limits

State = TypeVar("State", bound=Hashable)
_CHECK_EVERY = 256


class Edge(NamedTuple):
    """Routes whose `spelling`s, less the empty ones, are equal count as one."""

    target: Any
    cost: int = 0
    spelling: str = ""
    payload: Any = None


class Graph(Protocol[State]):
    start: State
    goal: State
    least_toll: int

    def free_edges(self, state: State) -> Iterable[Edge]: ...

    def toll_edges(self, state: State) -> Iterable[Edge]:
        """The edges that cost at least `least_toll`, asked for only when they could matter."""

    def estimate(self, state: State) -> int:
        """0 at the goal; elsewhere at most any edge's cost plus its target's estimate."""

    def toll_estimate(self, state: State) -> int:
        """As `estimate`, for the routes that leave by a toll edge."""


class OutOfEffort(Exception):
    """The search took as many steps as it was allowed."""


class Routes(Generic[State]):
    """Iterates over the routes, each as the payloads of its edges."""

    def __init__(self, graph: Graph[State], effort: int) -> None:
        self._graph = graph
        self._effort = effort
        self._serial = count()
        self._costs: dict[State, int] = {}
        self._arrivals: dict[State, list[tuple[State, Edge]]] = defaultdict(list)
        # The estimate, a tie-break, the cost so far, a state, and whether its tolls are due.
        self._frontier = [(graph.estimate(graph.start), 0, 0, graph.start, False)]

    def __iter__(self) -> Iterator[list[Any]]:
        listed = -1
        while self._frontier:
            bound = max(self._frontier[0][0], listed + self._graph.least_toll // 4)
            self._explore(bound)
            for cost, payloads in self._read_back():
                if cost > bound and self._frontier:
                    break
                if cost > listed:
                    yield payloads
            listed = bound

    def _explore(self, bound: int) -> None:
        graph, frontier = self._graph, self._frontier
        while frontier and frontier[0][0] <= bound:
            _, _, cost, state, tolls_due = heappop(frontier)
            if tolls_due:
                self._follow(state, graph.toll_edges(state))
            elif state not in self._costs:
                self._costs[state] = cost
                if state != graph.goal:
                    self._follow(state, graph.free_edges(state))
                    later = cost + graph.toll_estimate(state)
                    heappush(frontier, (later, next(self._serial), cost, state, True))

    def _follow(self, state: State, edges: Iterable[Edge]) -> None:
        self._spend()
        for edge in edges:
            self._spend()
            self._arrivals[edge.target].append((state, edge))
            cost = self._costs[state] + edge.cost
            estimate = cost + self._graph.estimate(edge.target)
            heappush(self._frontier, (estimate, next(self._serial), cost, edge.target, False))

    def _read_back(self) -> Iterator[tuple[int, list[Any]]]:
        graph, costs = self._graph, self._costs
        if graph.goal not in costs:
            return
        # Of equal routes the newest goes on, so that one is finished before the next is begun.
        tails: list[tuple[int, int, State, int, Any]] = [
            (costs[graph.goal], 0, graph.goal, 0, None)
        ]
        seen = set()
        while tails:
            total, _, state, spelling, payloads = heappop(tails)
            if (state, spelling) in seen:
                continue
            seen.add((state, spelling))
            self._spend()
            if state == graph.start:
                yield total, _unlinked(payloads)
            for source, edge in reversed(self._arrivals.get(state, ())):
                dearer = total + costs[source] + edge.cost - costs[state]
                longer = hash((edge.spelling, spelling)) if edge.spelling else spelling
                linked = payloads if edge.payload is None else (edge.payload, payloads)
                heappush(tails, (dearer, -next(self._serial), source, longer, linked))

    def _spend(self) -> None:
        self._effort -= 1
        if self._effort < 0:
            raise OutOfEffort
        if not self._effort % _CHECK_EVERY:
            current_limits().check()


def _unlinked(linked: Any) -> list[Any]:
    items = []
    while linked is not None:
        item, linked = linked
        items.append(item)
    return items
