"""From the items that Prolog gives, described in `xquery/items.fpl`, to answers."""

from collections.abc import Callable, Iterator
from copy import deepcopy
from itertools import groupby
from typing import Any

from lxml import etree

from fuzzylp.errors import EvaluationError
from fuzzylp.output.controls import xml_characters
from fuzzylp.support.degrees import format_degree
from xpath_frontend.answers.constructed import Constructed
from xpath_frontend.answers.hits import Hit, Origin, Value
from xpath_frontend.answers.markup import element_xml, quoted
from xpath_frontend.model import nodes
from xpath_frontend.model.nodes import Node

# A degree and an item.
Entry = list[Any]
Piece = str | nodes.Attribute | etree._Element

# `recover` lets a namespace name be no URI, as the reader of documents does.
_START_TAG_PARSER = etree.XMLParser(huge_tree=True, recover=True)


class Assembler:
    def __init__(self, node: Callable[[float], Node], origin: Callable[[Node], Origin]) -> None:
        self._node = node
        self._origin = origin

    def answer(self, rsv: float, item: Any, sources: tuple[Hit, ...] = ()) -> Hit | Constructed:
        match item:
            case ["sourced", keys, inner]:
                return self.answer(rsv, inner, tuple(self._hit(rsv, key) for key in keys))
            case ["element", start_tag, parts]:
                return Constructed(rsv, self._element(start_tag, parts), sources)
            case [kind, value, text]:
                value = bool(value) if kind == "boolean" else value
                return Constructed(rsv, Value(value, text, ""), sources)
        return self._hit(rsv, item)

    def _hit(self, rsv: float, key: float) -> Hit:
        node = self._node(key)
        return Hit(rsv, node, self._origin(node))

    def _element(self, start_tag: list[Any], parts: list[list[list[Entry]]]) -> etree._Element:
        tag, declarations, names = start_tag
        content, *values = parts
        element = etree.Element(tag, nsmap=dict(declarations))
        for name, value in zip(names, values, strict=True):
            texts = (" ".join(self._text(item) for _, item in part) for part in value)
            element.set(name, xml_characters("".join(texts)))
        pieces = [piece for part in content for piece in self._pieces(part)]
        if copied := [piece for piece in pieces if isinstance(piece, nodes.Attribute)]:
            element = _with_attributes(element, copied)
        rest: list[Any] = [piece for piece in pieces if not isinstance(piece, nodes.Attribute)]
        last = None
        for is_text, run in groupby(rest, _is_text):
            if not is_text:
                element.extend(children := list(run))
                last = children[-1]
            elif last is None:
                element.text = xml_characters("".join(run)) or None
            else:
                last.tail = xml_characters("".join(run))
        return element

    def _pieces(self, part: list[Entry]) -> Iterator[Piece]:
        """The content that one pair of braces gives. A space parts values that are adjacent."""
        follows_value = False
        for degree, item in part:
            is_marked = isinstance(item, list) and item[0] == "marked"
            match item[1] if is_marked else item:
                case ["element", start_tag, parts]:
                    piece: Piece = self._element(start_tag, parts)
                case [_, _, text]:
                    yield f" {text}" if follows_value else text
                    follows_value = True
                    continue
                case key:
                    piece = self._copy(self._node(key))
            follows_value = False
            yield _with_degree(piece, degree) if is_marked else piece

    def _copy(self, node: Node) -> Piece:
        if isinstance(node, nodes.Attribute):
            return node
        if isinstance(node, nodes.Text | nodes.Namespace):
            return nodes.string_value(node)
        original = nodes.owner_of(node)
        if self._origin(node).html and nodes.is_element(original):
            markup = element_xml(original, html=True)
            return etree.fromstring(markup, etree.XMLParser(huge_tree=True))
        copy = deepcopy(original)
        copy.tail = None
        return copy

    def _text(self, item: Any) -> str:
        match item:
            case ["marked", inner]:
                return self._text(inner)
            case ["element", start_tag, parts]:
                return nodes.string_value(self._element(start_tag, parts))
            case [_, _, text]:
                return str(text)
        return nodes.string_value(self._node(item))


def _with_attributes(empty: etree._Element, copied: list[nodes.Attribute]) -> etree._Element:
    """Written out and parsed, as lxml's `set` scans the earlier ones and picks its own prefixes."""
    names, uris = set(empty.keys()), {"xml": nodes.XML_NAMESPACE, **empty.nsmap}
    tag = [etree.tostring(empty, encoding="unicode").removesuffix("/>")]
    for attribute in copied:
        written = nodes.local_name(attribute)
        if attribute.name in names:
            message = f"<{nodes.local_name(empty)}> would get the attribute {written} twice"
            raise EvaluationError(message)
        names.add(attribute.name)
        try:
            uri = etree.QName(attribute.name).namespace
        except ValueError:
            raise EvaluationError(f"XML does not allow the name {attribute.name}") from None
        if uri:
            prefix = nodes.prefix_of(attribute)
            while not prefix or uris.get(prefix, uri) != uri:
                prefix = f"{prefix or 'ns'}{len(uris)}"
            if prefix not in uris:
                uris[prefix] = uri
                tag.append(f'xmlns:{prefix}="{quoted(uri)}"')
            written = f"{prefix}:{written}"
        tag.append(f'{written}="{quoted(nodes.string_value(attribute))}"')
    return etree.fromstring(f"{' '.join(tag)}/>", _START_TAG_PARSER)


def _is_text(piece: Piece) -> bool:
    return isinstance(piece, str)


def _with_degree(piece: Piece, degree: float) -> Piece:
    """As for a whole answer, an element with an `rsv` of its own keeps it, and is wrapped."""
    if not (isinstance(piece, etree._Element) and nodes.is_element(piece)):
        return piece
    if piece.get("rsv") is not None:
        wrapper = etree.Element("result")
        wrapper.append(piece)
        piece = wrapper
    piece.set("rsv", format_degree(degree))
    return piece
