"""The answers to a goal."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Self

from fuzzylp.bridge import engine
from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError
from fuzzylp.output.display import SHOWN_ROWS, data_frame, degree_cell, shortened, table, tag
from fuzzylp.support.degrees import format_degree, rounded
from fuzzylp.terms import Term, decode

if TYPE_CHECKING:
    from pandas import DataFrame

_FLOAT = re.compile(r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|\b(\d+\.\d+(?:e[-+]?\d+)?)\b""")
_WORD = re.compile(r"[a-z][A-Za-z0-9_]*")


@dataclass(frozen=True, slots=True)
class Answer:
    """A degree, and the value of each variable of the goal.

    Both are terms: a `str` is an atom, a number a number, a list a list; see `fuzzylp.terms`.
    """

    degree: Any
    bindings: dict[str, Any]
    _texts: list[str] | None = field(default=None, repr=False, compare=False)

    @property
    def written_degree(self) -> str:
        """The degree as text, with six significant digits for each float in it."""
        if isinstance(self.degree, float):
            return format_degree(self.degree)
        return _with_floats(self._degree_text, format_degree)

    @property
    def portable_degree(self) -> int | float | str:
        """The degree for JSON or CSV: a finite number, or else text, at twelve digits."""
        if isinstance(self.degree, int):
            return self.degree
        if isinstance(self.degree, float):
            return rounded(self.degree) if math.isfinite(self.degree) else self.written_degree
        return _with_floats(self._degree_text, lambda part: write_term(rounded(part)))

    @property
    def written_bindings(self) -> dict[str, str]:
        """Each value as Prolog's `writeq` prints it, with `_` for a variable left free."""
        texts = self._texts[1:] if self._texts else map(_written, self.bindings.values())
        return dict(zip(self.bindings, texts, strict=True))

    @property
    def _degree_text(self) -> str:
        return self._texts[0] if self._texts else _written(self.degree)

    def __str__(self) -> str:
        bindings = ", ".join(f"{name} = {text}" for name, text in self.written_bindings.items())
        return f"{self.written_degree}  {bindings}".rstrip()


class Answers(Iterator[Answer]):
    """Each answer is computed when it is asked for. `variables` are the names that they bind."""

    def __init__(
        self,
        batches: engine.Solutions,
        variables: tuple[str, ...],
        *,
        limit: int | None,
        blame: Callable[[FuzzyLPError], FuzzyLPError],
        are_fractions: bool,
    ) -> None:
        self.variables = variables
        self._batches = batches
        self._blame = blame
        self._are_fractions = are_fractions
        self._coming = islice(chain.from_iterable(batches), limit)
        self._previewed: deque[Answer] = deque()
        self._failure: FuzzyLPError | None = None

    def __next__(self) -> Answer:
        if self._previewed:
            return self._previewed.popleft()
        if failure := self._failure:
            self._failure = None
            raise failure
        return self._computed()

    def close(self) -> None:
        """Stop, and free the search's memory now."""
        self._previewed.clear()
        self._coming = islice((), 0)
        self._batches.close()

    def to_pandas(self) -> DataFrame:
        """The remaining answers: a column for the degree, and one for each variable."""
        return data_frame(["degree", *self.variables], map(_frame_row, self))

    def _repr_html_(self) -> str:
        """The first answers as a table. Showing them does not use them up."""
        try:
            while len(self._previewed) <= SHOWN_ROWS and not self._failure:
                self._previewed.append(self._computed())
        except StopIteration:
            pass
        except FuzzyLPError as error:
            self._failure = error
        rows = [
            [
                degree_cell(each.written_degree, each.degree if self._are_fractions else None),
                *(tag("code", shortened(text)) for text in each.written_bindings.values()),
            ]
            for each in islice(self._previewed, SHOWN_ROWS)
        ]
        notes = [f"Stopped by an error: {self._failure}"] if self._failure else []
        if len(self._previewed) > SHOWN_ROWS:
            notes.insert(0, f"The first {SHOWN_ROWS} answers; there are more.")
        return table(["degree", *self.variables], rows, notes)

    def _computed(self) -> Answer:
        try:
            row = next(self._coming)
        except StopIteration:
            self._batches.close()
            raise
        except FuzzyLPError as error:
            raise self._blame(error) from None
        texts = None
        if isinstance(row[0], list):
            texts, row = row[0], decode(row[1])
        return Answer(row[0], dict(zip(self.variables, row[1:], strict=True)), texts)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _frame_row(answer: Answer) -> dict[str, Any]:
    """Atoms and numbers stay as they are; any other term becomes its text."""
    values = {"degree": answer.degree, **answer.bindings}
    if compound := [name for name in values if not isinstance(values[name], str | int | float)]:
        written = {"degree": answer.written_degree, **answer.written_bindings}
        values |= {name: written[name] for name in compound}
    return values


def _with_floats(text: str, spell: Callable[[float], str]) -> str:
    return _FLOAT.sub(lambda match: spell(float(match[1])) if match[1] else match[0], text)


def _written(constant: Term) -> str:
    """An atom or a number as `writeq` prints it. Prolog is asked about the unusual ones."""
    if isinstance(constant, str):
        is_plain = bool(_WORD.fullmatch(constant))
    else:
        is_plain = not isinstance(constant, float) or 1e-4 <= abs(constant) < 1e15
    return str(constant if is_plain else engine.call("malp_answers", "written", "system", constant))
