"""Writing one answer as XML, in the form of the fuzzy XPath paper."""

import re
from functools import lru_cache

from lxml import etree

from fuzzylp.output.controls import HIGH_CONTROL, has_high_control, xml_characters
from fuzzylp.support.degrees import format_degree
from xpath_frontend.model.nodes import (
    Node,
    Root,
    attribute_items,
    attributes,
    string_value,
    written_name,
)
from xpath_frontend.model.shortcuts import bare_text

_NOT_IN_NAME = re.compile(r"^[\W\d]|[^\w.-]")
_END_OF_NAME = re.compile(r"[ />]")
_ATTRIBUTE = re.compile(r' ([^\s=]+)="[^"]*"')
_START_TAG = re.compile(rf'<([^\s/>]+)( rsv="[^"]*")?((?:{_ATTRIBUTE.pattern})*)')
_VERBATIM_OR_CONTROL = re.compile(
    rf"(<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?]]>)|{HIGH_CONTROL.pattern}", re.DOTALL
)


@lru_cache(maxsize=1024)
def _rsv_text(rsv: float) -> str:
    return quoted(format_degree(rsv))


def escaped(text: str) -> str:
    """Text as XML content."""
    text = xml_characters(text)
    return (
        text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
    )


def comment_xml(text: str) -> str:
    """Text as a comment, in which XML allows no `--`, and no `-` at the end."""
    return f"<!--{re.sub('-(?=-|$)', '- ', xml_characters(text))}-->"


def with_controls_escaped(xml: str) -> str:
    """DEL and C1 characters as references, wherever XML would read those back."""
    if not has_high_control(xml):
        return xml
    return _VERBATIM_OR_CONTROL.sub(lambda found: found[1] or f"&#{ord(found[0])};", xml)


def ranked_xml(node: Node, rsv: float, *, html: bool = False) -> str:
    """An element is copied with an `rsv` attribute; any other node is wrapped in `<result>`."""
    if isinstance(node, etree._Element) and isinstance(tag := node.tag, str):
        # Most answers are a tag around a plain text, and lxml's serialiser is slow to start.
        if not html and (text := bare_text(node)):
            return f'<{tag} rsv="{_rsv_text(rsv)}">{text}</{tag}>'
        content = element_xml(node, html)
        # An `rsv` of the element's own is kept, by wrapping the element.
        if node.get("rsv") is None and (end := _END_OF_NAME.search(content)):
            return f'{content[: end.start()]} rsv="{_rsv_text(rsv)}"{content[end.start() :]}'
    elif isinstance(node, Root):
        content = element_xml(node.owner, html)
    else:
        return ranked_text(string_value(node), rsv)
    return f'<result rsv="{_rsv_text(rsv)}">{content}</result>'


def ranked_text(text: str, rsv: float) -> str:
    return f'<result rsv="{_rsv_text(rsv)}">{escaped(text)}</result>'


def with_file(xml: str, file: str) -> str:
    """An answer's element with a `file` attribute. One that has its own is wrapped."""
    found = _START_TAG.match(xml)
    assert found is not None
    name, degree, others, rest = found[1], found[2] or "", found[3], xml[found.end() :]
    added = f'{degree} file="{quoted(file)}"'
    if "file" in _ATTRIBUTE.findall(others):
        return f"<result{added}><{name}{others}{rest}</result>"
    return f"<{name}{added}{others}{rest}"


def start_tag(element: etree._Element) -> str:
    written = (
        f' {written_name(each)}="{quoted(string_value(each))}"' for each in attributes(element)
    )
    return f"<{written_name(element)}{''.join(written)}{'>' if len(element) else '/>'}"


def element_xml(element: etree._Element, html: bool) -> str:
    if html:
        return _html_as_xml(element)
    return etree.tostring(element, encoding="unicode", with_tail=False)


def _html_as_xml(top: etree._Element) -> str:
    """HTML allows names, characters and comments that XML does not."""
    parts = []
    for event, node in etree.iterwalk(top, events=("start", "end", "comment", "pi")):
        if event == "start":
            items = attribute_items(node)
            named = {_xml_name(name): value for name, value in items if name != "xmlns"}
            written = "".join(f' {name}="{quoted(value)}"' for name, value in named.items())
            parts.append(f"<{_xml_name(node.tag)}{written}>{escaped(node.text or '')}")
            continue
        if event == "end":
            parts.append(f"</{_xml_name(node.tag)}>")
        else:
            parts.append(comment_xml(node.text or ""))
        if node is not top:
            parts.append(escaped(node.tail or ""))
    return "".join(parts)


def _xml_name(name: object) -> str:
    return _NOT_IN_NAME.sub(lambda found: f"_x{ord(found[0]):04X}_", str(name))


def quoted(value: str) -> str:
    """Text as an attribute's value, between double quotes."""
    return escaped(value).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;")
