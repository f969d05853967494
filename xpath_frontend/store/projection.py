"""The part of a document that a query can touch, as columns that cross into Prolog in bulk.

Loading costs more than querying, so little is loaded: the elements that the query names, their
ancestors, and whole subtrees only where it reads text. Loading more never changes an answer.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Any

from lxml import etree

from fuzzylp.support.bulk import collector_paused
from xpath_frontend.model.nodes import (
    Attribute,
    Node,
    Root,
    Text,
    attribute_items,
    is_element,
    local_part,
    owner_of,
    string_value,
)
from xpath_frontend.model.paths import top_level
from xpath_frontend.model.possibilities import is_marker

# The labels of nodes that are not elements; see xml/tree.pl.
_DOCUMENT, _TEXT, _COMMENT, _INSTRUCTION, _ATTRIBUTE = range(5)
# No attributes. A number crosses janus much faster than an empty list.
_NONE = 0
_WIDTH = 4
ROOT_KEY = 1

# `Text(...)`, without the Python-level constructor of a named tuple.
_text = partial(tuple.__new__, Text)

Label = str | tuple[str, str]


@dataclass(frozen=True)
class Projection:
    """Elements go by local name: to load, to load with all inside, to load with their children."""

    names: frozenset[str] = frozenset()
    whole: frozenset[str] = frozenset()
    parents: frozenset[str] = frozenset()
    attributes: bool = False
    all_elements: bool = False
    everything: bool = False

    def __or__(self, other: "Projection") -> "Projection":
        attributes = self.attributes or other.attributes
        whole = self.whole | other.whole
        if self.everything or other.everything:
            return Projection(attributes=attributes, everything=True)
        if self.all_elements or other.all_elements:
            return Projection(whole=whole, attributes=attributes, all_elements=True)
        return Projection(self.names | other.names, whole, self.parents | other.parents, attributes)

    def names_in(self, top: etree._Element) -> frozenset[str]:
        """The names of the elements to load from one document."""
        parents = _named(top, self.parents)
        tags = {child.tag for parent in parents for child in parent.iterchildren(etree.Element)}
        return self.names | self.whole | {local_part(str(tag)) for tag in tags}


def _named(top: etree._Element, names: frozenset[str]) -> Iterable[etree._Element]:
    return top.iter(*(f"{{*}}{name}" for name in names)) if names else ()


class _Labels(dict[str, Label]):
    def __missing__(self, tag: str) -> Label:
        self[tag] = label = label_of(tag)
        return label


def label_of(tag: str) -> Label:
    """An element's name as Prolog has it: `Local`, or `Uri-Local`."""
    uri, brace, local = tag[1:].rpartition("}")
    return (uri, local) if brace and tag.startswith("{") else tag


class Columns:
    """A row for each loaded node, in document order. A node's key is its row's number, from 1."""

    def __init__(
        self, tops: Sequence[etree._Element], projection: Projection, *, poss: bool = False
    ) -> None:
        self._keys: dict[etree._Element | None, int] = {}
        # The rows, run together: node, parent's key, label, content. One extension adds a row.
        self._cells: list[Any] = [None] * _WIDTH
        self._labels = _Labels()
        self._projection = projection
        self._poss = poss
        with collector_paused():
            for top in tops:
                self._add_document(top)
        # Each node, at the index of its key.
        self.nodes: list[Node] = self._cells[::_WIDTH]
        self.find = self._keys.get

    def for_prolog(self) -> list[list[Any]]:
        """The parents, labels and contents, the last row first."""
        return [self._cells[column - _WIDTH : _WIDTH : -_WIDTH] for column in (1, 2, 3)]

    def _add_document(self, top: etree._Element) -> None:
        """Its keys follow those of the documents before it, so that one query can join them."""
        self._keys[top.getparent()] = root = len(self._cells) // _WIDTH
        self._cells += Root(top), 0, _DOCUMENT, 0
        if self._projection.everything or self._poss:
            for node in top_level(top):
                self._add_subtree(node, root)
        elif self._projection.all_elements:
            self._add_elements(top.iter(etree.Element))
        else:
            self._add_elements(_named(top, self._projection.names_in(top)))

    # The next two are the hottest loops of a query, hence the local names and the inlining.

    def _add_elements(self, elements: Iterable[Any]) -> None:
        cells, keys, labels = self._cells, self._keys, self._labels
        whole, attributes = self._projection.whole, self._projection.attributes
        for element in elements:
            if whole and element in keys:
                continue
            above, tag = element.getparent(), element.tag
            parent = keys.get(above) or self._add_ancestors(above)
            if whole and local_part(tag) in whole:
                self._add_subtree(element, parent)
            else:
                keys[element] = len(cells) // _WIDTH
                content = (attributes and attribute_items(element)) or _NONE
                cells += element, parent, labels[tag], content

    def _add_subtree(self, top: etree._Element, parent: int) -> None:
        cells, keys, labels = self._cells, self._keys, self._labels
        attributes, poss = self._projection.attributes, self._poss
        siblings: Iterator[Any] = iter((top,))
        # The elements on the way down, so that depth needs no recursion.
        above: list[tuple[Iterator[Any], int, Any]] = []
        while True:
            if (node := next(siblings, None)) is None:
                if not above:
                    return
                siblings, parent, node = above.pop()
            elif isinstance(tag := node.tag, str):
                key = parent
                if not (poss and is_marker(node)):
                    keys[node] = key = len(cells) // _WIDTH
                    content = (attributes and attribute_items(node)) or _NONE
                    cells += node, parent, labels[tag], content
                if text := node.text:
                    cells += _text((node, False)), key, _TEXT, text
                if len(node):
                    above.append((siblings, parent, node))
                    siblings, parent = iter(node), key
                    continue
            else:
                self._add_markup(node, parent)
            if above and (text := node.tail):
                cells += _text((node, True)), parent, _TEXT, text

    def _add_ancestors(self, lowest: Any) -> int:
        cells, keys = self._cells, self._keys
        if (parent := keys.get(lowest.getparent())) is None:
            for element in reversed(
                [*takewhile(lambda up: up not in keys, lowest.iterancestors())]
            ):
                parent = self._add_ancestors(element)
        keys[lowest] = key = len(cells) // _WIDTH
        content = (self._projection.attributes and attribute_items(lowest)) or _NONE
        cells += lowest, parent, self._labels[lowest.tag], content
        return key

    def _add_markup(self, node: etree._Element, parent: int) -> None:
        if isinstance(node, etree._ProcessingInstruction):
            self._cells += node, parent, _INSTRUCTION, (node.target, node.text or "")
        elif isinstance(node, etree._Comment):
            self._cells += node, parent, _COMMENT, node.text or ""


def columns_of(node: Node, last_key: int) -> tuple[list[Node], list[list[Any]]]:
    """A node by itself and all inside it, and their columns, with keys that follow `last_key`."""
    if isinstance(node, Attribute):
        return [node], [[0], [_ATTRIBUTE], [(node.name, string_value(node))]]
    if not is_element(node):
        return [node], [[0], [_TEXT if isinstance(node, Text) else _COMMENT], [string_value(node)]]
    rows = Columns([owner_of(node)], Projection(attributes=True, everything=True))
    parents, labels, contents = (column[:-1] for column in rows.for_prolog())
    parents = [0 if parent == ROOT_KEY else parent - ROOT_KEY + last_key for parent in parents]
    return rows.nodes[ROOT_KEY + 1 :], [parents, labels, contents]
