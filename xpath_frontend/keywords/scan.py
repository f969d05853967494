"""One pass over the spots of the keywords, with a stack of the elements above the current one.

It visits only those spots and their ancestors, each once.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from fuzzylp.support.pacing import checked
from xpath_frontend.keywords import witnesses
from xpath_frontend.keywords.index import NO_PARENT, Index
from xpath_frontend.keywords.lookup import Occurrence
from xpath_frontend.keywords.objects import Objects
from xpath_frontend.keywords.witnesses import Table


@dataclass(slots=True)
class _Frame:
    element: int
    # The product of `Poss` from the root down to here.
    existence: float
    # Whether this element or one above it is an object that could still be an answer.
    is_wanted: bool
    tables: list[Table]


class Scan:
    """`wanted` has each keyword's occurrences."""

    def __init__(
        self,
        index: Index,
        objects: Objects,
        wanted: Sequence[Sequence[Occurrence]],
        unwanted: Iterable[Occurrence],
    ) -> None:
        self._index = index
        self._objects = objects
        self.wanted = wanted
        self._stack: list[_Frame] = []
        matched: dict[tuple[int, int], dict[int, Occurrence]] = defaultdict(dict)
        for number, occurrences in enumerate(wanted):
            for each in checked(occurrences):
                matched[each.owner, each.spot].setdefault(number, each)
        self._tables = {place: witnesses.at_spot(found) for place, found in matched.items()}
        self._tables |= {(each.owner, each.spot): {} for each in unwanted}

    def objects(self) -> Iterator[tuple[int, float, Table]]:
        """Each object's number, its own possibility and its witnesses, after those below it."""
        stack, last_descendants = self._stack, self._index.last_descendants
        for owner, spot in checked(sorted(self._tables)):
            while stack and last_descendants[stack[-1].element] < owner:
                yield from self._pop()
            self._push_down_to(owner)
            if stack[-1].is_wanted:
                stack[-1].tables.append(self._tables[owner, spot])
        while stack:
            yield from self._pop()

    def rule_out_ancestors(self) -> None:
        """Skip the objects above the one that was given last."""
        for frame in reversed(self._stack):
            if not frame.is_wanted:
                break
            frame.is_wanted = False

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

    def _pop(self) -> Iterator[tuple[int, float, Table]]:
        frame = self._stack.pop()
        if not (frame.is_wanted and frame.tables):
            return
        table = self._table_of(frame)
        if frame.element in self._objects.every and any(table):
            yield frame.element, frame.existence, table
        if self._stack and self._stack[-1].is_wanted:
            self._stack[-1].tables.append(table)

    def _table_of(self, frame: _Frame) -> Table:
        index = self._index
        if frame.element in index.choices:
            return witnesses.one_of(frame.tables, index.choices[frame.element])
        table = witnesses.all_of(frame.tables, len(self.wanted))
        if not table and index.parents[frame.element] in index.choices:
            return table  # Only another alternative can take this one's place.
        return witnesses.under_val(table, index.poss.get(frame.element, 1.0))
