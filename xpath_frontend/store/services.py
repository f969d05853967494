"""What Prolog asks of Python while a query runs: all that is too seldom needed to load."""

import math
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any, Protocol

from lxml import etree

from fuzzylp.values.texts import text_similarity
from xpath_frontend.model import nodes
from xpath_frontend.model.nodes import Attribute, Node, Text
from xpath_frontend.model.possibilities import possibility, vals_above, visible_parent
from xpath_frontend.store.readings import Readings

# An attribute's or a namespace's key is its element's plus a slot over this; see xml/tree.pl.
_SLOTS = 2**24
_FIRST_ATTRIBUTE = _SLOTS // 2


class Loaded(Protocol):
    """Each loaded node, at the index of its key."""

    def __len__(self) -> int: ...

    def __getitem__(self, key: int, /) -> Node: ...


class Services(Readings):
    """Maps keys to nodes, and has a method for each request of `service/2`."""

    def __init__(
        self,
        loaded: Loaded,
        find: Callable[[etree._Element], int | None],
        tops: Sequence[etree._Element],
        file: str,
    ) -> None:
        super().__init__(file)
        self._nodes = loaded
        self._count = len(loaded)
        # The nodes that a query has made, whose keys follow.
        self.made: list[Node] = []
        self._find = find
        self._tops = tops
        self._attributes = cache(nodes.attributes)
        self._namespaces = cache(nodes.namespaces)
        # The columns of `build_tree/4`, until Prolog has taken them.
        self.unloaded: list[Any] = []

    def serve(self, request: str, *arguments: Any) -> Any:
        return getattr(self, request)(*arguments)

    def node(self, key: float) -> Node:
        if isinstance(key, int):
            return self._nodes[key] if key < self._count else self.made[key - self._count]
        owner, slot = divmod(int(key * _SLOTS), _SLOTS)
        element = nodes.owner_of(self.node(owner))
        if slot < _FIRST_ATTRIBUTE:
            return self._namespaces(element)[slot - 1]
        return self._attributes(element)[slot - _FIRST_ATTRIBUTE]

    def nodes_at(self, keys: list[Any]) -> list[Node]:
        try:
            return list(map(self._nodes.__getitem__, keys))
        except TypeError:  # Some are the fractional keys of attributes or namespaces.
            return list(map(self.node, keys))

    @cached_property
    def _keys(self) -> dict[Node, int]:
        return {self._nodes[key]: key for key in range(1, len(self._nodes))}

    def key_of(self, node: Node) -> float:
        if isinstance(node, Attribute):
            slot = _FIRST_ATTRIBUTE + node.position
        elif isinstance(node, nodes.Namespace):
            slot = 1 + self._namespaces(node.owner).index(node)
        else:
            return self._keys[node]
        return self._keys[node.owner] + slot / _SLOTS

    def columns(self) -> list[Any]:
        return self.unloaded

    def namespaces(self, key: int) -> list[tuple[str, str]]:
        return [
            (each.prefix, each.uri) for each in self._namespaces(nodes.owner_of(self.node(key)))
        ]

    def name_and_value(self, key: float) -> list[str]:
        """Of an attribute or a namespace."""
        node = self.node(key)
        name = node.name if isinstance(node, Attribute) else nodes.local_name(node)
        return [name, nodes.string_value(node)]

    def prefix(self, key: float) -> str:
        return nodes.prefix_of(self.node(key))

    def identified(self, root: int, names: str) -> list[int]:
        """The elements with these IDs, which the DTD, `xml:id` or HTML's `id` give them."""
        top = nodes.owner_of(self.node(root))
        found = top.xpath("id($names)", names=nodes.normalised(names))
        return [self._keys[element] for element in found if element in self._keys]

    def similarity(self, first: str, second: str) -> float:
        return text_similarity(first, second)

    def possibility(self, start: float, end: float) -> float:
        """The product of the `Val`s that the way from one node to another enters."""
        passed = vals_above(self.node(start))
        entered = [val for val in vals_above(self.node(end)) if val not in passed]
        return math.prod((possibility(val, self._file) for val in entered), start=1.0)

    def possible_values(self, key: float) -> list[float]:
        """The texts that `Val`s offer as an element's value; without any, the node itself."""
        element = self.node(key)
        if not isinstance(element, etree._Element):
            return [key]
        texts = [Text(val, False) for val in element.iter("{*}Val") if (val.text or "").strip()]
        own = [text for text in texts if visible_parent(text) is element]
        return [self._keys[text] for text in own] or [key]

    def about(self, subject: float | list[Any], place: float | list[Any], words: str) -> float:
        """`subject` is a node's key or a value. The node `place` gives a value its language."""
        from xpath_frontend.values.aboutness import aboutness

        key = place if isinstance(subject, list) else subject
        node = None if isinstance(key, list) else self.node(key)
        text = (
            str(subject[1]) if isinstance(subject, list) else nodes.spaced_text(self.node(subject))
        )
        return aboutness(text, words, "" if node is None else nodes.language_of(node))

    def shadowed(self, local: str) -> list[int]:
        """The prefixed elements that have a sibling of this name with no prefix."""
        bare_tag_in = cache(lambda parent: _bare_tag(parent, local))
        return [
            key
            for top in self._tops
            for element in top.iterdescendants(f"{{*}}{local}")
            if element.prefix and bare_tag_in(element.getparent()) not in (None, element.tag)
            if (key := self._find(element))
        ]


def _bare_tag(parent: etree._Element, local: str) -> object:
    namesakes = parent.iterchildren(f"{{*}}{local}")
    return next((child.tag for child in namesakes if child.prefix is None), None)
