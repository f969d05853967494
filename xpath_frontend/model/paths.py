"""For any node, a plain XPath 1.0 path that selects just that node.

lxml's `getpath` scans a node's siblings each time, which is quadratic over a flat document.
Here each parent's children are numbered once.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from operator import attrgetter
from typing import Any

from lxml import etree

from xpath_frontend.model.nodes import (
    BLANKS,
    Attribute,
    Namespace,
    Node,
    Prefixed,
    Root,
    Text,
    local_part,
    written_name,
)
from xpath_frontend.model.shortcuts import last_steps

_SMALL_FAMILY = 32

Naming = Callable[[Any], Any]
tag_of = attrgetter("tag")
_is_plain = lru_cache(maxsize=1024)(re.compile(r"[^\W\d][\w.-]*").fullmatch)


class Family:
    """How many children a parent has had so far: by lxml tag, and under `*` all elements."""

    __slots__ = ("counts", "namespaced")

    def __init__(self) -> None:
        self.counts: dict[object, int] = {"*": 0}
        self.namespaced: set[str] = set()

    def add(self, tag: object, count: int = 1) -> tuple[int, int]:
        """Gives the last one's number among its namesakes, and among the elements."""
        counts = self.counts
        counts[tag] = number = counts.get(tag, 0) + count
        if isinstance(tag, str):
            counts["*"] += count
            if number == count and tag[0] == "{":
                self.namespaced.add(local_part(tag))
        return number, counts["*"]

    def copy(self) -> "Family":
        copy = Family()
        copy.counts, copy.namespaced = self.counts.copy(), self.namespaced.copy()
        return copy

    def step(self, tag: object, among_namesakes: int, among_elements: int) -> str:
        """From the parent to a child. It holds once the family is complete."""
        number = among_namesakes
        if not isinstance(tag, str):
            test = "comment()" if tag is etree.Comment else "processing-instruction()"
        elif (_is_plain(tag) and tag not in self.namespaced) or isinstance(tag, Prefixed):
            test = tag
        else:
            # A name would need a prefix to be bound, or match in other namespaces too.
            tag = test = "*"
            number = among_elements
        return f"/{test}[{number}]" if self.counts[tag] > 1 else f"/{test}"


def _steps_to(tags: tuple[object, ...]) -> list[str]:
    family = Family()
    numbers = list(map(family.add, tags))
    return [family.step(tag, *each) for tag, each in zip(tags, numbers, strict=True)]


# Small families are much alike.
_usual_steps_to = lru_cache(maxsize=4096)(_steps_to)


class PathIndex:
    """The paths of the nodes under `top`.

    With `written_name` for `name_of`, they have the document's own prefixes, as the dialect allows.
    """

    def __init__(self, top: etree._Element, name_of: Naming = tag_of) -> None:
        self.top = top
        self.name_of = name_of
        children = top_level(top)
        steps = _steps_to(tuple(map(name_of, children)))
        self._steps = dict(zip(children, steps, strict=True))
        # Only those of parents are kept.
        self._paths: dict[etree._Element | None, str] = {top.getparent(): ""}
        self._text_steps: dict[Text, str] = {}

    def path(self, node: Node) -> str:
        if isinstance(node, etree._Element):
            ancestor, rest = last_steps(node, self.top)
            if (above := self._paths.get(parent := ancestor.getparent())) is None:
                above = self._enter(parent)
            return f"{above}{self._steps[ancestor]}{rest}"
        match node:
            case Root():
                return "/"
            case Attribute(owner, name) if _is_plain(name):
                return f"{self.path(owner)}/@{name}"
            case Attribute(owner) if self.name_of is written_name:
                return f"{self.path(owner)}/@{written_name(node)}"
            case Attribute(owner):
                return f"{self.path(owner)}/@*[{node.position + 1}]"
            case Namespace(owner, prefix, _):
                return f"{self.path(owner)}/namespace::{prefix or '*[not(name())]'}"
            case Text(owner, is_tail):
                parent = owner.getparent() if is_tail else owner
                assert parent is not None
                if node not in self._text_steps:
                    self._number_texts(parent)
                return self.path(parent) + self._text_steps[node]

    def _enter(self, parent: Any) -> str:
        """Number the children of a parent and of its ancestors, and give its path."""
        paths, steps = self._paths, self._steps
        unnumbered = [parent]
        while (path := paths.get(parent := parent.getparent())) is None:
            unnumbered.append(parent)
        for parent in reversed(unnumbered):
            children = parent[:]
            steps_to = _usual_steps_to if len(children) <= _SMALL_FAMILY else _steps_to
            steps.update(zip(children, steps_to(tuple(map(self.name_of, children))), strict=False))
            # Published last, since other threads may be asking.
            paths[parent] = path = path + steps[parent]
        return path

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
