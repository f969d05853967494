"""The syntax tree of a fuzzy XPath query."""

from __future__ import annotations

from dataclasses import dataclass, is_dataclass
from typing import NamedTuple, TypeAlias

from fuzzylp.errors import InputError, Place


class Span(NamedTuple):
    start: int
    end: int


NOWHERE = Span(0, 0)


@dataclass(frozen=True)
class QueryText:
    """The text that spans point into."""

    text: str
    name: str = "query"

    def at(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def place(self, span: Span) -> Place:
        return Place.in_text(self.name, self.text, *span)

    def error(self, message: str, span: Span) -> InputError:
        return InputError(message, self.place(span))


@dataclass(frozen=True)
class Literal:
    value: float | str
    span: Span


@dataclass(frozen=True)
class Variable:
    name: str
    span: Span


@dataclass(frozen=True)
class FuzzyConstant:
    """`#tri(1,2,3)#`; `text` is what stands between the marks."""

    text: str
    span: Span


@dataclass(frozen=True)
class Call:
    name: str
    arguments: tuple[Expression, ...]
    span: Span


@dataclass(frozen=True)
class Group:
    inner: Expression
    span: Span


@dataclass(frozen=True)
class Connection:
    """`and`, `or+`, `avg` and the like. Only `avg{a,b}` has weights."""

    connective: str
    left: Expression
    right: Expression
    span: Span
    weights: tuple[float, float] | None = None


@dataclass(frozen=True)
class Comparison:
    operator: str
    left: Expression
    right: Expression
    span: Span


@dataclass(frozen=True)
class Arithmetic:
    operator: str
    left: Expression
    right: Expression
    span: Span


@dataclass(frozen=True)
class Negation:
    operand: Expression
    span: Span


@dataclass(frozen=True)
class Union:
    left: Expression
    right: Expression
    span: Span


@dataclass(frozen=True)
class Settings:
    """`[DEEP=0.5; DOWN=0.9]`, as pairs of a name and its number."""

    values: tuple[tuple[str, float], ...]
    span: Span


@dataclass(frozen=True)
class Governed:
    """An expression with settings before it."""

    settings: Settings
    inner: Expression
    span: Span


@dataclass(frozen=True)
class Predicate:
    condition: Expression
    span: Span


@dataclass(frozen=True)
class NameTest:
    """`local` is None for `*`, and `prefix` is `*` for any."""

    prefix: str | None
    local: str | None
    span: Span


@dataclass(frozen=True)
class KindTest:
    """`node()`, `text()`, `comment()` or `processing-instruction(target)`."""

    kind: str
    target: str | None
    span: Span


@dataclass(frozen=True)
class Step:
    """`slash` is the `/` or `//` before the step, or empty. `span` covers axis and test."""

    axis: str
    test: NameTest | KindTest
    qualifiers: tuple[Predicate | Settings, ...]
    span: Span
    slash: str = ""
    slash_span: Span = NOWHERE
    settings: tuple[Settings, ...] = ()


@dataclass(frozen=True)
class Path:
    """Steps from `origin` and its qualifiers, or with none, from the root or the context."""

    origin: Expression | None
    qualifiers: tuple[Predicate | Settings, ...]
    absolute: bool
    steps: tuple[Step, ...]
    span: Span


Expression: TypeAlias = (
    Literal
    | Variable
    | FuzzyConstant
    | Call
    | Group
    | Connection
    | Comparison
    | Arithmetic
    | Negation
    | Union
    | Governed
    | Path
)


@dataclass(frozen=True)
class Query:
    """`filter` and `debug` are the numbers of a leading `[FILTER=r]` and `[DEBUG=r]`."""

    expression: Expression
    source: QueryText
    filter: float | None = None
    debug: float | None = None


def parts_of(part: object) -> list[object]:
    """The expressions, steps and qualifiers directly inside one of them, from left to right."""
    values = vars(part).values() if is_dataclass(part) else ()
    flat = (each for value in values for each in (value if type(value) is tuple else [value]))
    return list(filter(is_dataclass, flat))


def is_bare_name(expression: Expression) -> bool:
    """Whether it could be a text that lacks its quotes."""
    match expression:
        case Path(None, (), False, (Step("child", NameTest(None, str()), ()),)):
            return True
    return False
