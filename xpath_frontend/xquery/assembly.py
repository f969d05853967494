"""From the items that Prolog gives, described in `xquery/items.fpl`, to answers and new nodes.

A new element is written out and parsed. lxml's own methods scan the earlier attributes for each
new one, pick their own prefixes, and cannot undeclare a default namespace.
"""

import re
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, NamedTuple

from lxml import etree

from fuzzylp.errors import EvaluationError
from fuzzylp.support.degrees import format_degree
from xpath_frontend.answers.constructed import Constructed
from xpath_frontend.answers.hits import Hit, Origin, Value
from xpath_frontend.answers.markup import comment_xml, element_xml, escaped, quoted
from xpath_frontend.loading.problems import too_deep
from xpath_frontend.model import nodes
from xpath_frontend.model.nodes import Node
from xpath_frontend.store.view import View
from xpath_frontend.xpath.scales import Scale
from xpath_frontend.xpath.syntax import QueryText, Span
from xpath_frontend.xquery.atomics import Atomic, Atomics, Unfit

_END_OF_NAME = re.compile(r"<[^\s/>!?]+")
_OWN_DEGREE = re.compile(r'<[^>]* rsv="')


class Name(NamedTuple):
    prefix: str
    uri: str
    local: str


class _Attribute(NamedTuple):
    name: Name
    value: str


def expanded(written: str, namespaces: dict[str, str], kind: str) -> Name:
    prefix, _, local = written.rpartition(":")
    known = {"": "", "xml": nodes.XML_NAMESPACE, **namespaces}
    if prefix not in known:
        raise Unfit(f"unknown namespace prefix {prefix}")
    try:
        etree.QName(None, local)
    except ValueError:
        raise Unfit(f"XML does not allow the name {written or repr(written)}") from None
    if kind == "attribute" and "xmlns" in (prefix, written):
        raise Unfit("an attribute cannot be named xmlns")
    return Name(prefix, known[prefix] if prefix or kind == "element" else "", local)


@dataclass(frozen=True)
class Assembler:
    view: View
    origin: Callable[[Node], Origin]
    atomics: Atomics
    source: QueryText
    scale: Scale

    def answer(self, rsv: float, item: Any, sources: tuple[Hit, ...] = ()) -> Hit | Constructed:
        match item:
            case ["sourced", keys, inner]:
                hits = (self._hit(rsv, key) for key in keys if key < self.view.size + 1)
                return self.answer(rsv, inner, tuple(hits))
            case ["made", _, _]:
                node = self.node(item)
            case [_, _]:
                return Constructed(rsv, self.value(item), sources)
            case key if key < self.view.size + 1:
                return self._hit(rsv, key)
            case key:
                node = self.view.node(key)
        text = nodes.string_value(node)
        made = nodes.owner_of(node) if nodes.is_element(node) else Value(text, text, "")
        return Constructed(rsv, made, sources)

    def value(self, atomic: Atomic, file: str = "") -> Value:
        kind, value = atomic
        if kind == "boolean" and value in (0, 1):
            value = bool(value)
        elif kind == "decimal":
            value = float(value) if abs(value) < 2**53 else round(value)
        return Value(value, self.atomics.text(atomic), file)

    def _hit(self, rsv: float, key: float) -> Hit:
        node = self.view.node(key)
        return Hit(rsv, node, self.origin(node))

    def node(self, item: list[Any]) -> Node:
        """The node that an item describes. lxml needs an element around any other."""
        (kind, *_, start, end) = item[1]
        markup = (
            self._piece(item, "")
            if kind == "element"
            else self._element(Name("", "", "_"), {}, [[[1.0, item]]], "")
        )
        # `recover` lets a namespace name be no URI, as the reader of documents does.
        parser = etree.XMLParser(huge_tree=True, recover=True, ns_clean=True)
        top = etree.fromstring(str(markup), parser)
        if any("depth" in entry.message for entry in parser.error_log):
            raise too_deep(self.source.place(Span(start, end)))
        if kind == "attribute":
            return nodes.attributes(top)[0]
        return top if kind == "element" else top[0] if kind == "comment" else nodes.Text(top, False)

    def _piece(self, item: Any, default: str) -> str | _Attribute:
        """A node as markup, where that is the default namespace."""
        if not isinstance(item, list):
            return self._copy(self.view.node(item), default)
        _, (kind, written, in_scope, declared, *place), parts = item
        try:
            if kind == "text":
                return escaped(self._text(parts))
            if kind == "comment":
                return self._comment(self._text(parts))
            if not written:
                written, parts = self._text(parts[:1]).strip(), parts[1:]
            name = expanded(written, dict(in_scope), kind)
            if kind == "attribute":
                is_id = (name.uri, name.local) == (nodes.XML_NAMESPACE, "id")
                return _Attribute(name, (nodes.normalised if is_id else str)(self._text(parts)))
            return self._element(name, dict(declared), parts, default)
        except Unfit as problem:
            raise EvaluationError(str(problem), self.source.place(Span(*place))) from None

    def _comment(self, text: str) -> str:
        if self.atomics.strict and "--" in f"{text}-":
            raise Unfit("a comment cannot hold --, or end with -")
        return comment_xml(text)

    def _element(self, name: Name, declared: dict[str, str], parts: list[Any], default: str) -> str:
        uris = {"": default, "xml": nodes.XML_NAMESPACE, **declared, name.prefix: name.uri}
        attributes: dict[tuple[str, str], str] = {}
        content = []
        for piece in (piece for part in parts for piece in self._pieces(part, uris[""])):
            if isinstance(piece, str):
                content.append(piece)
                continue
            prefix, uri, local = piece.name
            if self.atomics.strict and any(content):
                raise Unfit(f"the attribute {local} must come before the content of <{name.local}>")
            if (uri, local) in attributes:
                raise Unfit(f"<{name.local}> would get the attribute {local} twice")
            while uri and (not prefix or uris.setdefault(prefix, uri) != uri):
                prefix = f"{prefix or 'ns'}{len(uris) - 1}"
            attributes[uri, local] = f' {_written(prefix, local)}="{quoted(piece.value)}"'
        new = [
            (prefix, uri)
            for prefix, uri in uris.items()
            if prefix != "xml" and (prefix or uri != default)
        ]
        declarations = (f' {_written("xmlns", prefix)}="{quoted(uri)}"' for prefix, uri in new)
        tag = _written(name.prefix, name.local)
        return "".join([f"<{tag}", *declarations, *attributes.values(), ">", *content, f"</{tag}>"])

    def _pieces(self, part: list[Any], default: str) -> Iterator[str | _Attribute]:
        """The content that one pair of braces gives. A space parts values that are adjacent."""
        follows_value = False
        for degree, given in part:
            item = _unmarked(given)
            if is_value := isinstance(item, list) and item[0] != "made":
                yield " " * follows_value + escaped(self.atomics.text(item))
            else:
                piece = self._piece(item, default)
                is_shown = item is not given and (degree != 1 or not self.atomics.strict)
                yield (
                    _with_degree(piece, self.scale.shown(degree))
                    if is_shown and isinstance(piece, str)
                    else piece
                )
            follows_value = is_value

    def _copy(self, node: Node, default: str) -> str | _Attribute:
        if isinstance(node, nodes.Attribute):
            prefix = nodes.prefix_of(node)
            uris = {prefix: node.name[1:].rpartition("}")[0]} if prefix else {}
            name = expanded(_written(prefix, nodes.local_name(node)), uris, "attribute")
            return _Attribute(name, nodes.string_value(node))
        if isinstance(node, nodes.Text | nodes.Namespace):
            return escaped(nodes.string_value(node))
        original = nodes.owner_of(node)
        # A copy has only the namespace declarations that it needs, and the standard keeps all.
        copy = deepcopy(original) if original.nsmap and not self.atomics.strict else original
        markup = element_xml(copy, nodes.is_element(original) and self.origin(node).html)
        return _with_attribute(markup, 'xmlns=""') if default and None not in copy.nsmap else markup

    def _text(self, parts: list[Any]) -> str:
        return "".join(
            " ".join(self._string(_unmarked(item)) for _, item in part) for part in parts
        )

    def _string(self, item: Any) -> str:
        if not isinstance(item, list):
            return nodes.string_value(self.view.node(item))
        return nodes.string_value(self.node(item)) if item[0] == "made" else self.atomics.text(item)


def _written(prefix: str, local: str) -> str:
    return f"{prefix}:{local}".strip(":")


def _unmarked(item: Any) -> Any:
    return item[1] if isinstance(item, list) and item[0] == "marked" else item


def _with_attribute(markup: str, attribute: str) -> str:
    found = _END_OF_NAME.match(markup)
    return f"{found[0]} {attribute}{markup[found.end() :]}" if found else markup


def _with_degree(markup: str, degree: float) -> str:
    """As for a whole answer, an element with an `rsv` of its own keeps it, and is wrapped."""
    if not _END_OF_NAME.match(markup):
        return markup
    if _OWN_DEGREE.match(markup):
        markup = f"<result>{markup}</result>"
    end = markup.index(">") - (markup[markup.index(">") - 1] == "/")
    return f'{markup[:end]} rsv="{quoted(format_degree(degree))}"{markup[end:]}'
