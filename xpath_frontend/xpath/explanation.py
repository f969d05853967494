"""From the notes that the rules take under --explain to the factors that users see."""

import math
from typing import Any

from xpath_frontend.answers.ranked import Factor
from xpath_frontend.xpath.setting import Setting


def factors_of(notes: list[Any], setting: Setting) -> tuple[Factor, ...]:
    """Notes come latest first; see xpath/notes.pl."""
    return tuple(_factor(label, degree, inner, setting) for label, degree, inner in reversed(notes))


def _factor(label: list[Any], degree: Any, inner: list[Any], setting: Setting) -> Factor:
    degree = setting.scale.shown(degree)
    match label if setting.scale.is_numeric else label[1:2] or label:
        case [int(levels), text, "//", deep, down]:
            descent = deep**levels
            parts = _deep(deep, levels) + _down(down, _power(down, degree / descent))
        case [int(), text, "DEEP", deep]:
            parts = _deep(deep, _power(deep, degree))
        case [int(), text, "DOWN", down]:
            parts = _down(down, _power(down, degree))
        case [*_, text]:
            parts = factors_of(inner, setting)
    # A part that only repeats its whole says nothing.
    if len(parts) == 1 and f"[{parts[0].label}]" == text:
        parts = parts[0].parts
    return Factor(text, degree, parts)


def _power(base: float, product: float) -> int:
    return round(math.log(product, base)) if 0 < base < 1 else 0


def _deep(deep: float, levels: int) -> tuple[Factor, ...]:
    return _repeated("DEEP", deep, levels, "level")


def _down(down: float, siblings: int) -> tuple[Factor, ...]:
    return _repeated("DOWN", down, siblings, "earlier sibling")


def _repeated(name: str, factor: float, times: int, noun: str) -> tuple[Factor, ...]:
    if factor == 1 or not times:
        return ()
    return (Factor(f"{name}={factor:g} for {times} {noun}{'s' * (times > 1)}", factor**times),)
