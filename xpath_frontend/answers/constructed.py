"""A result that a query made, rather than found."""

from dataclasses import dataclass
from typing import Any

from lxml import etree

from xpath_frontend.answers.hits import Hit, Value
from xpath_frontend.answers.markup import ranked_text, ranked_xml
from xpath_frontend.answers.ranked import Factor
from xpath_frontend.model import nodes


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Constructed:
    """A new element, or a computed value. `sources` are the nodes that `for` had bound."""

    rsv: float
    made: etree._Element | Value
    sources: tuple[Hit, ...] = ()
    factors: tuple[Factor, ...] = ()

    @property
    def node(self) -> etree._Element | None:
        return None if isinstance(self.made, Value) else self.made

    @property
    def value(self) -> float | str | bool | None:
        return self.made.value if isinstance(self.made, Value) else None

    @property
    def name(self) -> str:
        return "" if isinstance(self.made, Value) else nodes.local_name(self.made)

    @property
    def text(self) -> str:
        """The string value, with white space normalised."""
        return nodes.normalised(self.raw())

    @property
    def file(self) -> str | None:
        return self.made.file or None if isinstance(self.made, Value) else None

    def raw(self) -> str:
        return self.made.text if isinstance(self.made, Value) else nodes.string_value(self.made)

    def record(self) -> dict[str, Any]:
        record: dict[str, Any] = {"rsv": self.rsv, "name": self.name, "text": self.text}
        record |= dict.fromkeys(("path", "file", "line"))
        if isinstance(self.made, Value):
            return record | self.made.record() | {"file": self.file}
        return record | {"xml": etree.tostring(self.made, encoding="unicode")}

    def xml(self) -> str:
        if isinstance(self.made, Value):
            return ranked_text(self.made.text, self.rsv)
        return ranked_xml(self.made, self.rsv)

    def __repr__(self) -> str:
        shown = repr(self.value) if self.node is None else f"<{self.name}>"
        return f"<Constructed {self.rsv:.6g} {shown}>"
