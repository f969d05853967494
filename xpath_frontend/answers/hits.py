"""One ranked answer from a document, whichever way it was asked for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from lxml.etree import _Element

from xpath_frontend.answers.display import results_html
from xpath_frontend.answers.markup import escaped, ranked_xml, start_tag
from xpath_frontend.answers.ranked import Factor
from xpath_frontend.model import nodes
from xpath_frontend.model.paths import PathIndex

# What is kept of a hit so that its tree can go: its element of the output, its fields, or both;
# its fields as `text` shows them; or its value alone.
Form = Literal["xml", "record", "both", "text", "raw"]


@dataclass(frozen=True)
class Origin:
    """The document that hits come from."""

    file: str
    paths: PathIndex
    html: bool = False

    @cached_property
    def named_paths(self) -> PathIndex:
        return PathIndex(self.paths.top, nodes.written_name)


@dataclass(slots=True, eq=False, repr=False)
class Hit:
    """A node with its degree, its retrieval status value. All else is worked out when asked."""

    rsv: float
    target: nodes.Node
    origin: Origin
    factors: tuple[Factor, ...] = ()
    details: Mapping[str, Any] | None = None

    @property
    def node(self) -> Any:
        """The lxml node; for an attribute or a text, a string with `getparent()`."""
        return nodes.lxml_node(self.target)

    @property
    def name(self) -> str:
        return nodes.local_name(self.target)

    @property
    def text(self) -> str:
        """The string value, with white space normalised."""
        return nodes.normalised(nodes.string_value(self.target))

    @property
    def path(self) -> str:
        return self.origin.paths.path(self.target)

    @property
    def file(self) -> str:
        return self.origin.file

    @property
    def line(self) -> int | None:
        """The line of the element's start tag; for a text or an attribute, of its element's."""
        is_text = isinstance(self.target, nodes.Text)
        element = nodes.parent_of(self.target) if is_text else nodes.owner_of(self.target)
        return None if element is None else element.sourceline

    def record(self, path: str | None = None) -> dict[str, Any]:
        target, origin = self.target, self.origin
        # Most answers are an element around a text, for which the properties take a long way.
        if isinstance(target, _Element) and isinstance(tag := target.tag, str) and not len(target):
            name, text = nodes.local_part(tag), nodes.normalised(target.text or "")
            line = target.sourceline
        else:
            name, text, line = self.name, self.text, self.line
        record = {
            "rsv": self.rsv,
            "name": name,
            "text": text,
            "path": origin.paths.path(target) if path is None else path,
            "file": origin.file,
            "line": line,
        }
        return record | dict(self.details) if self.details else record

    def shown(self, path: str | None = None) -> dict[str, Any]:
        """The record for people: names in its path, and the start tag if there is no text."""
        record = self.record(self.origin.named_paths.path(self.target) if path is None else path)
        if not record["text"] and nodes.is_element(self.target):
            record["text"] = start_tag(nodes.owner_of(self.target))
        return record

    def raw(self) -> str:
        """The string value as it is."""
        return nodes.string_value(self.target)

    def xml(self) -> str:
        return ranked_xml(self.target, self.rsv, html=self.origin.html)

    def stored(self, form: Form, path: str | None = None) -> "StoredHit":
        if form in ("xml", "raw"):
            # An order may read the details.
            fields = {**(self.details or {}), "file": self.origin.file}
        else:
            fields = self.shown(path) if form == "text" else self.record(path)
        written = self.raw() if form == "raw" else self.xml() if form in ("xml", "both") else ""
        return StoredHit(self.rsv, fields, written, self.factors)

    def __repr__(self) -> str:
        return f"<Hit {self.rsv:.6g} {self.path}>"

    def _repr_html_(self) -> str:
        return results_html([self])


@dataclass(slots=True)
class StoredHit:
    """An answer written out, so that it needs no tree and can pass between processes."""

    rsv: float
    fields: dict[str, Any] = field(default_factory=dict)
    markup: str = ""
    factors: tuple[Factor, ...] = ()

    name = property(lambda self: self.fields["name"])
    text = property(lambda self: self.fields["text"])
    path = property(lambda self: self.fields["path"])
    file = property(lambda self: self.fields["file"])
    line = property(lambda self: self.fields["line"])

    def __repr__(self) -> str:
        return f"<StoredHit {self.rsv:.6g} {self.fields.get('file')}:{self.fields.get('path')}>"

    def record(self) -> dict[str, Any]:
        return self.fields

    def xml(self) -> str:
        return self.markup

    raw = xml  # It holds whichever its form asked for.


@dataclass(frozen=True)
class Value:
    """The one answer of a query whose value is a number, a string or a condition.

    A crisp condition's value is a `bool`, and a fuzzy one's its degree. `text` is as XPath's
    `string()` would write it.
    """

    value: float | str | bool
    text: str
    file: str
    factors: tuple[Factor, ...] = ()
    rsv: float = 1.0

    def record(self) -> dict[str, Any]:
        value: float | str = self.value
        if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
            value = int(value)
        elif isinstance(value, float) and not math.isfinite(value):
            value = self.text  # JSON has no such numbers.
        return {"value": value, "file": self.file}

    def raw(self) -> str:
        return self.text

    def xml(self) -> str:
        return f"<value>{escaped(self.text)}</value>"
