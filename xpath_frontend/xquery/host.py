"""What a running query asks of Python, through `host/2` of `xquery/sequences.pl`."""

import heapq
import math
from fractions import Fraction
from typing import Any

from lxml import etree

from fuzzylp.errors import EvaluationError, LimitError
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.model import nodes
from xpath_frontend.store.readings import Readings
from xpath_frontend.store.view import View
from xpath_frontend.xpath.evaluation import NO_MORE, floor_above
from xpath_frontend.xpath.syntax import Span
from xpath_frontend.xquery.assembly import Assembler
from xpath_frontend.xquery.atomics import NUMBERS, TEXTS, TYPES, Atomic, Atomics, Unfit, identity
from xpath_frontend.xquery.library import LIBRARY, Entries
from xpath_frontend.xquery.scope import QueryScope

_KINDS = {bool: "boolean", int: "decimal", Fraction: "decimal", float: "double", str: "string"}


class Host:
    """A method for each request. One that can fail comes with its place in the query."""

    def __init__(self, scope: QueryScope, view: View) -> None:
        self._source, self._scale, documents = scope.source, scope.scale, scope.documents
        self._view = view
        self.readings = Readings(documents.names())
        self.atomics = Atomics(self.readings, scope.strict)
        self.assembler = Assembler(
            view, documents.origin_finder(), self.atomics, scope.source, scope.scale
        )
        self.cut = Cut()
        self._best: list[float] = []

    def serve(self, site: list[Any], *arguments: Any) -> Any:
        request, *place = site
        try:
            if request in LIBRARY:
                return self._applied(request, arguments)
            if request.startswith("xs:"):
                return [
                    [degree, self.atomics.cast(each, request[3:])] for degree, each in arguments[0]
                ]
            return getattr(self, request.strip("<>"))(*arguments)
        except (Unfit, OverflowError) as problem:
            raise EvaluationError(str(problem), self._source.place(Span(*place))) from None

    def _applied(self, name: str, arguments: tuple[Entries, ...]) -> Entries:
        function, given = LIBRARY[name], []
        for parameter, entries in zip(function.parameters, arguments, strict=False):
            if (kind := parameter.rstrip("?")) in ("value", "number", "string") and not entries:
                return []
            given.append(self._argument(kind, entries))
        result = function.compute(*given, *[self._scale.joined] * function.joins)
        if function.result == "any":
            return result  # type: ignore[no-any-return]
        values = result if function.result.endswith("s") else [] if result is None else [result]
        return [[1.0, _atomic(value)] for value in values]

    def _argument(self, kind: str, entries: Entries) -> Any:
        number = self.atomics.number
        match kind:
            case "value":
                return entries[0][1]
            case "number":
                return number(entries[0][1])[1]
            case "string" | "text":
                return self.atomics.text(entries[0][1]) if entries else ""
            case "numbers":
                return [[degree, number(each)] for degree, each in entries]
            case "ordered":
                return [[d, number(each) if each[0] == "untyped" else each] for d, each in entries]
            case "trees":
                return [
                    identity(e) if isinstance(e, list) else _tree(self._view.node(e))
                    for _, e in entries
                ]
        return entries

    def text(self, atomic: Atomic) -> str:
        return self.atomics.text(atomic)

    def number(self, atomic: Atomic) -> Atomic:
        return self.atomics.number(atomic)

    def double(self, entries: Entries) -> Entries:
        """`number()`, which has NaN for what it cannot read."""
        if not entries:
            return [[1.0, ["double", math.nan]]]
        try:
            return [[1.0, self.atomics.cast(entries[0][1], "double")]]
        except Unfit:
            return [[1.0, ["double", self.readings.no_number(self.text(entries[0][1]))]]]

    def castable(self, entries: Entries, written: Entries) -> Entries:
        name = written[0][1][1]
        try:
            cast = [self.atomics.cast(each, name[3:].removesuffix("?")) for _, each in entries]
        except Unfit:
            return [[1.0, _atomic(False)]]
        return [[1.0, _atomic(len(cast) == 1 or (not cast and name.endswith("?")))]]

    def declared(self, name: str, atomic: Atomic) -> Atomic:
        """A value where a type is declared. A node's text is read as that; all else must fit."""
        cast = self.atomics.cast(atomic, name)
        is_read = atomic[0] == "untyped" or (atomic[0] in TEXTS and not self.atomics.strict)
        is_promoted = atomic[0] in NUMBERS and TYPES[name] == "double"
        if not (is_read or is_promoted or identity(cast) == identity(atomic)):
            raise Unfit(f"expected an xs:{name}, not {self.atomics.shown(atomic)}")
        return cast

    def comparable(self, operator: str, left: Atomic, right: Atomic) -> list[Any]:
        return self.atomics.comparable(operator, left, right)

    def sort_key(self, atomic: Atomic) -> Any:
        return identity(atomic)[1]

    def order_key(self, text: str) -> float | str:
        return self.readings.order_key(text)

    def sorted_apart(self, text: str) -> float:
        return self.readings.sorted_apart(text)

    def adopted(self, item: list[Any]) -> list[list[Any]]:
        return self._view.adopt(self.assembler.node(item))

    def answered(self, degree: float, in_order: int) -> float:
        """The least degree that is still wanted, now that there is one more answer."""
        assert self.cut.top is not None
        (heapq.heappush if len(self._best) < self.cut.top else heapq.heappushpop)(
            self._best, degree
        )
        if len(self._best) < self.cut.top:
            return 0.0
        return NO_MORE if in_order and self._best[0] >= 1 else floor_above(self._best[0])

    def miscounted(self, what: str, count: int) -> None:
        raise Unfit(f"{what}, not {count}")

    def no_node(self, atomic: Atomic) -> None:
        raise Unfit(f"expected a node, not {self.atomics.shown(atomic)}")

    def undefined(self) -> None:
        raise Unfit("division by zero, or with a side or a result that is no finite number")

    def too_deep(self, name: str, limit: int) -> None:
        raise LimitError(f"{name}() calls itself deeper than the limit of {limit:,} levels")


def _atomic(value: Any) -> Atomic:
    if isinstance(value, list):
        return value
    return [_KINDS[type(value)], float(value) if isinstance(value, bool) else value]


def _tree(node: nodes.Node) -> object:
    """What two nodes share if they are deep-equal. Comments and instructions do not count."""
    if isinstance(node, nodes.Root):
        return "document", _tree(node.owner)
    if not nodes.is_element(node):
        name = node.name if isinstance(node, nodes.Attribute) else nodes.local_name(node)
        return type(node), name, nodes.string_value(node)
    element: etree._Element = nodes.owner_of(node)
    parts = [
        (_tree(child) if nodes.is_element(child) else "", child.tail or "") for child in element
    ]
    content = [element.text or "", *(part for pair in parts for part in pair)]
    return element.tag, dict(nodes.attribute_items(element)), [part for part in content if part]
