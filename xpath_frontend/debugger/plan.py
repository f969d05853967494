"""A query's paths, those in conditions too, laid out as instructions over a stack of path sets."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

from xpath_frontend.xpath import syntax as s
from xpath_frontend.xpath.locations import starts_at_root
from xpath_frontend.xpath.scope import Scope


class Slashes(NamedTuple):
    """How `/` and `//` are written before a step."""

    child: str
    descendant: str


BETWEEN_STEPS = Slashes("/", "//")
_RELATIVE = Slashes("", ".//")
# In a condition, a bare `//` would start from the context node instead.
_FROM_ROOT_IN_CONDITION = Slashes("/", "/.//")


@dataclass(frozen=True)
class Start:
    """Push the root, every path, or a copy of the set at this height of the stack."""

    place: Literal["root", "anywhere"] | int


@dataclass(frozen=True)
class Take:
    """Move the top set by a step. Its conditions follow, up to the instruction `after`.

    `size` counts it and the steps in its conditions. `opening` is for when no step is left before
    it. It is `required` if the query can have no answers unless it leads somewhere.
    """

    step: s.Step
    opening: Slashes
    required: bool
    after: int = 0
    size: int = 1


@dataclass(frozen=True)
class End:
    """A path is complete. Unless it has an origin, it must have a step left."""

    needs_step: bool


@dataclass(frozen=True)
class Unite:
    """Replace the top two sets by their union."""


@dataclass(frozen=True)
class Drop:
    """Pop the top set."""


Instruction: TypeAlias = Start | Take | End | Unite | Drop


def moves(step: s.Step) -> bool:
    """A `.` is only a way of writing, and so is never edited or counted as a step."""
    return not (
        step.axis == "self" and isinstance(step.test, s.KindTest) and step.test.kind == "node"
    )


def plan_of(expression: s.Expression, scope: Scope) -> list[Instruction]:
    planner = _Planner(scope)
    planner.nodes(expression, None, required=True)
    planner.drop()
    return planner.plan


class _Planner:
    """`context` is the height on the stack of the set that a condition is about, if any."""

    def __init__(self, scope: Scope) -> None:
        self.plan: list[Instruction] = []
        self._scope = scope
        self._height = -1
        self._steps = 0

    def nodes(self, expression: s.Expression, context: int | None, required: bool) -> None:
        """Leave the paths of a node-set on the stack."""
        match expression:
            case s.Group(inner) | s.Governed(_, inner):
                self.nodes(inner, context, required)
            case s.Path():
                self._path(expression, context, required)
            case s.Union(left, right):
                self.nodes(left, context, required=False)
                self.nodes(right, context, required=False)
                self.plan.append(Unite())
                self._height -= 1
            case _:
                self._value(expression, context, required=False)
                self._start("anywhere")

    def drop(self) -> None:
        self.plan.append(Drop())
        self._height -= 1

    def _start(self, place: Literal["root", "anywhere"] | int) -> None:
        self.plan.append(Start(place))
        self._height += 1

    def _path(self, path: s.Path, context: int | None, required: bool) -> None:
        opening = BETWEEN_STEPS
        if path.origin is not None:
            self.nodes(path.origin, context, required)
            self._conditions(path.qualifiers, required)
        elif starts_at_root(path, replace(self._scope, in_condition=context is not None)):
            self._start("root")
            if context is not None and not self._scope.strict:
                opening = _FROM_ROOT_IN_CONDITION
        else:
            self._start("root" if context is None else context)
            opening = BETWEEN_STEPS if path.absolute else _RELATIVE
        for step in path.steps:
            at, earlier = len(self.plan), self._steps
            self._steps += moves(step)
            self.plan.append(Take(step, opening, required))
            self._conditions(step.qualifiers, required)
            self.plan[at] = Take(step, opening, required, len(self.plan), self._steps - earlier)
        self.plan.append(End(needs_step=path.origin is None and any(map(moves, path.steps))))

    def _conditions(self, qualifiers: tuple[s.Predicate | s.Settings, ...], required: bool) -> None:
        for each in qualifiers:
            if isinstance(each, s.Predicate):
                self._value(each.condition, self._height, required)

    def _value(self, expression: s.Expression, context: int | None, required: bool) -> None:
        """Visit the paths in any expression, and leave the stack as it was."""
        match expression:
            case s.Path() | s.Union():
                self.nodes(expression, context, required)
                self.drop()
            case s.Group(inner) | s.Governed(_, inner):
                self._value(inner, context, required)
            case s.Connection(connective, left, right):
                for side in (left, right):
                    self._value(side, context, required and connective.startswith("and"))
            case s.Comparison(_, left, right):
                # Beside a boolean, an empty set can still satisfy a comparison.
                plain = all(isinstance(side, s.Path | s.Literal) for side in (left, right))
                for side in (left, right):
                    self._value(side, context, required and plain)
            case s.Arithmetic(_, left, right):
                for side in (left, right):
                    self._value(side, context, required=False)
            case s.Negation(operand):
                self._value(operand, context, required=False)
            case s.Call(_, arguments):
                for argument in arguments:
                    self._value(argument, context, required=False)
