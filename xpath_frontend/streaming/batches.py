"""Cutting the finished records out of a tree that the parser is still building."""

from collections import Counter
from collections.abc import Iterable
from itertools import takewhile, zip_longest
from typing import Any, NamedTuple

from lxml import etree

from xpath_frontend.answers.hits import Origin
from xpath_frontend.loading.reader import last_line
from xpath_frontend.model.nodes import local_part
from xpath_frontend.model.paths import Family, Naming, PathIndex, tag_of
from xpath_frontend.store.tree import Tree
from xpath_frontend.streaming.positions import Position, Positions, Split
from xpath_frontend.streaming.records import CannotStream, Records

# lxml takes quadratic time to give them to an ancestor's copy, and would do so for each batch.
_MOST_COPIED_ATTRIBUTES = 1000


class Batch(NamedTuple):
    tree: Tree
    positions: Positions


class Batches:
    """Each batch is a tree of its own: finished records, under copies of their open ancestors."""

    def __init__(
        self, root: etree._Element, records: Records, file: str, name_of: Naming = tag_of
    ) -> None:
        self._name_of = name_of
        self._root = root
        self._records = records
        self._file = file
        self.has_cut = False
        self._splits: dict[etree._Element, Split] = {}
        self._track(root, None, Family())

    def where_to_cut(self) -> list[etree._Element]:
        """The open elements above the records; none, if nothing in them is finished."""
        # An open element's last child stays in place, for the parser may be inside it.
        line = enumerate(last_line(self._root)[:-1], 1)
        above_records = takewhile(lambda at: self._can_split(*at), line)
        still_open = [element for _, element in above_records]
        return still_open if any(len(element) > 1 for element in still_open) else []

    def _can_split(self, depth: int, element: etree._Element) -> bool:
        is_record = self._records.include(element, depth)
        return not is_record and len(element.attrib) <= _MOST_COPIED_ATTRIBUTES

    def rest(self) -> Batch:
        """What is left when the parser has finished."""
        return self.cut([])

    def cut(self, still_open: list[etree._Element]) -> Batch:
        """Take all that is finished out of these elements."""
        self.has_cut = True
        top = self._copy(self._root) if still_open else self._root
        paths = PathIndex(top, self._name_of)
        positions = Positions(paths)
        earlier: dict[etree._Element, dict[str, int]] = {}

        def count(children: list[etree._Element], parent: etree._Element, split: Split) -> None:
            positions.add(parent, split)
            earlier[parent] = dict(split.gone)
            tags = Counter(map(tag_of, children))
            split.gone.update({tag: n for tag, n in tags.items() if isinstance(tag, str)})
            self._check_namesakes(children, tags, split)
            names = tags if self._name_of is tag_of else Counter(map(self._name_of, children))
            # Only the first child can have been open before, and then its family has it already.
            if children and children[0] in self._splits:
                names[self._name_of(children[0])] -= 1
            for tag, number in names.items():
                split.family.add(tag, number)

        copy = top
        for element, open_child in zip_longest(still_open, still_open[1:]):
            split, finished = self._splits[element], element[:-1]
            count(finished, copy, split)
            copy.extend(finished)
            if open_child is not None:
                self._track(open_child, split.position, split.family)
                copy.append(below := self._copy(open_child))
                copy = below

        closed = self._splits.keys() - still_open
        for element in closed:
            count(element[:], element, self._splits[element])
        for element in closed:
            del self._splits[element]

        origin = Origin(self._file, paths)
        return Batch(Tree(top, origin, earlier, private=True, depth_checked=False), positions)

    def _check_namesakes(self, children: list[Any], tags: Iterable[Any], split: Split) -> None:
        """A bare name passes over `atom:link` beside a `link`, so no batch may lack either."""
        for local in self._records.names:
            named = [tag for tag in tags if isinstance(tag, str) and local_part(tag) == local]
            samples = (next(child for child in children if child.tag == tag) for tag in named)
            kinds = {sample.prefix is None for sample in samples}
            if kinds and split.prefixless.setdefault(local, kinds) != kinds:
                raise CannotStream(f"{local} stands both with a prefix and without")

    def _copy(self, element: etree._Element) -> etree._Element:
        return self._root.makeelement(element.tag, element.attrib, element.nsmap)

    def _track(self, element: etree._Element, parent: Position | None, family: Family) -> None:
        if element not in self._splits:
            name = self._name_of(element)
            self._splits[element] = Split(Position(parent, family, name, family.add(name)))
