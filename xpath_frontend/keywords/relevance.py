"""How relevant an object is to some keywords: BM25 by field, and how close the words lie."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, starmap

from fuzzylp.support.pacing import checked
from xpath_frontend.keywords.index import GAP, NO_PARENT, Index
from xpath_frontend.keywords.lookup import Occurrence
from xpath_frontend.keywords.objects import Objects
from xpath_frontend.keywords.scan import Scan
from xpath_frontend.keywords.witnesses import Finding

# BM25's constants: how soon repeats stop counting, and how much a field's length does.
_K1, _B = 0.9, 0.4
# What a keyword loses by lying near neither of its neighbours in the query.
_APART = 0.25


class Relevance:
    """A document's statistics, which serve any keywords."""

    def __init__(self, index: Index, objects: Objects) -> None:
        self._index, self._objects = index, objects
        # The nearest object at or above each element.
        self._homes = {NO_PARENT: NO_PARENT}
        for number, parent in checked(enumerate(index.parents)):
            self._homes[number] = number if number in objects.every else self._homes[parent]
        self._lengths: Counter[tuple[int, str]] = Counter()
        totals: Counter[str] = Counter()
        for owner, field, length in checked(
            zip(index.owners, index.fields, index.lengths, strict=True)
        ):
            if length:
                self._lengths[self._homes[owner], field] += length
                totals[field] += length
        counts = Counter(field for _, field in self._lengths)
        self._mean_lengths = {field: totals[field] / counts[field] for field in counts}

    def findings(self, scan: Scan, least_keywords: int) -> Iterator[Finding]:
        """The objects that have a keyword in a field of their own, or more than any below."""
        holders = [{self._homes[each.owner] for each in found} for found in scan.wanted]
        count = len(self._objects.every)
        rarities = [math.log((count + 1) / (len(each - {NO_PARENT}) + 0.5)) for each in holders]
        weights = [rarity / sum(rarities) for rarity in rarities]
        most_below: Counter[int] = Counter()
        for element, existence, table in scan.objects():
            most, above = max(map(int.bit_count, table)), self._homes[self._index.parents[element]]
            most_below[above] = max(most_below[above], most)
            adds = most > most_below[element] and element not in self._objects.lists
            if most < least_keywords or not (adds or any(element in each for each in holders)):
                continue
            strengths, options = self._strengths(scan.wanted, element), []
            for held, witness in checked(table.items()):
                if held.bit_count() >= least_keywords:
                    shares = {n: weights[n] * strengths[n] for n in witness.occurrences()}
                    rsv = existence * witness.possibility * sum(shares.values())
                    options.append(Finding(element, rsv, witness, shares))
            yield max(options, key=lambda finding: finding.rsv)

    def _strengths(self, wanted: Sequence[Sequence[Occurrence]], element: int) -> list[float]:
        """How much of each keyword an object has, from 0 to 1."""
        start, end = (element,), (self._index.last_descendants[element] + 1,)
        inside = [each[bisect_left(each, start) : bisect_left(each, end)] for each in wanted]
        between = [0, *starmap(_closeness, pairwise(inside)), 0] if inside[1:] else [1, 1]
        strengths = []
        for found, closeness in zip(inside, map(max, pairwise(between)), strict=True):
            frequency = sum(self._frequency(each, element) for each in checked(found))
            bm25 = frequency and max(each.likeness for each in found) / (1 + _K1 / frequency)
            strengths.append(bm25 * (1 - _APART * (1 - closeness)))
        return strengths

    def _frequency(self, occurrence: Occurrence, element: int) -> float:
        """One occurrence counts for less in a long field, and in a small part of the object."""
        index, home = self._index, self._homes[occurrence.owner]
        last, field = index.last_descendants, index.fields[occurrence.spot]
        part = (last[home] - home + 1) / (last[element] - element + 1)
        if not occurrence.length:
            return math.inf if index.spots[occurrence.spot] is index.elements[element] else part
        return part / (1 - _B + _B * self._lengths[home, field] / self._mean_lengths[field])


def _closeness(first: Sequence[Occurrence], then: Sequence[Occurrence]) -> float:
    """1 if `then` follows at once, 1/2 with a word between, 1/3 with two or in reverse."""
    ends = {each.position + each.length for each in first if each.length}
    gaps = (gap for each in then for gap in range(1 - GAP, GAP) if each.position - gap in ends)
    return max((1 / (1 + abs(gap)) for gap in gaps), default=0.0)
