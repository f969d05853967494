"""The values that real unknowns may take."""

from collections import defaultdict
from itertools import combinations, product
from typing import Any

import numpy as np
from autograd.tracer import getval

from fuzzylp.learning.grounding import Grounding
from fuzzylp.learning.unknowns import UnknownSet
from fuzzylp.syntax.tree import Connective, walk
from fuzzylp.tuning.unknowns import Unknown


class Ranges:
    """A degree ranges over [0,1], and a corner over its data and half as far again on each side.

    A point has a number from 0 to 1 for each unknown. `idle` are those that no instance holds.
    """

    def __init__(self, grounding: Grounding) -> None:
        self.idle = {each.number for each in grounding.stand_ins.values()}
        self._wanted: dict[int, list[float]] = defaultdict(list)
        self._allowed = np.tile([-np.inf, np.inf], (len(self.idle), 1))
        self._pairs: set[tuple[int, int]] = set()
        parts = (
            (part, column[~np.isnan(column)])
            for blocks, _ in grounding.layers
            for block in blocks
            for part, column in zip(walk(block.body), block.columns.values(), strict=True)
        )
        for part, data in parts:
            if isinstance(part, Connective) and len(data):
                found, unknown = (
                    grounding.sets.get(part.span),
                    grounding.stand_ins.get(part.operator),
                )
                if found and not unknown:
                    self._add_set(found, data)
                elif unknown and not found:
                    self.idle.discard(unknown.number)
                    self._allowed[unknown.number - 1] = 0, 1
        for _, (lower, upper) in product(self._pairs, repeat=2):
            self._allowed[lower, 1] = min(self._allowed[[lower, upper], 1])
            self._allowed[upper, 0] = max(self._allowed[[lower, upper], 0])
        wanted = (self._wanted.get(at, [0, 1]) for at in range(len(self._allowed)))
        ends = np.array([[min(each), max(each)] for each in wanted])
        self.low, self.high = np.clip(ends.T, *self._allowed.T)

    def values(self, point: Any) -> Any:
        return self.in_order(self.low + point * (self.high - self.low))

    def in_order(self, values: Any) -> Any:
        """Corners that have crossed change places, which keeps the gradient of both."""
        places, plain = np.arange(len(self.low)), getval(values)
        for _ in range(len(self._pairs) ** 2 + 1):
            crossed = ([i, j] for i, j in self._pairs if plain[places[i]] > plain[places[j]])
            if not (pair := next(crossed, None)):
                break
            places[pair] = places[pair[::-1]]
        return values[places]

    def _add_set(self, found: UnknownSet, data: Any) -> None:
        margin = (np.ptp(data) or abs(data[0]) or 1) / 2
        for place, corner in enumerate(found.corners):
            if not isinstance(corner, float):
                self.idle.discard(corner.number)
                is_width = (found.form, place) == ("gauss", 1)
                ends = (
                    (margin / 50, margin * 2)
                    if is_width
                    else (min(data) - margin, max(data) + margin)
                )
                self._wanted[corner.number - 1] += ends
        for left, right in combinations(found.corners * (found.form != "gauss"), 2):
            match left, right:
                case Unknown(first), Unknown(second):
                    self._pairs.add((first - 1, second - 1))
                case Unknown(number), float():
                    self._allowed[number - 1, 1] = min(self._allowed[number - 1, 1], right)
                case float(), Unknown(number):
                    self._allowed[number - 1, 0] = max(self._allowed[number - 1, 0], left)
