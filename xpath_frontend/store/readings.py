"""What Prolog asks of Python about a text, with a warning where it cannot be read as asked."""

import math
import re
from typing import Any

from fuzzylp.errors import EvaluationError, Place
from fuzzylp.values.fuzzy_sets import FuzzySet, read_value
from xpath_frontend.answers.notices import Notice
from xpath_frontend.model.nodes import normalised
from xpath_frontend.values.amounts import amount_of, plain_number
from xpath_frontend.values.dates import days_of, moment_of
from xpath_frontend.values.extents import Extent

_PRICE = re.compile(r"^\s*[$£¥€]\s*\d|\d\s*[$£¥€]\s*$")
_SHOWN_LENGTH = 40
_LOCAL_DATE = re.compile(r"\b\d\d?([/.-])\d\d?\1\d{4}\b")


class Readings:
    """A method for each such request of `service/2`. NaN stands for what cannot be read."""

    def __init__(self, file: str) -> None:
        self._file = file
        # Set for each goal.
        self.strict = False
        self.warnings: dict[str, str] = {}

    def _warn(self, kind: str, text: str, problem: str) -> float:
        if kind not in self.warnings:
            shown = normalised(text)[:_SHOWN_LENGTH]
            self.warnings[kind] = Notice(f"{self._file}: {shown!r} {problem}", kind)
        return math.nan

    def loose_number(self, text: str) -> float:
        """A text with digits that is no number in XPath 1.0."""
        number = None if self.strict else plain_number(text)
        return self.no_number(text) if number is None else number

    def no_number(self, text: str) -> float:
        if self.strict or not any(map(str.isdigit, text)):
            return math.nan
        if moment_of(text):
            problem = 'is a date, not a number; compare it with one such as "2024-01-31"'
            return self._warn("date as number", text, f"{problem}, or rank by high()")
        problem = "is not a plain number: such values fail a comparison, and make a total NaN"
        return self._warn("passed over", text, f"{problem}; amount(…) reads prices and measures")

    def amount(self, text: str) -> float:
        if (amount := amount_of(text)) is None:
            problem = "is not a number; such values have degree 0"
            if _LOCAL_DATE.search(text):
                problem += "; if it is a date, replace() can put it in the order 2024-01-31"
            return self._warn("not a number", text, problem)
        if amount.is_ambiguous:
            other = 'translate(…, ",", ".")' if "," in text else 'translate(…, ".", "")'
            problem = f"is ambiguous, and is read as {amount.number:g}; {other} reads it otherwise"
            self._warn("ambiguous", text, problem)
        return amount.number

    def days(self, text: str) -> float:
        if (days := days_of(text)) is None:
            problem = "is not a date of ISO 8601 or RSS, and is passed over, as is any like it"
            return self._warn("not a date", text, problem) if text.strip() else math.nan
        return days

    def distance(self, text: str, centre: str) -> float:
        """In days from a date, and otherwise between amounts."""
        are_dates = amount_of(centre) is None and days_of(centre) is not None
        read = self.days if are_dates else self.amount
        return abs(read(text) - read(centre))

    def magnitudes(self, first: str, second: str) -> list[float]:
        """Two texts that are to be put in order, as dates if both are, and otherwise as numbers."""
        if moment_of(first) and moment_of(second):
            return [self.days(first), self.days(second)]
        return [self.loose_number(first), self.loose_number(second)]

    def order_key(self, text: str) -> float | str:
        """What a text with digits sorts by, if it is no plain number."""
        if (days := days_of(text)) is not None:
            return days
        if _LOCAL_DATE.search(text) or _PRICE.search(text):
            self._warn("sorted as text", text, "is sorted as text, not as a price or a date")
        return normalised(text)

    def sorted_apart(self, text: str) -> float:
        return self._warn("sorted apart", text, "is sorted as text, after all numbers and dates")

    def extent(self, texts: list[str]) -> list[str | float]:
        extent = Extent.of(texts)
        if caution := extent.caution():
            self.warnings[caution] = caution
        return extent.settled()

    def fuzzy_value(self, text: str) -> list[float] | str:
        return read_value(text)

    def unbounded_area(self, points: list[float]) -> None:
        raise EvaluationError(FuzzySet(*points).unbounded_area(), Place(self._file))

    def of_texts(self, function: str, *arguments: Any) -> Any:
        """A function of later XPath. Prolog's own letter cases depend on the locale."""
        if function in ("lower-case", "upper-case"):
            return getattr(arguments[0], function.removesuffix("-case"))()
        from xpath_frontend.values import patterns

        try:
            result = patterns.applied(function, *arguments)
        except EvaluationError as error:
            raise EvaluationError(error.message, Place(self._file)) from None
        return int(result) if isinstance(result, bool) else result
