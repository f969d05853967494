"""The distinct paths of a document, and XPath's axes over sets of them.

An axis gives every path that it could reach in the document, and perhaps more.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import compress
from typing import Any, TypeAlias

from lxml import etree

from fuzzylp.limits import current_limits
from xpath_frontend.model.possibilities import is_marker

# A set of paths: a bit for each, in preorder, so that a subtree is a run of bits.
Paths: TypeAlias = int
ROOT: Paths = 1

# A path's label is an lxml tag, `@` and an attribute's name, or one of these.
_DOCUMENT = "/"
LEAF = "()"  # Any text, comment, instruction or namespace node.

_Trie: TypeAlias = dict[str, Any]
_AS_FLAGS = bytes.maketrans(b"01", b"\0\1")
_CHECK_EVERY = 50_000


class Outline:
    def __init__(self, top: etree._Element, *, poss: bool = False) -> None:
        trie, self.element_count = _trie_of(top, poss)
        self._labels: list[str] = []
        self._ends: list[int] = []
        self._numbers: dict[str, list[int]] = defaultdict(list)
        # Parents by how far on a child lies: one shift then moves all of them to that child.
        self._parents_at = {gap: _paths(at) for gap, at in self._number(trie).items()}
        self.everything: Paths = (1 << len(self._labels)) - 1
        self.attributes = self.labelled(label for label in self.labels if label[0] == "@")
        self.leaves = self.labelled([LEAF])
        self.elements = self.everything & ~(ROOT | self.attributes | self.leaves)

    def _number(self, trie: _Trie) -> dict[int, list[int]]:
        parents_at = defaultdict(list)
        parents = []
        pending: list[tuple[str, _Trie | None, int]] = [(_DOCUMENT, trie, 0)]
        while pending:
            label, children, parent = pending.pop()
            number = len(self._labels)
            self._labels.append(label)
            self._numbers[label].append(number)
            self._ends.append(number + 1)
            parents.append(parent)
            if number:
                parents_at[number - parent].append(parent)
            if children is not None:
                pending += [(*child, number) for child in reversed(children.items())]
                pending.append((LEAF, None, number))
        for number, parent in reversed(list(enumerate(parents))):
            self._ends[parent] = max(self._ends[parent], self._ends[number])
        return parents_at

    def __len__(self) -> int:
        return len(self._labels)

    @property
    def labels(self) -> Iterable[str]:
        return self._numbers.keys()

    def labelled(self, labels: Iterable[str]) -> Paths:
        return _paths([number for label in labels for number in self._numbers.get(label, ())])

    def labels_in(self, paths: Paths) -> Iterable[str]:
        """Each label once, in document order."""
        return dict.fromkeys(compress(self._labels, _digits(paths).translate(_AS_FLAGS)))

    def along(self, axis: str, start: Paths) -> Paths:
        match axis:
            case "self":
                return start
            case "child":
                return self._one_down(start) & ~self.attributes
            case "attribute":
                return self._one_down(start) & self.attributes
            case "namespace":
                return self._one_down(start) & self.leaves
            case "descendant":
                return self._below(start) & ~self.attributes
            case "parent":
                return self._one_up(start)
            case "ancestor":
                return self._above(start)
            case "descendant-or-self" | "ancestor-or-self":
                return start | self.along(axis.removesuffix("-or-self"), start)
            case "following-sibling" | "preceding-sibling":
                return self.along("child", self._one_up(start & ~self.attributes))
        return self.elements | self.leaves if start else 0

    def _one_down(self, start: Paths) -> Paths:
        reached = 0
        for gap, parents in self._parents_at.items():
            if found := start & parents:
                reached |= found << gap
        return reached

    def _one_up(self, start: Paths) -> Paths:
        reached = 0
        for gap, parents in self._parents_at.items():
            reached |= start >> gap & parents
        return reached

    def _below(self, start: Paths) -> Paths:
        digits, reached, end = _digits(start), bytearray(b"0" * len(self)), 0
        while (number := digits.find(b"1", end)) >= 0:
            end = self._ends[number]
            reached[number + 1 : end] = b"1" * (end - number - 1)
        return int(reached[::-1], 2)

    def _above(self, start: Paths) -> Paths:
        digits = _digits(start)
        ends = enumerate(self._ends[: len(digits)])
        return _paths([number for number, end in ends if digits.find(b"1", number + 1, end) >= 0])


def _digits(paths: Paths) -> bytes:
    """A binary digit for each path, the first path's first."""
    return f"{paths:b}".encode()[::-1]


def _paths(numbers: list[int]) -> Paths:
    bits = bytearray(max(numbers, default=0) // 8 + 1)
    for number in numbers:
        bits[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(bits, "little")


def _trie_of(top: etree._Element, poss: bool) -> tuple[_Trie, int]:
    """Nested dictionaries by label, and the number of elements."""
    document: _Trie = {}
    line = [(top.getparent(), document)]
    count = 0
    for count, element in enumerate(top.iter(etree.Element), 1):
        if not count % _CHECK_EVERY:
            current_limits().check()
        parent = element.getparent()
        while line[-1][0] is not parent:
            line.pop()
        children = line[-1][1]
        if not (poss and is_marker(element)):
            children = children.setdefault(str(element.tag), {})
            for name in element.keys():  # noqa: SIM118 - iterating an element gives its children
                children[f"@{name}"] = None
        line.append((element, children))
    return document, count
