"""A document's tree as the page draws it, with a number for each node that an answer can light."""

from functools import cached_property

from lxml import etree

from fuzzylp.output.display import shortened
from fuzzylp_app.playground.protocol import Json
from xpath_frontend.model import nodes
from xpath_frontend.model.nodes import Attribute, Node, Root, Text
from xpath_frontend.model.paths import PathIndex

_MAX_NODES = 4000
_MAX_DEPTH = 60


class DocumentTree:
    """`is_cut` says that the document is larger or deeper than what `top` holds of it."""

    def __init__(self, root: etree._Element) -> None:
        self._root = root
        self._numbers: dict[Node, int] = {}
        self.is_cut = False
        self.top = self._element(root, 0)

    def number(self, node: Node) -> int | None:
        return self._numbers.get(node.owner if isinstance(node, Root) else node)

    @cached_property
    def numbers_by_path(self) -> dict[str, int]:
        paths = PathIndex(self._root)
        return {paths.path(node): number for node, number in self._numbers.items()}

    def _numbered(self, node: Node, kind: str, **content: object) -> Json:
        self._numbers[node] = len(self._numbers)
        return {"id": self._numbers[node], "kind": kind, **content}

    def _element(self, element: etree._Element, depth: int) -> Json:
        record = self._numbered(element, "element", name=_name(element))
        record["attributes"] = [
            self._numbered(node, "attribute", name=_name(node), text=shortened(value))
            for name, value in nodes.attribute_items(element)
            if self._has_room(depth)
            for node in [Attribute(element, name)]
        ]
        children = self._text(Text(element, False))
        for child in element:
            if not self._has_room(depth + 1):
                break
            if nodes.is_element(child):
                children.append(self._element(child, depth + 1))
            else:
                markup = etree.tostring(child, encoding="unicode", with_tail=False)
                children.append(self._numbered(child, "note", text=shortened(markup)))
            children += self._text(Text(child, True))
        return record | {"children": children}

    def _text(self, node: Text) -> list[Json]:
        text = nodes.normalised(nodes.string_value(node))
        return [self._numbered(node, "text", text=shortened(text))] if text else []

    def _has_room(self, depth: int) -> bool:
        has_room = len(self._numbers) < _MAX_NODES and depth <= _MAX_DEPTH
        self.is_cut |= not has_room
        return has_room


def _name(node: etree._Element | Attribute) -> str:
    is_plain = isinstance(node, Attribute) and not node.name.startswith("{")
    prefix = "" if is_plain else nodes.prefix_of(node)
    return f"{prefix}:{nodes.local_name(node)}".removeprefix(":")
