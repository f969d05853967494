"""Cutting the finished records out of a tree that the parser is still building."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile

from lxml import etree

from xpath_frontend.answers.hits import Origin
from xpath_frontend.loading.reader import check_depth, last_line
from xpath_frontend.model.paths import Family, PathIndex, Position
from xpath_frontend.store.tree import Tree
from xpath_frontend.streaming.records import Records

# lxml takes quadratic time to give them to an ancestor's copy, and would do so for each batch.
_MOST_COPIED_ATTRIBUTES = 1000


@dataclass
class _Split:
    """An element whose children lie in several batches."""

    position: Position
    family: Family
    # The children that went into earlier batches, by tag: what DOWN has to count on from.
    gone: Counter[str] = field(default_factory=Counter)


class Batches:
    """Each batch is a tree of its own: finished records, under copies of their open ancestors."""

    def __init__(self, root: etree._Element, records: Records, file: str) -> None:
        self._root = root
        self._records = records
        self._file = file
        self._splits: dict[etree._Element, _Split] = {}
        self._track(root, Family(None))

    def cut(self) -> Tree | None:
        """All that is finished so far, unless the root itself is a record."""
        # An open element's last child stays in place, for the parser may be inside it.
        line = enumerate(last_line(self._root)[:-1], 1)
        above_records = takewhile(lambda at: self._can_split(*at), line)
        still_open = [element for _, element in above_records]
        return self._batch(still_open) if still_open else None

    def _can_split(self, depth: int, element: etree._Element) -> bool:
        is_record = self._records.include(element, depth)
        return not is_record and len(element.attrib) <= _MOST_COPIED_ATTRIBUTES

    def rest(self) -> Tree:
        """What is left when the parser has finished."""
        return self._batch([])

    def _batch(self, still_open: list[etree._Element]) -> Tree:
        positions: dict[etree._Element, Position] = {}
        earlier: dict[etree._Element, dict[str, int]] = {}
        copies: list[etree._Element] = []
        for depth, element in enumerate(still_open, 1):
            split, finished = self._splits[element], element[:-1]
            self._number(finished, split, positions)
            if depth < len(still_open):
                self._track(still_open[depth], split.family)
            copy = self._root.makeelement(element.tag, element.attrib, element.nsmap)
            if copies:
                copies[-1].append(copy)
            copies.append(copy)
            copy.extend(finished)
            positions[copy], earlier[copy] = split.position, dict(split.gone)
            split.gone.update(tag for child in finished if isinstance(tag := child.tag, str))

        closed = self._splits.keys() - still_open
        for element in closed:
            split = self._splits[element]
            self._number(list(element), split, positions)
            positions[element], earlier[element] = split.position, split.gone
        for element in closed:
            del self._splits[element]

        top = copies[0] if copies else self._root
        check_depth(top, self._file)
        return Tree(top, Origin(self._file, PathIndex(top, positions)), earlier, private=True)

    def _track(self, element: etree._Element, family: Family) -> None:
        if element not in self._splits:
            position = family.add(element)
            self._splits[element] = _Split(position, Family(position))

    def _number(
        self, children: list[etree._Element], parent: _Split, into: dict[etree._Element, Position]
    ) -> None:
        splits, add = self._splits, parent.family.add
        into.update({child: add(child) for child in children if child not in splits})
