"""The one order of answers: by degree at 12 digits, ties in the order given."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Protocol, TypeVar

from fuzzylp.degrees import rounded
from fuzzylp.errors import InputError
from xpath_frontend.hits import Answer


class Graded(Protocol):
    @property
    def rsv(self) -> float: ...


AnswerT = TypeVar("AnswerT", bound=Answer)
GradedT = TypeVar("GradedT", bound=Graded)

# Most answers of a query share a few degrees.
level = lru_cache(maxsize=4096)(rounded)


def check_cut(top: int | None, threshold: float | None) -> None:
    if top is not None and not (isinstance(top, int) and top >= 1):
        raise InputError(f"top must be a whole number, at least 1, not {top}")
    if threshold is not None and not 0 <= threshold <= 1:
        raise InputError(f"a threshold must be between 0 and 1, not {threshold}")


def rank(
    answers: Iterable[GradedT], top: int | None = None, threshold: float | None = None
) -> list[GradedT]:
    """The best `top` of the answers that reach `threshold`. Degree 0 is no answer."""
    check_cut(top, threshold)
    least = rounded(threshold or 0.0)
    kept = [answer for answer in answers if answer.rsv > 0 and level(answer.rsv) >= least]
    kept.sort(key=lambda answer: level(answer.rsv), reverse=True)
    return kept[:top]
