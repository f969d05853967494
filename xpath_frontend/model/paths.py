"""For any node, a plain XPath 1.0 path that selects just that node.

lxml's `getpath` scans a node's siblings each time, which is quadratic over a flat document.
Here each parent's children are numbered once.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from lxml import etree

from xpath_frontend.model.nodes import BLANKS, Attribute, Namespace, Node, Root, Text, local_part

_is_plain = lru_cache(maxsize=1024)(re.compile(r"[^\W\d][\w.-]*").fullmatch)


class Family:
    """How many children a parent has had so far: by lxml tag, and under `*` all elements."""

    __slots__ = ("counts", "namespaced", "parent", "written")

    def __init__(self, parent: "Position | None") -> None:
        self.parent = parent
        self.counts: dict[object, int] = {"*": 0}
        self.namespaced: frozenset[str] = frozenset()
        # The parent's path, once someone has asked for it.
        self.written = None if parent else ""

    def add(self, child: etree._Element) -> "Position":
        tag, counts = child.tag, self.counts
        counts[tag] = number = counts.get(tag, 0) + 1
        if isinstance(tag, str):
            counts["*"] += 1
            if number == 1 and tag[0] == "{":
                self.namespaced |= {local_part(tag)}
        return Position(self, tag, number, counts["*"])


@dataclass(slots=True)
class Position:
    """A child's place in its family. In a streamed file, that grows: ask for paths last."""

    family: Family
    tag: object
    among_namesakes: int
    among_elements: int

    def path(self) -> str:
        unwritten = []
        family = self.family
        while family.written is None and family.parent:
            unwritten.append((family, family.parent))
            family = family.parent.family
        for family, parent in reversed(unwritten):
            family.written = parent._after_parent()
        return self._after_parent()

    def _after_parent(self) -> str:
        tag, family, number = self.tag, self.family, self.among_namesakes
        if not isinstance(tag, str):
            test = "comment()" if tag is etree.Comment else "processing-instruction()"
        elif _is_plain(tag) and tag not in family.namespaced:
            test = tag
        else:
            # A name would need a prefix to be bound, or match in other namespaces too.
            tag = test = "*"
            number = self.among_elements
        if family.counts[tag] > 1:
            return f"{family.written}/{test}[{number}]"
        return f"{family.written}/{test}"


class PathIndex:
    """The paths of the nodes under `top`. `known` has the positions that the tree has lost."""

    def __init__(self, top: etree._Element, known: dict[etree._Element, Position] | None = None):
        self._positions = known or {}
        self._text_steps: dict[Text, str] = {}
        if known is None:
            self._number(top_level(top), None)

    def path(self, node: Node) -> str:
        position, rest = self.locate(node)
        return position.path() + rest if position else rest

    def locate(self, node: Node) -> tuple[Position | None, str]:
        """The position of a node or of its element, and the step that leads on from there."""
        match node:
            case etree._Element():
                return self.position(node), ""
            case Root():
                return None, "/"
            case Attribute(owner, name) if _is_plain(name):
                return self.position(owner), f"/@{name}"
            case Attribute(owner):
                return self.position(owner), f"/@*[{node.position + 1}]"
            case Namespace(owner, prefix, _):
                return self.position(owner), f"/namespace::{prefix or '*[not(name())]'}"
            case Text(owner, is_tail):
                parent = owner.getparent() if is_tail else owner
                assert parent is not None
                if node not in self._text_steps:
                    self._number_texts(parent)
                return self.position(parent), self._text_steps[node]

    def position(self, node: etree._Element) -> Position:
        unnumbered = []
        known = node
        while known not in self._positions:
            known = known.getparent()  # type: ignore[assignment]
            unnumbered.append(known)
        for parent in reversed(unnumbered):
            self._number(parent, self._positions[parent])
        return self._positions[node]

    def _number(self, children: Iterable[etree._Element], parent: Position | None) -> None:
        family = Family(parent)
        # Published whole, since other threads may be asking.
        self._positions.update({child: family.add(child) for child in children})

    def _number_texts(self, parent: etree._Element) -> None:
        """Number texts so that a path holds whether or not blank ones are skipped."""
        slots = [(Text(parent, False), parent.text), *((Text(c, True), c.tail) for c in parent)]
        texts = {node: text for node, text in slots if text}
        filled = [node for node, text in texts.items() if text.strip(BLANKS)]
        steps = {node: f"/text()[{number}]" for number, node in enumerate(texts, 1)}
        if len(texts) == 1:
            steps = dict.fromkeys(texts, "/text()")
        elif len(filled) < len(texts):
            steps |= {node: f"/text()[normalize-space()][{n}]" for n, node in enumerate(filled, 1)}
        self._text_steps.update(steps)


def top_level(top: etree._Element) -> list[etree._Element]:
    """The children of the document whose top element is `top`."""
    if top.getparent() is not None:
        return [top]
    return [*reversed(list(top.itersiblings(preceding=True))), top, *top.itersiblings()]
