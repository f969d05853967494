"""One pass over the spots of the keywords, with a stack of the elements above the current one.

It visits only those spots and their ancestors, each once.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fuzzylp.support.pacing import checked
from xpath_frontend.keywords import witnesses
from xpath_frontend.keywords.index import NO_PARENT, Index
from xpath_frontend.keywords.objects import Objects
from xpath_frontend.keywords.witnesses import Table
from xpath_frontend.keywords.words import Keyword


class Finding(NamedTuple):
    """An object that answers. `spots` has the spot of each keyword of its witness."""

    element: int
    rsv: float
    spots: dict[Keyword, int]


@dataclass(slots=True)
class _Frame:
    element: int
    # The product of `Poss` from the root down to here.
    existence: float
    # Whether this element or one above it is an object that could still be an answer.
    is_wanted: bool
    tables: list[Table]


class Scan:
    def __init__(self, index: Index, objects: Objects, keywords: Sequence[Keyword]) -> None:
        self._index = index
        self._objects = objects
        self._keywords = keywords
        self._stack: list[_Frame] = []
        self._findings: list[Finding] = []
        self._matched: dict[int, int] = defaultdict(int)
        for number, keyword in enumerate(keywords):
            for spot in index.spots_of(keyword):
                self._matched[spot] |= 1 << number

    def findings(self) -> list[Finding]:
        """The complete and the partial answers, in document order."""
        stack, last_descendants = self._stack, self._index.last_descendants
        for spot in checked(sorted(self._matched)):
            owner = self._index.owners[spot]
            while stack and last_descendants[stack[-1].element] < owner:
                self._pop()
            self._push_down_to(owner)
            if stack[-1].is_wanted:
                stack[-1].tables.append(witnesses.at_spot(spot, self._matched[spot]))
        while stack:
            self._pop()
        return sorted(self._findings, key=lambda finding: finding.element)

    def _push_down_to(self, element: int) -> None:
        stack = self._stack
        top = stack[-1] if stack else _Frame(NO_PARENT, 1.0, False, [])
        way_up = []
        while element != top.element:
            way_up.append(element)
            element = self._index.parents[element]
        for element in reversed(way_up):
            existence = top.existence * self._index.poss.get(element, 1.0)
            top = _Frame(element, existence, top.is_wanted or element in self._objects.every, [])
            stack.append(top)

    def _pop(self) -> None:
        frame = self._stack.pop()
        if not (frame.is_wanted and frame.existence and frame.tables):
            return
        table = self._table_of(frame)
        if frame.element in self._objects.every:
            self._judge(frame, table)
        if self._stack and self._stack[-1].is_wanted:
            self._stack[-1].tables.append(table)

    def _table_of(self, frame: _Frame) -> Table:
        if frame.element in self._index.choices:
            return witnesses.one_of(frame.tables)
        table = witnesses.all_of(frame.tables, len(self._keywords))
        return witnesses.under_val(table, self._index.poss.get(frame.element, 1.0))

    def _judge(self, frame: _Frame, table: Table) -> None:
        held, witness = witnesses.fullest(table)
        is_complete = held.bit_count() == len(self._keywords)
        if is_complete or (held and frame.element in self._objects.minimum):
            rsv = frame.existence * witness.possibility
            self._findings.append(Finding(frame.element, rsv, dict(self._sharing(witness.spots))))
        if is_complete:
            self._rule_out_ancestors()

    def _sharing(self, spots: Sequence[int]) -> Iterator[tuple[Keyword, int]]:
        for number, keyword in enumerate(self._keywords):
            for spot in spots:
                if self._matched[spot] >> number & 1:
                    yield keyword, spot
                    break

    def _rule_out_ancestors(self) -> None:
        """Above a complete answer, no object is the lowest."""
        for frame in reversed(self._stack):
            if not frame.is_wanted:
                break
            frame.is_wanted = False
