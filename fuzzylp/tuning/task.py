"""What `tune` and `learn` are given, and what they give back."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from fuzzylp.data.facts import FactReader, Rows, arities_in
from fuzzylp.errors import InputError, TimeLimitError
from fuzzylp.support.degrees import rounded
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.printer import print_formula
from fuzzylp.syntax.sources import TextOrPath, rewritten, source_of
from fuzzylp.syntax.tree import Source
from fuzzylp.terms import Term
from fuzzylp.tuning.expectations import expected_rows, parse_expectations
from fuzzylp.tuning.unknowns import Unknowns

Tests: TypeAlias = TextOrPath | Mapping[str, Rows]

_DECIMALS = 12


@dataclass(frozen=True)
class TestResult:
    """A test's goal, the degree that it asks for, and the one that the tuned program gives."""

    goal: str
    expected: Term
    degree: Term
    is_held_out: bool = False


@dataclass(frozen=True)
class Tuning:
    """`choices` gives each unknown its value, as text; `error` is the sum of the distances.

    Tests that were held out count in `held_out_error` instead.
    """

    choices: dict[str, str]
    error: float
    results: tuple[TestResult, ...]
    program: str
    warnings: tuple[InputError, ...]
    held_out_error: float | None = None


class StoppedEarly(TimeLimitError):
    """The time ran out, and `best` is the best choice that had been found."""

    def __init__(self, message: str, best: Tuning) -> None:
        super().__init__(message)
        self.best = best


class Task:
    """`script` and `goals` have stand-ins for the unknowns. `options` can make many `Program`s."""

    def __init__(self, program: TextOrPath, tests: Tests, unknowns: Unknowns, **options: Any):
        self.source, self.unknowns = source_of(program, "<program>"), unknowns
        self.script = script = unknowns.script(parse_program(self.source))
        self.warnings: list[InputError] = []
        facts, columns = options.get("facts", ()), dict(options.get("columns", ()))
        facts = [
            (name, list(rows) if isinstance(rows, Iterator) else rows)
            for name, rows in (facts.items() if isinstance(facts, Mapping) else facts)
        ]
        if isinstance(tests, Mapping):
            reader = FactReader(unknowns.base, self.warnings, columns)
            tables = [reader.read(n, rows, arities_in(script, n)) for n, rows in tests.items()]
            self.expectations = expected_rows(tables)
            columns = {n: columns[n] for n in columns if n not in tests or n in dict(facts)}
        else:
            written = source_of(tests, "<tests>")
            self.expectations = parse_expectations(written, unknowns.base, script.operators)
        self.options: dict[str, Any] = options | {"facts": facts, "columns": columns}
        self.goals = [unknowns.formula(each.goal) for each in self.expectations]

    def with_values(self, source: Source, values: Sequence[Term]) -> str:
        """The text of the program or of the tests, with a value in place of each unknown."""
        changes = [
            (span, unknown.written(value, span))
            for unknown, value in zip(self.unknowns.found, values, strict=True)
            for span in unknown.spans
            if span.source is source
        ]
        return rewritten(source, changes)

    def result(
        self,
        values: Sequence[Term],
        idle: Collection[int],
        degrees: Sequence[Term],
        errors: Sequence[float],
        held_out: Collection[int] = (),
    ) -> Tuning:
        """`idle` are numbers of unknowns, and `held_out` indexes of tests, with a second error."""
        chosen = list(zip(self.unknowns.found, values, strict=True))
        arbitrary = [
            each.spans[0].problem(f"no test depends on {each.name}, so its value is arbitrary")
            for each, _ in chosen
            if each.number in idle
        ]
        results = [
            TestResult(print_formula(test.goal), test.degree, degree, index in held_out)
            for index, (test, degree) in enumerate(zip(self.expectations, degrees, strict=True))
        ]
        totals = [rounded(round(each, _DECIMALS)) for each in errors]
        return Tuning(
            {unknown.name: unknown.written(value, unknown.spans[0]) for unknown, value in chosen},
            totals[0],
            tuple(results),
            self.with_values(self.source, values),
            (*self.warnings, *arbitrary),
            totals[1] if held_out else None,
        )
