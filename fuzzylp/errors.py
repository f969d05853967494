"""The errors that fuzzylp raises on purpose, and how they point at a place."""

from __future__ import annotations

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_EXCERPT_WIDTH = 100

_LETTERS_FOR_SLIPS = (3, 8)
_LETTERS_FOR_ANY_START = 6


@dataclass(frozen=True)
class Place:
    """A spot in a user's text. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None
    line_text: str | None = None
    width: int = 1

    @classmethod
    def in_text(cls, file: str, text: str, start: int, end: int | None = None) -> Place:
        """The place of `text[start:end]`."""
        line_start = text.rfind("\n", 0, start) + 1
        line_end = text.find("\n", start)
        if line_end < 0:
            line_end = len(text)
        width = max(1, min(end or start, line_end) - start)
        line = text.count("\n", 0, start) + 1
        return cls(file, line, start - line_start + 1, text[line_start:line_end], width)

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)

    def excerpt(self) -> str:
        """The line with a caret under the place; a long line is cut around it."""
        if self.line_text is None or self.column is None:
            return ""
        start = max(0, self.column - 1 - _EXCERPT_WIDTH * 3 // 4)
        shown = "".join(
            character if character.isprintable() else " "
            for character in self.line_text[start : start + _EXCERPT_WIDTH]
        )
        before = self.column - 1 - start
        carets = "^" * max(1, _cells(shown[before : before + self.width]))
        return f"  {shown.rstrip()}\n  {' ' * _cells(shown[:before])}{carets}"


def _cells(text: str) -> int:
    """How many terminal cells a text takes."""
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if not unicodedata.combining(character)
    )


def describe(message: str, place: Place | None) -> str:
    """`file:line:column: message`, then the line and a caret."""
    if place is None:
        return message
    return f"{place}: {message}\n{place.excerpt()}".rstrip()


class FuzzyLPError(Exception):
    """The root of every error that fuzzylp raises on purpose."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return describe(self.message, self.place)

    @property
    def problems(self) -> tuple[FuzzyLPError, ...]:
        """The single problems that this error reports."""
        return (self,)


class InputError(FuzzyLPError):
    """A file, program, query or option is missing or wrong."""


class ManyErrors(InputError):
    """Several problems found in one run. `message` and `place` are the first one's."""

    def __init__(self, problems: Iterable[FuzzyLPError]) -> None:
        self._problems = tuple(problems)
        super().__init__(self._problems[0].message, self._problems[0].place)
        self.args = (self._problems,)

    def __str__(self) -> str:
        return "\n".join(map(str, self._problems))

    @property
    def problems(self) -> tuple[FuzzyLPError, ...]:
        return self._problems


class EvaluationError(FuzzyLPError):
    """A goal or a query raised an error as it ran."""


class LimitError(FuzzyLPError):
    """An input or a run went past a limit, which the message names."""


class TimeLimitError(LimitError):
    """A run took longer than its timeout."""


class MemoryLimitError(LimitError):
    """A run outgrew its memory limit."""


class StackOverflowError(MemoryLimitError):
    """Prolog's stacks overflowed, which is how an endless recursion ends."""


class PrologUnavailableError(FuzzyLPError):
    """SWI-Prolog is missing or unfit. The message says what to do."""


def raise_problems(problems: Sequence[FuzzyLPError]) -> None:
    if problems:
        raise problems[0] if len(problems) == 1 else ManyErrors(problems)


def suggestion(name: str, known: Iterable[str], *, are_abbreviated: bool = False) -> str:
    """The tail of a message that names what was meant, or nothing."""
    known = list(known)
    spelt_out = (each for each in known if are_abbreviated and name.startswith(each))
    meant = nearest(name, known) or next(spelt_out, None)
    return "" if meant is None else f"; did you mean {meant}?"


def nearest(name: str, known: Iterable[str]) -> str | None:
    """A known name that this one mistypes. To be merely alike is not enough."""
    from rapidfuzz.distance import OSA

    typed, most = name.lower(), len(_LETTERS_FOR_SLIPS)

    def slips(other: str) -> int:
        return OSA.distance(typed, other.lower(), score_cutoff=most)

    meant = (each for each in known if slips(each) <= most and is_slip(typed, each.lower()))
    return min(meant, key=slips, default=None)


def is_slip(typed: str, meant: str) -> bool:
    """One wrong, missing, extra or swapped letter; two in a long text. A digit is no slip."""
    from rapidfuzz.distance import OSA

    letters = max(sum(map(str.isalpha, text)) for text in (typed, meant))
    allowed = bisect_right(_LETTERS_FOR_SLIPS, letters)
    if OSA.distance(typed, meant, score_cutoff=allowed) > allowed:
        return False
    starts_alike = typed[:1] == meant[:1] or typed[:2] == meant[1::-1]
    if letters < _LETTERS_FOR_ANY_START and not (starts_alike and typed[1:] != meant):
        return False  # Such as xor and or.
    return [*filter(str.isdigit, typed)] == [*filter(str.isdigit, meant)]
