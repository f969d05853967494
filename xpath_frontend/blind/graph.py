"""A document as a tree of numbered elements and attributes, and where a pattern's parts fit."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from lxml import etree

from fuzzylp.support.pacing import checked
from fuzzylp.values.texts import fold
from fuzzylp.values.words import WORD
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
# The nodes on which each part can land, in the order of the pattern and of the document.
Fitting = Mapping[Part, Sequence[int]]


@dataclass(eq=False)
class Layout:
    """Nodes are numbered in document order, so a subtree is the range up to its root's `end`."""

    nodes: list[etree._Element | Attribute]
    names: list[str]
    parents: list[int]

    @cached_property
    def ends(self) -> list[int]:
        ends = list(range(1, len(self.nodes) + 1))
        for node in range(len(ends) - 1, 0, -1):
            ends[self.parents[node]] = max(ends[self.parents[node]], ends[node])
        return ends

    @cached_property
    def namesakes(self) -> Counter[tuple[int, str]]:
        """How many children of each name a node has."""
        return Counter(zip(self.parents, self.names, strict=True))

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


class Graph(Layout):
    """A whole document. Values have no numbers, but count in `sizes` and in `greatest_depth`."""

    def __init__(self, top: etree._Element) -> None:
        super().__init__([], [], [])
        self.depths: list[int] = []
        self.sizes: list[int] = []
        self.by_name: dict[str, list[int]] = defaultdict(list)
        self._top = top
        self._read()
        with_values = zip(self.depths, self.sizes, strict=True)
        self.greatest_depth = max(depth + (size > 1) for depth, size in with_values)
        for node in range(len(self.nodes) - 1, 0, -1):
            self.sizes[self.parents[node]] += self.sizes[node]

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

    def fitting(self, names: Iterable[str], texts: Iterable[str]) -> Sequence[int]:
        """The nodes that have one of the names and hold all the texts."""
        nodes = sorted(node for name in names for node in self.by_name[name])
        for text in texts:
            nodes = list(self._holding(text, nodes))
        return nodes

    def _holding(self, sought: str, nodes: Sequence[int]) -> Iterator[int]:
        """Nested nodes share their text, which is searched only once."""
        text, found = self._text, -1
        for number in checked(nodes):
            node = self.nodes[number]
            if isinstance(node, Attribute):
                if _find_words(sought, value := normalised(fold(string_value(node)))) < len(value):
                    yield number
                continue
            if found < text.starts[node]:
                found = _find_words(sought, text.whole, text.starts[node], text.tags)
            if found + len(sought) <= text.ends[node]:
                yield number

    @cached_property
    def _text(self) -> "_FoldedText":
        return _FoldedText(self._top)


def _find_words(sought: str, text: str, start: int = 0, tags: Collection[int] = ()) -> int:
    """Where it next occurs, or the text's length. It may cut a word only at one of the `tags`."""
    while (start := text.find(sought, start)) >= 0:
        cuts = (at for at in (start, start + len(sought)) if 0 < at < len(text) and at not in tags)
        if not any(WORD.fullmatch(text, at - 1, at + 1) for at in cuts):
            return start
        start += 1
    return len(text)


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
        self.tags = {*self.starts.values(), *self.ends.values()}
