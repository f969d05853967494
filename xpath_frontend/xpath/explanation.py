"""From the notes that the rules take under --explain to the factors that users see."""

import math
from dataclasses import dataclass
from typing import Any

from xpath_frontend.answers.ranked import Factor
from xpath_frontend.xpath.setting import Setting


@dataclass
class Explainer:
    """Notes are lists of a label, a degree and inner notes, latest first; see xpath/notes.pl."""

    setting: Setting

    def factors(self, notes: list[Any]) -> tuple[Factor, ...]:
        return tuple(self.factor(*note) for note in reversed(notes))

    def factor(self, label: list[Any], degree: Any, inner: list[Any]) -> Factor:
        scale = self.setting.scale
        degree = scale.shown(degree)
        match label:
            case ["rule", name, list(arguments)]:
                return self._proved(name, arguments, degree)
            case [int(levels), text, "//", deep, down] if scale.is_numeric:
                descent = deep**levels
                parts = _deep(deep, levels) + _down(down, _power(down, degree / descent))
            case [int(), text, "DEEP", deep] if scale.is_numeric:
                parts = _deep(deep, _power(deep, degree))
            case [int(), text, "DOWN", down] if scale.is_numeric:
                parts = _down(down, _power(down, degree))
            case [int(), text, *_] | [text]:
                parts = self.factors(inner)
        # A part that only repeats its whole says nothing.
        if len(parts) == 1 and f"[{parts[0].label}]" == text:
            parts = parts[0].parts
        return Factor(text, degree, parts)

    def _proved(self, name: str, arguments: list[Any], degree: Any) -> Factor:
        assert self.setting.program is not None
        proof = self.setting.program.best_proof(name, *arguments)
        return Factor(name, degree) if proof is None else Factor.of_proof(proof)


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
