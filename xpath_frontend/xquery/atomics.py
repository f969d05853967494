"""XQuery's values, each `[kind, value]`: their texts, their casts, and what they compare by.

A `decimal`, integers included, is exact. An `untyped` is a node's text. A `boolean` or a `degree`
is a float, and a `date` or a `dateTime` its text.
"""

import math
import re
import sys
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from xpath_frontend.model.nodes import BLANKS, normalised
from xpath_frontend.store.readings import Readings
from xpath_frontend.values.amounts import plain_number
from xpath_frontend.values.dates import days_of, moment_of

Atomic = list[Any]

TEXTS = ("string", "untyped")
NUMBERS = ("decimal", "double", "degree")
DATES = ("date", "dateTime")
# Only the dialect takes one of these for the other.
STAND_INS = {"float": "double", "anyURI": "string"}
# The kind that each `xs:` type gives; an `integer` is a whole decimal.
TYPES = {
    **{name: name for name in ("string", "boolean", "decimal", "double", *DATES)},
    **dict.fromkeys(("integer", "int", "long"), "integer"),
    **STAND_INS,
    "untypedAtomic": "untyped",
}
NAN = ("NaN", 0)
_BITS = {"int": 32, "long": 64}
_ZONE = r"(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))?"
_LEXICAL = {
    "integer": r"[+-]?\d{1,4000}",
    "decimal": r"[+-]?(\d{1,4000}\.?\d{0,300}|\.\d{1,300})",
    "double": r"[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|INF)|NaN",
    "boolean": "true|false|1|0",
    "date": rf"\d{{4}}-\d\d-\d\d{_ZONE}",
    "dateTime": rf"\d{{4}}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?{_ZONE}",
}
_DECIMAL_PLACES = 18


class Unfit(Exception):
    """A value that cannot serve. Whoever asked knows the place in the query."""


@dataclass(frozen=True)
class Atomics:
    """Unless it is `strict`, a text that fails to be a number or a date only gets a warning."""

    readings: Readings
    strict: bool

    def text(self, atomic: Atomic) -> str:
        kind, value = atomic
        if kind == "boolean" and value in (0, 1):
            return "true" if value else "false"
        if isinstance(value, str):
            return value
        places = value.denominator.bit_length() if kind == "decimal" else 0
        is_finite = kind == "decimal" and 10**places % value.denominator == 0
        if is_finite or (kind == "decimal" and (self.strict or abs(value) > sys.float_info.max)):
            places = places if is_finite else _DECIMAL_PLACES
            sign, digits, _ = Decimal(round(value * 10**places)).as_tuple()
            return _plain(Decimal((sign, digits, -places)))
        return _double_text(float(value), self.strict)

    def cast(self, atomic: Atomic, name: str) -> Atomic:
        (kind, value), target = atomic, TYPES[name]
        if target in TEXTS:
            return [target, self.text(atomic)]
        if target in DATES and (kind in DATES or (kind in TEXTS and self._is_date(value, target))):
            return [target, _date_text(moment_of(value), target)]
        if kind in TEXTS and re.fullmatch(_LEXICAL[target], text := value.strip(BLANKS), re.ASCII):
            value = {"true": 1, "false": 0}.get(text, text)
            value = float(value) if target in ("double", "boolean") else Fraction(value)
        if not (isinstance(value, str) or target in DATES):
            if target in ("double", "boolean"):
                return [target, float(value if target == "double" else abs(value) > 0)]
            if _is_within(value, name):
                exact = Fraction(repr(value)) if isinstance(value, float) else value
                return ["decimal", math.trunc(exact) if target == "integer" else exact]
        raise Unfit(f"{self.shown(atomic)} is not an xs:{name}")

    def _is_date(self, text: str, target: str) -> bool:
        is_allowed = not self.strict or re.fullmatch(_LEXICAL[target], text.strip(BLANKS))
        if is_allowed and moment_of(text):
            return True
        raise Unfit(f"{normalised(text)[:40]!r} is not an xs:{target}")

    def number(self, atomic: Atomic) -> Atomic:
        """An operand of arithmetic."""
        kind, value = atomic
        if kind in NUMBERS:
            return atomic
        if kind in DATES or (self.strict and kind != "untyped"):
            raise Unfit(f"expected a number, not {self.shown(atomic)}")
        if self.strict or kind == "boolean":
            return self.cast(atomic, "double")
        return ["double", self.readings.loose_number(value)]

    def comparable(self, operator: str, left: Atomic, right: Atomic) -> list[Any]:
        """Two numbers or two texts that compare as these values do."""
        kinds, pair = {left[0], right[0]}, (left, right)
        if kinds <= set(TEXTS):
            return self._texts(operator, left[1], right[1])
        typed = kinds - {"untyped"} - (set() if self.strict else {"string"})
        if typed <= set(DATES) and (len(typed) == 1 or not self.strict):
            dates = [self.cast(each, min(typed)) for each in pair] if self.strict else pair
            return [self.readings.days(value) for _, value in dates]
        if typed == {"boolean"}:
            return [self.cast(each, "boolean")[1] if each[0] in TEXTS else each[1] for each in pair]
        if typed <= set(NUMBERS) or not (self.strict or typed & set(DATES)):
            return [self.number(each)[1] for each in pair]
        raise Unfit(f"{self.shown(left)} cannot be compared with {self.shown(right)}")

    def _texts(self, operator: str, *texts: str) -> list[Any]:
        if self.strict:
            return list(texts)
        is_measured = any(plain_number(text) is not None or moment_of(text) for text in texts)
        if is_measured and operator not in ("=", "!="):
            return self.readings.magnitudes(*texts)
        return list(map(normalised, texts))

    def shown(self, atomic: Atomic) -> str:
        kind = "number" if atomic[0] in NUMBERS else "text" if atomic[0] in TEXTS else atomic[0]
        return f"the {kind} {normalised(self.text(atomic))[:40]!r}"


def identity(atomic: Atomic) -> tuple[str, Any]:
    """What equal values share. Those of one family can be put in order by it."""
    kind, value = atomic
    if kind in DATES:
        return kind, days_of(value)
    if kind in NUMBERS:
        # A float stands for its shortest decimal, so that 0.1 is 1e-1.
        is_float = isinstance(value, float) and math.isfinite(value)
        return NAN if value != value else ("number", Fraction(repr(value)) if is_float else value)
    return "text" if kind in TEXTS else kind, value


def _is_within(number: Any, name: str) -> bool:
    bound = 2 ** (_BITS[name] - 1) if name in _BITS else math.inf
    return bool(-bound - 1 < number < bound)


def _plain(number: Decimal) -> str:
    text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _double_text(number: float, strict: bool) -> str:
    if not math.isfinite(number):
        text = str(Decimal(number))
        return text.replace("Infinity", "INF") if strict else text
    if not strict or number == 0 or 1e-6 <= abs(number) < 1e6:
        return _plain(Decimal(repr(number if strict else number + 0.0)))
    digits, _, exponent = f"{Decimal(repr(number)).normalize():E}".partition("E")
    return f"{digits if '.' in digits else f'{digits}.0'}E{int(exponent)}"


def _date_text(moment: datetime | None, kind: str) -> str:
    assert moment is not None
    local = moment.replace(tzinfo=None).isoformat()
    zone = moment.isoformat().removeprefix(local).replace("+00:00", "Z")
    return (local[:10] if kind == "date" else local.rstrip("0") if "." in local else local) + zone
