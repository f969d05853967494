"""The answers to a goal."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, Self

from fuzzylp.bridge import engine
from fuzzylp.bridge.constants import written_constants
from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError
from fuzzylp.output.display import SHOWN_ROWS, data_frame, degree_cell, shortened, table, tag
from fuzzylp.output.proofs import Proof, proof_lines
from fuzzylp.support.degrees import COMPARED_DIGITS, format_degree, rounded
from fuzzylp.terms import decode

if TYPE_CHECKING:
    from pandas import DataFrame

_FLOAT = re.compile(r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|\b(\d+\.\d+(?:e[-+]?\d+)?)\b""")


@dataclass(frozen=True, slots=True)
class Answer:
    """A degree, and the value of each variable of the goal.

    Both are terms: a `str` is an atom, a number a number, a list a list; see `fuzzylp.terms`.
    If it was asked for, `proof` has that of each atom of the goal.
    """

    degree: Any
    bindings: dict[str, Any]
    _texts: list[str] | None = field(default=None, repr=False, compare=False)
    proof: tuple[Proof, ...] | None = field(default=None, repr=False, compare=False)

    @property
    def written_degree(self) -> str:
        """The degree as text, with six significant digits for each float in it."""
        if isinstance(self.degree, float):
            return format_degree(self.degree)
        return with_floats(self._degree_text, format_degree)

    @property
    def portable_degree(self) -> int | float | str:
        """The degree for JSON or CSV: a finite number, or else text, at twelve digits."""
        if isinstance(self.degree, int):
            return self.degree
        if isinstance(self.degree, float):
            return rounded(self.degree) if math.isfinite(self.degree) else self.written_degree
        return with_floats(self._degree_text, lambda part: write_term(rounded(part)))

    @property
    def written_bindings(self) -> dict[str, str]:
        """Each value as Prolog's `writeq` prints it, with `_` for a variable left free."""
        texts = self._texts[1:] if self._texts else written_constants([*self.bindings.values()])
        return dict(zip(self.bindings, texts, strict=True))

    @property
    def _degree_text(self) -> str:
        return self._texts[0] if self._texts else written_constants([self.degree])[0]

    def __str__(self) -> str:
        bindings = ", ".join(f"{name} = {text}" for name, text in self.written_bindings.items())
        return f"{self.written_degree}  {bindings}".rstrip()


@dataclass(frozen=True)
class AnswerBlock:
    """Some answers by column, as `Answer` writes them. Each kind of degree can be read once.

    `portable_degrees` are the texts of numbers if `are_numbers`, and otherwise all of other terms.
    """

    written_degrees: Iterable[str]
    portable_degrees: Iterable[str]
    are_numbers: bool
    written_bindings: dict[str, Sequence[str]]
    # An answer with a proof has a block to itself.
    proof: tuple[Proof, ...] | None = None

    @classmethod
    def of(cls, answer: Answer) -> Self:
        portable = answer.portable_degree
        bindings: dict[str, Sequence[str]] = {n: [t] for n, t in answer.written_bindings.items()}
        is_number = not isinstance(portable, str)
        return cls([answer.written_degree], [str(portable)], is_number, bindings, answer.proof)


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
        warnings: Iterable[FuzzyLPError] = (),
        prove: Callable[[Answer], tuple[Proof, ...]] | None = None,
    ) -> None:
        self._warnings = warnings
        self.variables = variables
        self._batches = batches
        self._blame = blame
        self._prove = prove
        self._are_fractions = are_fractions
        self._room = limit
        self._width = 1 + len(variables)
        self._cells: Iterator[Any] = iter(())
        self._previewed: deque[Answer] = deque()
        self._failure: FuzzyLPError | None = None

    @cached_property
    def warnings(self) -> list[FuzzyLPError]:
        """What is suspect in the goal, or in the data that it joins."""
        return list(self._warnings)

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
        self._cells = iter(())
        self._room = 0
        self._batches.close()

    def blocks(self) -> Iterator[AnswerBlock]:
        """The remaining answers, as many at a time as are at hand, which is faster to write."""
        for first in self:
            yield AnswerBlock.of(first)
            if not (self._previewed or self._prove) and (cells := list(self._cells)):
                columns = [cells[index :: self._width] for index in range(self._width)]
                if block := _block_of_constants(columns, self.variables):
                    yield block
                else:
                    yield from map(AnswerBlock.of, map(self._answer, zip(*columns, strict=True)))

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
                *([tag("pre", "\n".join(proof_lines(each.proof or ())))] * bool(self._prove)),
            ]
            for each in islice(self._previewed, SHOWN_ROWS)
        ]
        notes = [f"Stopped by an error: {self._failure}"] if self._failure else []
        if len(self._previewed) > SHOWN_ROWS:
            notes.insert(0, f"The first {SHOWN_ROWS} answers; there are more.")
        return table(["degree", *self.variables, *["proof"] * bool(self._prove)], rows, notes)

    def _computed(self) -> Answer:
        while not (row := list(islice(self._cells, self._width))):
            try:
                batch = None if self._room == 0 else next(self._batches, None)
            except FuzzyLPError as error:
                raise self._blame(error) from None
            if batch is None:
                self._batches.close()
                self._room = 0
                raise StopIteration
            if self._room is not None:
                del batch[self._room * self._width :]
                self._room -= len(batch) // self._width
            self._cells = iter(batch)
        answer = self._answer(row)
        return replace(answer, proof=self._prove(answer)) if self._prove else answer

    def _answer(self, row: Any) -> Answer:
        texts = None
        if isinstance(row[0], list):
            texts, row = row[0][0], decode(row[0][1])
        return Answer(row[0], dict(zip(self.variables, row[1:], strict=True)), texts)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _block_of_constants(cells: list[list[Any]], variables: Sequence[str]) -> AnswerBlock | None:
    """None unless the degrees are all of one ordinary kind, and the values are constants."""
    degrees, *columns = cells
    kinds = set(map(type, degrees))
    written: Iterable[str]
    if kinds == {float} and 1e-300 < min(map(abs, degrees)) <= max(map(abs, degrees)) < 1e10:
        # In this range, the format gives what `str(rounded(degree))` does.
        written, portable = (
            map(format_degree, degrees),
            map(f"{{:.{COMPARED_DIGITS}}}".format, degrees),
        )
    elif kinds == {int}:
        written, portable = map(str, degrees), map(str, degrees)
    else:
        return None
    bindings = dict(zip(variables, map(written_constants, columns), strict=True))
    return AnswerBlock(written, portable, True, bindings)


def _frame_row(answer: Answer) -> dict[str, Any]:
    """Atoms and numbers stay as they are; any other term becomes its text."""
    values = {"degree": answer.degree, **answer.bindings}
    if compound := [name for name in values if not isinstance(values[name], str | int | float)]:
        written = {"degree": answer.written_degree, **answer.written_bindings}
        values |= {name: written[name] for name in compound}
    return values


def with_floats(text: str, spell: Callable[[float], str]) -> str:
    return _FLOAT.sub(lambda match: spell(float(match[1])) if match[1] else match[0], text)
