"""The one order of answers: by degree at 12 digits, ties in the order given."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol, Self, TypeVar

from fuzzylp.errors import InputError
from fuzzylp.support.degrees import rounded
from xpath_frontend.answers.ranked import Ranked


class Graded(Protocol):
    @property
    def rsv(self) -> float: ...


RankedT = TypeVar("RankedT", bound=Ranked)
GradedT = TypeVar("GradedT", bound=Graded)


@dataclass(frozen=True)
class Cut:
    """Which answers are wanted. `beyond` is a degree that they must exceed, not just reach."""

    top: int | None = None
    threshold: float = 0.0
    beyond: float = 0.0
    # In a lattice that is not one of fractions, the degrees that they must reach.
    floors: tuple[Any, ...] = ()

    @classmethod
    def of(cls, top: int | None, threshold: float | None) -> Self:
        """From what a user gave."""
        if top is not None and not (isinstance(top, int) and top >= 1):
            raise InputError(f"top must be a whole number, at least 1, not {top}")
        if threshold is not None and not 0 <= threshold <= 1:
            raise InputError(f"a threshold must be between 0 and 1, not {threshold}")
        return cls(top, threshold or 0.0)


def rank(
    answers: Iterable[GradedT], top: int | None = None, threshold: float | None = None
) -> list[GradedT]:
    """The best `top` of the answers that reach `threshold`. Degree 0 is no answer."""
    least = rounded(threshold or 0.0)
    kept = [answer for answer in answers if answer.rsv > 0 and rounded(answer.rsv) >= least]
    kept.sort(key=lambda answer: rounded(answer.rsv), reverse=True)
    return kept[:top]
