"""How numeric degrees are compared and printed, in rules and in XML queries alike."""

import math
from functools import lru_cache
from typing import Any, Self

COMPARED_DIGITS = 12
PRINTED_DIGITS = 6


class WrittenDegree(str):
    """A degree of a lattice that is not one of fractions, as text. `term` is the degree itself."""

    term: Any
    # For people, with six digits; and for JSON, where it may be a number.
    written: str
    portable: Any

    @classmethod
    def of(cls, term: Any, written: str, portable: float | str) -> Self:
        degree = cls(portable)
        degree.term, degree.written, degree.portable = term, written, portable
        return degree

    def __format__(self, specification: str) -> str:
        """It can stand where a number is formatted to so many digits."""
        is_for_numbers = specification.endswith(("f", "g"))
        return self.written if is_for_numbers else super().__format__(specification)


@lru_cache(maxsize=4096, typed=True)  # Most answers of a query share a few degrees.
def rounded(degree: float) -> float:
    """A degree without the noise of binary arithmetic: what ranking and thresholds compare."""
    if isinstance(degree, WrittenDegree):
        return degree.portable
    return float(f"{degree:.{COMPARED_DIGITS}g}")


def reaches(degree: float, threshold: float) -> bool:
    return rounded(degree) >= rounded(threshold)


def format_degree(degree: float) -> str:
    """Six significant digits, with at least one decimal: `1.0`, `0.666667`, `1.0e-40`."""
    if isinstance(degree, WrittenDegree):
        return degree.written
    mantissa, separator, exponent = f"{degree:.{PRINTED_DIGITS}g}".partition("e")
    if "." not in mantissa and math.isfinite(degree):
        mantissa += ".0"
    return mantissa + separator + exponent
