"""A pattern: the XML fragment of the names and texts that a user expects."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from lxml import etree

from fuzzylp.errors import InputError, LimitError, Place
from fuzzylp.limits import MAX_NESTING, MAX_QUERY_BYTES, deep_recursion
from fuzzylp.values.texts import fold
from xpath_frontend.loading.reader import read_top
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.model.nodes import attribute_items, local_name, local_part, normalised


@dataclass(frozen=True, eq=False)
class Part:
    """An element or an attribute of a pattern. Parts are numbered from 0 in written order."""

    number: int
    name: str
    path: str
    texts: tuple[str, ...]
    children: tuple[Part, ...]

    @cached_property
    def parts(self) -> list[Part]:
        """This part and all below it, in written order."""
        return [self, *[part for child in self.children for part in child.parts]]

    @cached_property
    def parents(self) -> dict[Part, Part]:
        """The parent of each part below this one."""
        return {child: part for part in self.parts for child in part.children}

    @cached_property
    def outline(self) -> tuple[object, ...]:
        """Equal for parts that are written alike."""
        return (self.name, self.texts, *[child.outline for child in self.children])

    @cached_property
    def bit(self) -> int:
        return 1 << self.number

    @cached_property
    def bits(self) -> int:
        return sum(part.bit for part in self.parts)


def read_pattern(pattern: str | XmlSource) -> Part:
    """The root of a pattern, from its text or its file."""
    source = _source_of(pattern) if isinstance(pattern, str) else pattern
    top = read_top(source)
    if len(etree.tostring(top, encoding="utf-8")) > MAX_QUERY_BYTES:
        message = f"the pattern is longer than the limit of {MAX_QUERY_BYTES >> 10} KB"
        raise LimitError(message, Place(source.name))
    if beyond := top.xpath("/".join("*" * MAX_NESTING)):
        message = f"the pattern nests deeper than the limit of {MAX_NESTING} levels"
        raise LimitError(message, Place(source.name, beyond[0].sourceline))
    with deep_recursion():
        return _part(top, f"/{local_name(top)}", count())


def _source_of(text: str) -> XmlSource:
    if not text.lstrip("\ufeff").lstrip().startswith("<"):
        message = "a pattern is an XML fragment, such as <car><maker/></car>"
        raise InputError(message, Place.in_text("<pattern>", text, 0, len(text)))
    return XmlSource.of_string(text, name="<pattern>")


def _part(element: etree._Element, path: str, numbers: count[int]) -> Part:
    number = next(numbers)
    children = [
        Part(next(numbers), local_part(name), f"{path}/@{local_part(name)}", _texts([value]), ())
        for name, value in attribute_items(element)
    ]
    inner = list(element.iterchildren(etree.Element))
    namesakes, seen = Counter(map(local_name, inner)), Counter[str]()
    for child in inner:
        name = local_name(child)
        seen[name] += 1
        step = f"{name}[{seen[name]}]" if namesakes[name] > 1 else name
        children.append(_part(child, f"{path}/{step}", numbers))
    texts = _texts([element.text, *(child.tail for child in element)])
    return Part(number, local_name(element), path, texts, tuple(children))


def _texts(written: list[str | None]) -> tuple[str, ...]:
    return tuple(filter(None, (normalised(fold(text or "")) for text in written)))
