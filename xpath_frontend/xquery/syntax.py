"""The nodes that fuzzy XQuery adds to XPath's syntax tree."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.syntax import Span

# The axis of a step such as `/name()` or `/(a | b)`, whose `test` is that expression.
APPLIED = "applied"


class Typed(NamedTuple):
    """`$name`, or `$name as type`."""

    name: str
    type: str | None
    span: Span


@dataclass(frozen=True)
class Binding:
    """`for $variable at $position in source` if it `iterates`, or else `let`."""

    variable: Typed
    source: Expression
    iterates: bool
    position: str | None = None


@dataclass(frozen=True)
class Where:
    condition: Expression


@dataclass(frozen=True)
class Threshold:
    least: float


class OrderKey(NamedTuple):
    key: Expression
    descending: bool
    empty_greatest: bool


@dataclass(frozen=True)
class Order:
    keys: tuple[OrderKey, ...]


@dataclass(frozen=True)
class Grouping:
    """`group by $key` binds the key to itself."""

    keys: tuple[Binding, ...]


Clause: TypeAlias = Binding | Where | Threshold | Order | Grouping


@dataclass(frozen=True)
class Flwor:
    clauses: tuple[Clause, ...]
    result: Expression
    span: Span


@dataclass(frozen=True)
class Some:
    bindings: tuple[Binding, ...]
    condition: Expression
    span: Span


@dataclass(frozen=True)
class Conditional:
    condition: Expression
    then: Expression
    otherwise: Expression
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
class Constructor:
    """A new element, attribute, text or comment. An element's attributes start its content."""

    kind: str
    name: str | Sequence
    content: tuple[str | Sequence | Constructor, ...]
    span: Span


Expression: TypeAlias = (
    xpath.Expression | Flwor | Some | Conditional | Priority | Sequence | Constructor
)


class Namespace(NamedTuple):
    prefix: str
    uri: str


class Global(NamedTuple):
    """`declare variable`. If it is external, `value` is a default."""

    variable: Typed
    is_external: bool
    value: Expression | None


class Function(NamedTuple):
    name: str
    parameters: tuple[Typed, ...]
    type: str | None
    body: Expression
    span: Span


class Query(NamedTuple):
    declarations: tuple[Namespace | Global | Function, ...]
    body: Expression
