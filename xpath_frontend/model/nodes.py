"""XPath's nodes over an lxml tree, which has objects only for some of them."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, cast

from lxml import etree

XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
BLANKS = " \t\r\n"
_BLANK_RUN = re.compile(f"[{BLANKS}]+")
_FEW_ATTRIBUTES = 32
_attribute_values: Any = etree.XPath("@*", smart_strings=False)
_texts_below: Any = etree.XPath("descendant::text()", smart_strings=False)


class Root(NamedTuple):
    """The document itself, the parent of its top element."""

    owner: etree._Element


class Text(NamedTuple):
    """The `text` of an element, or the `tail` of any node."""

    owner: etree._Element
    is_tail: bool


def attribute_items(element: etree._Element) -> list[tuple[str, str]]:
    """lxml's `items()`, which looks each value up by name, and so is quick only for a few."""
    if len(element.attrib) <= _FEW_ATTRIBUTES:
        return element.items()
    return list(zip(element.keys(), _attribute_values(element), strict=True))


class AttributeTable:
    """What is asked of one element's attributes, by name. Each column is read once for all."""

    def __init__(self, owner: etree._Element) -> None:
        self._owner = owner
        self.names = owner.keys()

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def values(self) -> dict[str, str]:
        return dict(attribute_items(self._owner))

    @cached_property
    def lxml_nodes(self) -> dict[str, object]:
        return dict(zip(self.names, self._owner.xpath("@*"), strict=True))

    @cached_property
    def prefixes(self) -> dict[str, str]:
        """lxml keeps only the URI, which two prefixes may share. XPath's `name()` knows."""
        written: list[str] = []
        note: Any = {(None, "note"): lambda _, name: written.append(name.rpartition(":")[0])}
        self._owner.xpath("@*[note(name())]", extensions=note, smart_strings=False)
        return dict(zip(self.names, written, strict=True))


@dataclass(slots=True, unsafe_hash=True)
class Attribute:
    """Whoever makes many of one element gives them one `shared` table, to keep the work linear."""

    owner: etree._Element
    name: str
    shared: AttributeTable | None = field(default=None, compare=False, repr=False)

    @property
    def table(self) -> AttributeTable:
        return self.shared or AttributeTable(self.owner)

    @property
    def position(self) -> int:
        return self.table.positions[self.name]


class Prefixed(str):
    """`prefix:name`, where the colon is not just part of the name, as it is in HTML."""


class Namespace(NamedTuple):
    owner: etree._Element
    prefix: str
    uri: str


# lxml's comments and processing instructions are `_Element`s too.
Node: TypeAlias = etree._Element | Root | Text | Attribute | Namespace


def is_element(node: Node) -> bool:
    return isinstance(node, etree._Element) and isinstance(node.tag, str)


def owner_of(node: Node) -> etree._Element:
    """The node itself, or the lxml object that holds it."""
    return node if isinstance(node, etree._Element) else node.owner


def parent_of(node: Node) -> etree._Element | None:
    if isinstance(node, etree._Element):
        return node.getparent()
    if isinstance(node, Root):
        return None
    return node.owner.getparent() if isinstance(node, Text) and node.is_tail else node.owner


def local_part(name: str) -> str:
    """A name in lxml's `{uri}local` form, less its namespace."""
    return name.rpartition("}")[2] if name.startswith("{") else name


def local_name(node: Node) -> str:
    if isinstance(node, etree._Element):
        if isinstance(tag := node.tag, str):
            return local_part(tag)
        return node.target if isinstance(node, etree._ProcessingInstruction) else ""
    if isinstance(node, Attribute):
        return local_part(node.name)
    return node.prefix if isinstance(node, Namespace) else ""


def prefix_of(node: Node) -> str:
    """The prefix that the document gives an element's or an attribute's name."""
    if isinstance(node, Attribute):
        return node.table.prefixes[node.name] if node.name.startswith("{") else ""
    return owner_of(node).prefix or ""


def written_name(node: etree._Element | Attribute) -> Any:
    """The name as the document writes it; for a comment or an instruction, lxml's tag."""
    name = node.name if isinstance(node, Attribute) else node.tag
    if not isinstance(name, str) or name[0] != "{":
        return name
    prefix = prefix_of(node)
    return Prefixed(f"{prefix}:{local_part(name)}") if prefix else local_part(name)


def attributes(element: etree._Element) -> list[Attribute]:
    if not element.attrib:
        return []
    table = AttributeTable(element)
    return [Attribute(element, name, table) for name in table.names]


def namespaces(element: etree._Element) -> list[Namespace]:
    declared = {"xml": XML_NAMESPACE, **element.nsmap}
    return [Namespace(element, prefix or "", uri) for prefix, uri in declared.items() if uri]


def string_value(node: Node) -> str:
    match node:
        case etree._Element() if not len(node):
            return node.text or ""
        case etree._Element() as element:
            return etree.tostring(element, method="text", encoding="unicode", with_tail=False)
        case Root(top):
            return string_value(top)
        case Text(owner, is_tail):
            return (owner.tail if is_tail else owner.text) or ""
        case Attribute():
            return node.table.values[node.name]
    return node.uri


def spaced_text(node: Node) -> str:
    """The string value with a space at each tag, so that the words of two fields stay apart."""
    element = node.owner if isinstance(node, Root) else node
    has_children = isinstance(element, etree._Element) and len(element)
    return " ".join(_texts_below(element)) if has_children else string_value(node)


def language_of(node: Node) -> str:
    """The nearest `xml:lang`, or HTML's `lang`."""
    element = parent_of(node) if isinstance(node, Text) else owner_of(node)
    while element is not None:
        if (language := element.get(f"{{{XML_NAMESPACE}}}lang", element.get("lang"))) is not None:
            return language
        element = element.getparent()
    return ""


def normalised(text: str) -> str:
    """XPath's `normalize-space`."""
    # The only white space in ASCII that XML allows is XPath's, so `split` will do there.
    return " ".join(text.split()) if text.isascii() else _BLANK_RUN.sub(" ", text).strip(" ")


def lxml_node(node: Node) -> object:
    """What lxml's own `xpath` gives for the node. Its strings know their `getparent()`."""
    match node:
        case Root(top):
            return top.getroottree()
        case Namespace(_, prefix, uri):
            return prefix or None, uri
        case Attribute():
            return node.table.lxml_nodes[node.name]
        case Text(owner, is_tail):
            return owner.xpath("following-sibling::text()[1]" if is_tail else "text()[1]")[0]
    return node


def from_lxml_node(found: Any) -> Node | None:
    """The reverse of `lxml_node`, for the strings that lxml gives."""
    if not isinstance(found, etree._ElementUnicodeResult) or (owner := found.getparent()) is None:
        return cast("Node | None", found)
    return Attribute(owner, found.attrname) if found.attrname else Text(owner, found.is_tail)
