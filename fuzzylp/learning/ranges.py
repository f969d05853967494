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
        for found in grounding.sets.values():
            self._keep_in_order(found.corners if found.form != "gauss" else [])
        for block in (block for blocks, _ in grounding.layers for block in blocks):
            for part in (each for each in walk(block.body) if isinstance(each, Connective)):
                data = (column := block.columns[id(part)])[~np.isnan(column)]
                if part.span in grounding.sets:
                    if part.operands and len(data):
                        self._cover(grounding.sets[part.span], data)
                elif len(data) and (unknown := grounding.stand_ins.get(part.operator)):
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

    def _cover(self, found: UnknownSet, data: Any) -> None:
        margin = (np.ptp(data) or abs(data[0]) or 1) / 2
        around, width = (min(data) - margin, max(data) + margin), (margin / 50, margin * 2)
        for place, corner in enumerate(found.corners):
            if isinstance(corner, Unknown):
                self.idle.discard(corner.number)
                is_width = (found.form, place) == ("gauss", 1)
                self._wanted[corner.number - 1] += width if is_width else around

    def _keep_in_order(self, corners: list[Unknown | float]) -> None:
        for left, right in combinations(corners, 2):
            match left, right:
                case Unknown(first), Unknown(second):
                    self._pairs.add((first - 1, second - 1))
                case Unknown(number), float():
                    self._allowed[number - 1, 1] = min(self._allowed[number - 1, 1], right)
                case float(), Unknown(number):
                    self._allowed[number - 1, 0] = max(self._allowed[number - 1, 0], left)
