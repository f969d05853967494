"""The nodes that fuzzy XQuery adds to XPath's syntax tree."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.syntax import Span


@dataclass(frozen=True)
class Binding:
    """`for $name in source` if it `iterates`, or else `let $name := source`."""

    name: str
    source: Expression
    iterates: bool


@dataclass(frozen=True)
class OrderKey:
    key: Expression
    descending: bool
    empty_greatest: bool


@dataclass(frozen=True)
class Flwor:
    bindings: tuple[Binding, ...]
    where: Expression | None
    threshold: float
    order: tuple[OrderKey, ...]
    result: Expression
    span: Span


@dataclass(frozen=True)
class Priority:
    condition: Expression
    priority: float
    span: Span


@dataclass(frozen=True)
class Sequence:
    """`(a, b)`, or the `{a, b}` of a constructor."""

    members: tuple[Expression, ...]
    span: Span


@dataclass(frozen=True)
class Attribute:
    name: str
    value: tuple[str | Sequence, ...]
    span: Span


@dataclass(frozen=True)
class Element:
    """`<name …>content</name>`."""

    name: str
    attributes: tuple[Attribute, ...]
    content: tuple[str | Sequence | Element, ...]
    span: Span


Expression: TypeAlias = xpath.Expression | Flwor | Priority | Sequence | Element
