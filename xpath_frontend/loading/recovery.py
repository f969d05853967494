"""Mending ill-formed XML, line for line.

libxml2's own recovery drops text around a fault, and often all that follows it.
"""

import re
from html.entities import html5

from fuzzylp.output.controls import xml_characters

_NAME = r"[^\W\d][\w.-]*+(?::[^\W\d][\w.-]*+)?"
_TOKEN = re.compile(
    r"<!\[CDATA\[(?P<data>.*?)(?:]]>|\Z)"
    r"|(?P<doctype><!DOCTYPE[^\[>]*+(?:\[.*?(?:]\s*>|\Z)|>?))"
    r"|<!--(?P<comment>.*?)(?:-->|\Z)"
    r"|(?P<instruction><\?[^<]*?\?>)"
    rf"|</(?P<end>{_NAME})(?P<blanks>\s*)>"
    rf"""|<(?P<start>{_NAME})(?P<rest>(?:\s(?:=\s*+(?:"[^">]*+"|'[^'>]*+'|"[^"<]*+")|[^<>])*+)?/?)>"""
    r"|.[^<]*",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rf"""({_NAME})(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|["']?([^\s"']*)))?""")
_SPECIAL = re.compile(r"&(?:#([0-9]{1,8})|#x([0-9A-Fa-f]{1,8})|(\w[\w.-]*));|[&<>\"]")
_ENTITY = re.compile(r"<!ENTITY\s+([\w.-]+)")
_XML_DECLARATION = re.compile(r"<\?(?:xml\b|[^\w:])", re.IGNORECASE)


class Mender:
    """Closes what was left open, and makes text of any markup that cannot be read.

    The top element stays open to the end, so that what follows it is kept too.
    """

    def __init__(self, text: str) -> None:
        self._text = xml_characters(text)
        self._entities = set(_ENTITY.findall(text))
        # Each open element's name, and the prefixes that are declared there.
        self._open: list[tuple[str, frozenset[str]]] = []

    def mended(self) -> str:
        parts = list(map(self._token, _TOKEN.finditer(self._text)))
        return "".join(parts) + self._closed_from(0)

    def _token(self, token: re.Match[str]) -> str:
        lines = "\n" * token[0].count("\n")
        if token["start"]:
            return self._start_tag(token["start"], token["rest"])
        if token["end"]:
            depths = [at for at, (name, _) in enumerate(self._open) if name == token["end"]]
            return lines + (self._closed_from(max(depths[-1], 1)) if depths else "")
        if token["comment"] is not None:
            return f"<!--{re.sub('-(?=-|$)', '- ', token['comment'])}-->"
        if token["instruction"]:
            return lines if _XML_DECLARATION.match(token[0]) else token[0]
        if token["doctype"]:
            return lines if self._open else token[0]
        if not self._open:
            return lines
        return self._escaped(token[0]) if token["data"] is None else f"<![CDATA[{token['data']}]]>"

    def _start_tag(self, name: str, rest: str) -> str:
        values: dict[str, str] = {}
        for attribute, *written in _ATTRIBUTE.findall(rest.removesuffix("/")):
            values.setdefault(attribute, self._escaped("".join(written)).replace("\n", " "))
        known = self._open[-1][1] if self._open else frozenset({"xml", "xmlns"})
        known |= {each[6:] for each in values if each.startswith("xmlns:") and values[each]}
        used = {each.partition(":")[0] for each in (name, *values) if ":" in each}
        values |= {f"xmlns:{prefix}": prefix for prefix in sorted(used - known)}
        self._open.append((name, known | used))
        attributes = "".join(f' {attribute}="{value}"' for attribute, value in values.items())
        closed = self._closed_from(max(len(self._open) - 1, 1)) if rest.endswith("/") else ""
        return f"<{name}{attributes}" + "\n" * rest.count("\n") + f">{closed}"

    def _closed_from(self, depth: int) -> str:
        closed, self._open[depth:] = self._open[depth:], []
        return "".join(f"</{name}>" for name, _ in reversed(closed))

    def _escaped(self, text: str) -> str:
        return _SPECIAL.sub(self._reference, text)

    def _reference(self, special: re.Match[str]) -> str:
        decimal, hexadecimal, name = special.groups()
        if name in self._entities:
            return special[0]
        if decimal or hexadecimal:
            code = int(decimal) if decimal else int(hexadecimal, 16)
            meant = xml_characters(chr(code)) if code < 0x110000 else "\ufffd"
        else:
            meant = html5.get(f"{name};", special[0])
        return "".join(f"&#{ord(character)};" for character in meant)
