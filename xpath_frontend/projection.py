"""The part of a document that a query can touch, as columns that cross into Prolog in bulk.

Loading costs more than querying, so little is loaded: the elements that the query names, their
ancestors, and whole subtrees only where it reads text. Loading more never changes an answer.
"""

from dataclasses import dataclass
from typing import Any

from lxml import etree

from xpath_frontend.nodes import Node, Root, Text, local_part
from xpath_frontend.paths import top_level
from xpath_frontend.possibilities import is_marker

# The labels of nodes that are not elements; see xml_tree.pl.
_DOCUMENT, _TEXT, _COMMENT, _INSTRUCTION = range(4)
ROOT_KEY = 1

Label = str | tuple[str, str]


@dataclass(frozen=True)
class Projection:
    """`names` and `whole` hold local names: of elements to load, and to load with all inside."""

    names: frozenset[str] = frozenset()
    whole: frozenset[str] = frozenset()
    attributes: bool = False
    all_elements: bool = False
    everything: bool = False

    def __or__(self, other: "Projection") -> "Projection":
        attributes = self.attributes or other.attributes
        if self.everything or other.everything:
            return Projection(attributes=attributes, everything=True)
        all_elements = self.all_elements or other.all_elements
        names = frozenset() if all_elements else self.names | other.names
        return Projection(names, self.whole | other.whole, attributes, all_elements)


class _Labels(dict[str, Label]):
    def __missing__(self, tag: str) -> Label:
        self[tag] = label = label_of(tag)
        return label


def label_of(tag: str) -> Label:
    """An element's name as Prolog has it: `Local`, or `Uri-Local`."""
    uri, brace, local = tag[1:].rpartition("}")
    return (uri, local) if brace and tag.startswith("{") else tag


class Columns:
    """A row for each loaded node, in document order. A node's key is its index in `nodes`."""

    def __init__(self, top: etree._Element, projection: Projection, *, poss: bool = False) -> None:
        self.nodes: list[Node] = [Root(top)]
        self.parents: list[int] = []
        self.labels: list[Label | int] = []
        self.contents: list[Any] = []
        self.keys: dict[etree._Element | None, int] = {}
        self._labels = _Labels()
        self._attributes = projection.attributes
        self._poss = poss
        self.add_document(top, projection)

    def add_document(self, top: etree._Element, projection: Projection) -> None:
        """Its keys follow those of the documents before it, so that one query can join them."""
        self.keys[top.getparent()] = root = len(self.nodes)
        self._add(Root(top), 0, _DOCUMENT, 0)
        if projection.everything or self._poss:
            for node in top_level(top):
                self._add_subtree(node, root)
        elif projection.all_elements:
            self._add_elements(top.iter(etree.Element), projection.whole)
        elif names := projection.names | projection.whole:
            self._add_elements(top.iter(*(f"{{*}}{name}" for name in names)), projection.whole)

    def _add_elements(self, elements: Any, whole: frozenset[str]) -> None:
        # The hottest loop of a query, hence the local names.
        nodes, keys, label_for, attributes = self.nodes, self.keys, self._labels, self._attributes
        add_parent, add_label, add_content = (
            self.parents.append,
            self.labels.append,
            self.contents.append,
        )
        for element in elements:
            if whole and element in keys:
                continue
            above = element.getparent()
            parent = keys.get(above) or self._add_ancestors(above)
            tag = element.tag
            if whole and local_part(tag) in whole:
                self._add_subtree(element, parent)
                continue
            keys[element] = len(nodes)
            nodes.append(element)
            add_parent(parent)
            add_label(label_for[tag])
            add_content(element.items() if attributes else 0)

    def _add_ancestors(self, lowest: etree._Element) -> int:
        missing = [lowest]
        while (key := self.keys.get(above := missing[-1].getparent())) is None:
            assert above is not None
            missing.append(above)
        for element in reversed(missing):
            key = self._add_node(element, key)
        return key

    def _add_subtree(self, top: etree._Element, parent: int) -> None:
        # Texts wait on the stack for their turn, so that depth needs no recursion.
        pending: list[tuple[etree._Element, int, str | None]] = [(top, parent, None)]
        while pending:
            node, parent, tail = pending.pop()
            if tail is not None:
                self._add(Text(node, True), parent, _TEXT, tail)
                continue
            looked_through = self._poss and is_marker(node)
            key = parent if looked_through else self._add_node(node, parent)
            if isinstance(node.tag, str):
                if text := node.text:
                    self._add(Text(node, False), key, _TEXT, text)
                for child in node.iterchildren(reversed=True) if len(node) else ():
                    if text := child.tail:
                        pending.append((child, key, text))
                    pending.append((child, key, None))

    def _add_node(self, node: etree._Element, parent: int) -> int:
        self.keys[node] = key = len(self.nodes)
        if isinstance(tag := node.tag, str):
            self._add(node, parent, self._labels[tag], node.items() if self._attributes else 0)
        elif isinstance(node, etree._ProcessingInstruction):
            self._add(node, parent, _INSTRUCTION, (node.target, node.text or ""))
        elif isinstance(node, etree._Comment):
            self._add(node, parent, _COMMENT, node.text or "")
        return key

    def _add(self, node: Node, parent: int, label: Label | int, content: object) -> None:
        self.nodes.append(node)
        self.parents.append(parent)
        self.labels.append(label)
        self.contents.append(content)
