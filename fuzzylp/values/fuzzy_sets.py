"""The written forms of a fuzzy set, which queries, label files and documents share."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from fuzzylp.errors import suggestion

FORMS = {
    "tri": "tri(a, b, c)",
    "trap": "trap(a, b, c, d)",
    "interval": "interval(a, b)",
    "fs": "fs(left, a, b) or fs(right, a, b)",
    "ling": "ling('name')",
}
# Which of a form's points stands at each corner of its trapezoid.
_CORNERS = {"tri": (0, 1, 1, 2), "trap": (0, 1, 2, 3), "interval": (0, 0, 1, 1)}
_CALL = re.compile(r"(\w+)\s*\((.*)\)", re.DOTALL)
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")


class BadShape(Exception):
    """A text that is no fuzzy set. Whoever read the text knows its place."""


class FuzzySet(NamedTuple):
    """A trapezoid: 0 outside `a` to `d`, 1 from `b` to `c`. A shoulder's far side is infinite."""

    a: float
    b: float
    c: float
    d: float

    @property
    def is_shoulder(self) -> bool:
        return math.isinf(self.a) or math.isinf(self.d)

    def unbounded_area(self) -> str:
        """Why this shoulder cannot be on the left of `=`."""
        side = "left" if math.isinf(self.a) else "right"
        start, end = filter(math.isfinite, self)
        return (
            f"fs({side},{start:g},{end:g}) has an unbounded area, so no share of it lies in"
            " another set; put it on the right of the =, or use <= or >="
        )


def read_shape(text: str) -> FuzzySet | str:
    """The set that a text describes; for `ling('name')`, the name."""
    if not (call := _CALL.fullmatch(text.strip().removeprefix("#").removesuffix("#").strip())):
        raise BadShape(f"expected a fuzzy set: {', '.join(FORMS.values())}")
    form = call[1].lower()
    if form not in FORMS:
        advice = suggestion(form, FORMS, are_abbreviated=True) or f"; there are {', '.join(FORMS)}"
        raise BadShape(f"unknown fuzzy set {call[1]}{advice}")
    if form == "ling":
        if not (name := _unquoted(call[2].strip())):
            raise BadShape(f"expected {FORMS[form]}")
        return name
    arguments = [argument.strip() for argument in call[2].split(",")]
    if form == "fs":
        return _shoulder(_unquoted(arguments[0]).lower(), arguments[1:])
    points = _points(form, arguments, _CORNERS[form][-1] + 1)
    return FuzzySet(*(points[corner] for corner in _CORNERS[form]))


def read_value(text: str) -> list[float] | str:
    """`read_shape` for Prolog: a document's value as four points, a label, or nothing."""
    try:
        shape = read_shape(text)
    except BadShape:
        return []
    return shape if isinstance(shape, str) else list(shape)


def _shoulder(side: str, arguments: list[str]) -> FuzzySet:
    if side not in ("left", "right"):
        raise BadShape(f"expected {FORMS['fs']}")
    start, end = _points("fs", arguments, 2)
    if side == "left":
        return FuzzySet(-math.inf, -math.inf, start, end)
    return FuzzySet(start, end, math.inf, math.inf)


def _points(form: str, arguments: list[str], count: int) -> list[float]:
    if len(arguments) != count:
        advice = "; write decimals with a point" if len(arguments) > count else ""
        raise BadShape(f"expected {FORMS[form]}, with {count} points{advice}")
    for argument in arguments:
        if not (_NUMBER.fullmatch(argument) and math.isfinite(float(argument))):
            raise BadShape(f"the points of {form} must be numbers, not {argument!r}")
    for earlier, later in pairwise(arguments):
        if float(earlier) > float(later):
            raise BadShape(f"the points of {form} are out of order: {earlier} is above {later}")
    return [float(argument) for argument in arguments]


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text
