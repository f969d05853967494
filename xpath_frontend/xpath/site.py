"""A call in a query, as the function that lowers it sees it."""

from dataclasses import dataclass
from typing import TypeVar

from fuzzylp.terms import Term
from xpath_frontend.xpath.lowered import (
    Condition,
    Each,
    Lowered,
    Nodes,
    Scalar,
    Use,
    as_condition,
    as_nodes,
    as_string,
    measured,
)
from xpath_frontend.xpath.scope import Lower, Scope
from xpath_frontend.xpath.syntax import Call

LoweredT = TypeVar("LoweredT", bound=Lowered)


@dataclass(frozen=True)
class Site:
    call: Call
    scope: Scope
    lower: Lower

    def arguments(self, least: int, most: float) -> list[Lowered]:
        self.check_count(least, most)
        return [self.lower(argument, self.scope) for argument in self.call.arguments]

    def conditions(self, least: int, most: float) -> list[Condition]:
        return [
            self.scope.noted_condition(as_condition(value), argument.span)
            for value, argument in zip(
                self.arguments(least, most), self.call.arguments, strict=True
            )
        ]

    def argument_or_context(self) -> Lowered:
        return (self.arguments(0, 1) or [self.scope.context()])[0]

    def fixed(self, value: Lowered) -> Lowered:
        self.check_count(0, 0)
        return value

    def check_count(self, least: int, most: float) -> None:
        if not least <= (given := len(self.call.arguments)) <= most:
            wanted = f"{least} {'or' if most == least + 1 else 'to'} {most}"
            wanted = str(least) if least == most else wanted.replace("to inf", "or more")
            noun = "argument" if wanted == "1" else "arguments"
            message = f"{self.call.name}() takes {wanted} {noun}, not {given}"
            raise self.scope.source.error(message, self.call.span)

    def without_position(self, value: LoweredT) -> LoweredT:
        """For what will be worked out along a path, where the position is no longer known."""
        if Use.POSITION in value.uses:
            raise self.scope.source.error(
                f"{self.call.name}() cannot take a position", self.call.span
            )
        return value

    def several(self, value: Lowered) -> Nodes:
        return as_nodes(self.without_position(value))

    def each_text(self, value: Lowered) -> Each | Scalar:
        return (
            self.scope.each_value("string", value) if isinstance(value, Nodes) else as_string(value)
        )

    def graded(self, measure: Term, *arguments: Each | Scalar) -> Condition:
        return measured(self.scope.noted_measure(measure, self.call.name), *arguments)
