"""A derivation tree as data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from fuzzylp.errors import Place

DEFAULT_DEPTH = 100
DEFAULT_MAX_STATES = 5000
STEP_SIZES = ("large", "medium", "small")

StepKind = Literal["goal", "admissible", "builtin", "failure", "interpretive"]
Ending = Literal["answer", "bottom", "failed", "cut", "error"]


@dataclass(frozen=True)
class State:
    """A goal and a substitution, with the step that led to them.

    `subject` is what the step worked on: a predicate, a connective or an operation inside one.
    `ending` says how a branch ends: in an `answer`, in a `bottom` degree, `failed` because no
    step applies, `cut` by a limit, or in an `error`. The first two have a `degree`.
    """

    number: int
    parent: int | None
    step: StepKind
    goal: str
    substitution: dict[str, str]
    subject: str = ""
    rule: int | None = None
    place: Place | None = None
    ending: Ending | None = None
    degree: float | str | None = None

    def __str__(self) -> str:
        pairs = ", ".join(f"{name}/{value}" for name, value in self.substitution.items())
        return f"<{self.goal}, {{{pairs}}}>"


@dataclass(frozen=True)
class StateTree:
    """The states in the order of the search, so the root is first and each `number` an index.

    `error` is the message of the error that ended the search, if one did. Degrees that
    `are_fractions` run from 0 to 1.
    """

    states: tuple[State, ...]
    error: str | None = None
    are_fractions: bool = False

    @property
    def answers(self) -> list[State]:
        """The leaves that are answers, in the order in which a query gives them."""
        return [state for state in self.states if state.ending == "answer"]

    @property
    def is_cut(self) -> bool:
        return any(state.ending == "cut" for state in self.states)

    def children(self, state: State) -> list[State]:
        return self._children[state.number]

    def chain(self, state: State) -> Iterator[State]:
        """A state and those after it, up to a leaf or to the first with several children."""
        yield state
        while len(children := self.children(state)) == 1:
            yield (state := children[0])

    @cached_property
    def _children(self) -> list[list[State]]:
        children: list[list[State]] = [[] for _ in self.states]
        for state in self.states:
            if state.parent is not None:
                children[state.parent].append(state)
        return children
