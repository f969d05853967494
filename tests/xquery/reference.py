"""Fuzzy sets by brute force: from their membership functions alone, point by point."""

from dataclasses import dataclass
from functools import cache

import numpy

# Points are whole numbers from 0 to 12, so the grid holds every corner.
GRID = numpy.linspace(-1, 13, 14 * 2048 + 1)
MIDDLES = (GRID[1:] + GRID[:-1]) / 2


@dataclass(frozen=True)
class Shape:
    form: str
    points: tuple[int, ...]

    def __str__(self):
        points = ",".join(map(str, self.points))
        if self.form in ("left", "right"):
            return f"fs({self.form},{points})"
        return points if self.form == "number" else f"{self.form}({points})"

    @property
    def is_shoulder(self):
        return self.form in ("left", "right")

    @property
    def is_point(self):
        return not self.is_shoulder and len(set(self.points)) == 1

    def membership(self, x):
        p = self.points
        match self.form:
            case "left":
                return falling(x, *p)
            case "right":
                return rising(x, *p)
            case "tri" | "trap":
                return numpy.minimum(rising(x, *p[:2]), falling(x, *p[-2:]))
        return 1.0 * ((p[0] <= x) & (x <= p[-1]))


def rising(x, foot, top):
    return 1.0 * (x >= top) if foot == top else numpy.clip((x - foot) / (top - foot), 0, 1)


def falling(x, top, foot):
    return rising(-x, -foot, -top)


def compatibility(a, b):
    if a.is_point or b.is_point:
        point, other = (a, b) if a.is_point else (b, a)
        return float(other.membership(numpy.float64(point.points[0])))
    own = a.membership(MIDDLES)
    return float(numpy.minimum(own, b.membership(MIDDLES)).sum() / own.sum())


def precedes(a, b):
    """The paper's equation 3: LTR(A) ⊇ LTR(B) and RTL(A) ⊆ RTL(B)."""
    first, second = a.membership(GRID), b.membership(GRID)
    closure = numpy.maximum.accumulate
    return bool(
        (closure(first) >= closure(second) - 1e-12).all()
        and (closure(first[::-1]) <= closure(second[::-1]) + 1e-12).all()
    )


@cache
def degree(a, operator, b):
    if operator in ("=", "!="):
        return compatibility(a, b) if operator == "=" else 1 - compatibility(a, b)
    if ">" in operator:
        a, b = b, a
    forwards, backwards = precedes(a, b), precedes(b, a)
    if forwards and backwards:
        return float(operator.endswith("="))
    return 1.0 if forwards else 0.0 if backwards else 0.5
