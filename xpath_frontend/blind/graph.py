"""A document as a tree of numbered elements and attributes, and where a pattern's parts fit."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from lxml import etree

from fuzzylp.support.pacing import checked
from fuzzylp.values.texts import fold
from xpath_frontend.blind.pattern import Part
from xpath_frontend.model.nodes import (
    BLANKS,
    Attribute,
    attributes,
    local_name,
    local_part,
    normalised,
    string_value,
)

NO_PARENT = -1


class Graph:
    """Nodes are numbered in document order, so a subtree is the range up to its root's `end`.

    Values have no numbers, but count as nodes in `sizes` and in `greatest_depth`.
    """

    def __init__(self, top: etree._Element) -> None:
        self._top = top
        self.nodes: list[etree._Element | Attribute] = []
        self.names: list[str] = []
        self.parents: list[int] = []
        self.depths: list[int] = []
        self.sizes: list[int] = []
        self.by_name: dict[str, list[int]] = defaultdict(list)
        self._read()
        with_values = zip(self.depths, self.sizes, strict=True)
        self.greatest_depth = max(depth + (size > 1) for depth, size in with_values)
        self.ends = list(range(1, len(self.nodes) + 1))
        for node in range(len(self.nodes) - 1, 0, -1):
            parent = self.parents[node]
            self.sizes[parent] += self.sizes[node]
            self.ends[parent] = max(self.ends[parent], self.ends[node])

    def _read(self) -> None:
        numbers: dict[object, int] = {}
        for element in checked(self._top.iter(etree.Element)):
            numbers[element] = number = len(self.nodes)
            texts = [element.text, *[child.tail for child in element]]
            values = len([text for text in texts if text and text.strip(BLANKS)])
            parent = numbers.get(element.getparent(), NO_PARENT)
            self._add(element, local_name(element), parent, values)
            for attribute in attributes(element):
                self._add(attribute, local_part(attribute.name), number, 1)

    def _add(self, node: etree._Element | Attribute, name: str, parent: int, values: int) -> None:
        self.by_name[name].append(len(self.nodes))
        self.nodes.append(node)
        self.names.append(name)
        self.parents.append(parent)
        self.depths.append(0 if parent == NO_PARENT else self.depths[parent] + 1)
        self.sizes.append(1 + values)

    def within(self, nodes: Sequence[int], top: int) -> range:
        """The indexes of those of some ascending nodes that lie in a subtree."""
        return range(bisect_left(nodes, top), bisect_left(nodes, self.ends[top]))

    def route(self, start: int, end: int) -> tuple[list[int], list[int]]:
        """The nodes whose arcs lead from `start` up, and then down to `end`."""
        up, down = [], []
        while not start <= end < self.ends[start]:
            up.append(start)
            start = self.parents[start]
        while end != start:
            down.append(end)
            end = self.parents[end]
        return up, down[::-1]

    def fitting(self, part: Part) -> Sequence[int]:
        """The nodes that have a part's name and hold its texts."""
        nodes: Sequence[int] = self.by_name.get(part.name, ())
        for text in part.texts:
            nodes = list(self._holding(text, nodes))
        return nodes

    def _holding(self, sought: str, nodes: Sequence[int]) -> Iterator[int]:
        """Nested nodes share their text, which is searched only once."""
        whole, found = self._text.whole, -1
        for number in checked(nodes):
            node = self.nodes[number]
            if isinstance(node, Attribute):
                if sought in normalised(fold(string_value(node))):
                    yield number
                continue
            start = self._text.starts[node]
            if found < start and (found := whole.find(sought, start)) < 0:
                found = len(whole)
            if found + len(sought) <= self._text.ends[node]:
                yield number

    @cached_property
    def _text(self) -> "_FoldedText":
        return _FoldedText(self._top)


class _FoldedText:
    """A document's text without case, accents or runs of blanks, and each element's span in it."""

    def __init__(self, top: etree._Element) -> None:
        self.starts: dict[etree._Element, int] = {}
        self.ends: dict[etree._Element, int] = {}
        pieces, length = [""], 0
        for event, node in checked(etree.iterwalk(top, ("start", "end", "comment", "pi"))):
            (self.starts if event == "start" else self.ends)[node] = length
            if text := node.text if event == "start" else node.tail:
                # The bars keep a blank at either end.
                piece = normalised(f"|{fold(text)}|")[1:-1]
                if piece := piece.lstrip(" ") if pieces[-1].endswith(" ") else piece:
                    pieces.append(piece)
                    length += len(piece)
        self.whole = "".join(pieces)
