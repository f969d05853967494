"""The part of a document that a pattern can use, less the siblings that add nothing.

Among thousands of like records a match needs only a few: if enough siblings have the same shape
as a subtree, and arcs at least as heavy, one of them is always free to take its place.
"""

from collections import defaultdict
from itertools import islice
from operator import ge

from fuzzylp.support.pacing import checked
from xpath_frontend.blind.graph import NO_PARENT, Fitting, Layout
from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.weights import Arcs


class Skeleton:
    """The nodes that fit a part below the pattern's root, and their ancestors.

    By node, `fits` has the bits of the parts that fit it and `holds` those that fit in its subtree.
    """

    def __init__(self, graph: Layout, arc: Arcs, fitting: Fitting, *, goes_up: bool) -> None:
        self.graph = graph
        self.arc = arc
        self.goes_up = goes_up
        self.fitting = fitting
        self.fits = [0] * len(graph.nodes)
        for part, nodes in fitting.items():
            for node in nodes if part.number else ():
                self.fits[node] |= part.bit
        self.holds = self.fits.copy()
        self.heaviest_below = [0.0] * len(graph.nodes)
        self.heights = [0] * len(graph.nodes)
        self.children: dict[int, list[int]] = defaultdict(list)
        for node in checked(range(len(graph.nodes) - 1, -1, -1)):
            if self.holds[node] and (parent := graph.parents[node]) != NO_PARENT:
                self.holds[parent] |= self.holds[node]
                self.children[parent].append(node)
                self.heights[parent] = max(self.heights[parent], self.heights[node] + 1)
                self.heaviest_below[parent] = max(
                    self.heaviest_below[parent], self.heaviest_below[node], arc(node)
                )
        for children in self.children.values():
            children.reverse()


class Descents:
    """The ways down to where one part can land, with all that is below it in the pattern.

    `spares` is how many better siblings make a subtree needless.
    """

    def __init__(self, skeleton: Skeleton, part: Part, spares: int) -> None:
        self._skeleton = skeleton
        self._part = part
        self._spares = spares
        self._kept: dict[int, list[int]] = {}
        self._runs: dict[int, tuple[int, list[float], int]] = {}
        self._last_arcs: dict[int, float] = {}
        self._shapes: dict[int, int] = {}
        self._known_shapes: dict[tuple[int, ...], int] = {}

    def branches(self, node: int) -> list[int]:
        """The children worth entering."""
        holds, bit = self._skeleton.holds, self._part.bit
        return [child for child in self._children(node) if holds[child] & bit]

    def run_from(self, child: int) -> tuple[int, list[float]]:
        """The first node from `child` down that fits or forks, and the arcs that lead to it."""
        if child not in self._runs:
            fits, bit = self._skeleton.fits, self._part.bit
            run = [child]
            while not fits[run[-1]] & bit and len(onward := self._children(run[-1])) == 1:
                run += onward
            arcs = [self._skeleton.arc(node) for node in run]
            for offset, node in enumerate(run):
                self._runs[node] = run[-1], arcs, offset
        end, arcs, offset = self._runs[child]
        return end, arcs[offset:]

    def heaviest_last_arc(self, node: int) -> float:
        """Of all the ways down from a node."""
        if (heaviest := self._last_arcs.get(node)) is None:
            heaviest = 0.0
            for child in self.branches(node):
                if self._skeleton.fits[child] & self._part.bit:
                    heaviest = max(heaviest, self._skeleton.arc(child))
                if child in self._skeleton.children:
                    heaviest = max(heaviest, self.heaviest_last_arc(child))
            self._last_arcs[node] = heaviest
        return heaviest

    def _children(self, node: int) -> list[int]:
        if (kept := self._kept.get(node)) is None:
            holds, bits = self._skeleton.holds, self._part.bits
            kept = [child for child in self._skeleton.children.get(node, ()) if holds[child] & bits]
            if len(kept) > self._spares:
                kept = self._thinned(kept)
            self._kept[node] = kept
        return kept

    def _thinned(self, siblings: list[int]) -> list[int]:
        alike: dict[int, list[int]] = defaultdict(list)
        for sibling in checked(siblings):
            alike[self._shape(sibling)].append(sibling)
        return sorted([kept for group in alike.values() for kept in self._heaviest(group)])

    def _heaviest(self, alike: list[int]) -> list[int]:
        if len(alike) <= self._spares:
            return alike
        arcs = {sibling: self._arcs_of(sibling) for sibling in checked(alike)}
        kept: list[int] = []
        for sibling in checked(sorted(alike, key=arcs.__getitem__, reverse=True)):
            better = (other for other in kept if all(map(ge, arcs[other], arcs[sibling])))
            if next(islice(better, self._spares - 1, None), None) is None:
                kept.append(sibling)
        return kept

    def _shape(self, node: int) -> int:
        """A number shared by subtrees that differ only in their weights and their order."""
        if (shape := self._shapes.get(node)) is None:
            inner = sorted([self._shape(child) for child in self._children(node)])
            outline = (self._skeleton.fits[node] & self._part.bits, *inner)
            shape = self._known_shapes.setdefault(outline, len(self._known_shapes))
            self._shapes[node] = shape
        return shape

    def _arcs_of(self, top: int) -> list[float]:
        """A subtree's weights, in an order that lines up with any other of its shape."""
        nodes = [top]
        for node in nodes:
            nodes += sorted(self._kept[node], key=self._shapes.__getitem__)
        return [self._skeleton.arc(node) for node in nodes]
