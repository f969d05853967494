"""The answers to a goal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Self

from fuzzylp import engine
from fuzzylp.degrees import format_degree
from fuzzylp.errors import StackOverflowError, TimeLimitError
from fuzzylp.terms import Term, decode

_WORD = re.compile(r"[a-z][A-Za-z0-9_]*")


@dataclass(frozen=True, slots=True)
class Answer:
    """A degree, and the value of each variable of the goal.

    Both are terms: a `str` is an atom, a number a number, a list a list; see `fuzzylp.terms`.
    """

    degree: Any
    bindings: dict[str, Any]
    _cells: list[Any] = field(default_factory=list, repr=False, compare=False)

    @property
    def written_degree(self) -> str:
        """The degree as text; a number has six significant digits."""
        return (
            format_degree(self.degree)
            if isinstance(self.degree, float)
            else _written(self._cells[0])
        )

    @property
    def written_bindings(self) -> dict[str, str]:
        """Each value as Prolog's `writeq` prints it, with `_` for a variable left free."""
        return dict(zip(self.bindings, map(_written, self._cells[1:]), strict=True))

    def __str__(self) -> str:
        bindings = ", ".join(f"{name} = {text}" for name, text in self.written_bindings.items())
        return f"{self.written_degree}  {bindings}".rstrip()


class Answers(Iterator[Answer]):
    """Each answer is computed when it is asked for. `variables` are the names that they bind."""

    def __init__(
        self, batches: engine.Solutions, variables: tuple[str, ...], limit: int | None, hint: str
    ) -> None:
        self.variables = variables
        self._batches = batches
        self._batch: list[list[Any]] = []
        self._remaining = limit
        self._hint = hint

    def __next__(self) -> Answer:
        if self._remaining == 0:
            self.close()
        try:
            while not self._batch:
                self._batch = next(self._batches)[::-1]
        except (StackOverflowError, TimeLimitError) as error:
            raise type(error)(error.message + self._hint) from None
        if self._remaining is not None:
            self._remaining -= 1
        cells = self._batch.pop()
        degree, *values = [decode(cell[1]) if type(cell) is list else cell for cell in cells]
        return Answer(degree, dict(zip(self.variables, values, strict=True)), cells)

    def close(self) -> None:
        """Stop, and free the search's memory now."""
        self._batch = []
        self._batches.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _written(cell: Term) -> str:
    if isinstance(cell, list):
        return str(cell[0])
    if isinstance(cell, str):
        is_plain = bool(_WORD.fullmatch(cell))
    else:
        is_plain = isinstance(cell, int) or (isinstance(cell, float) and 1e-4 <= abs(cell) < 1e15)
    return str(cell if is_plain else engine.call("malp_answers", "written", "system", cell))
