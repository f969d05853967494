"""The choice of unknowns whose answers are nearest to the expected ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.errors import EvaluationError, InputError, Place
from fuzzylp.lattice import Lattice, load_lattice
from fuzzylp.limits import deep_recursion, limited
from fuzzylp.program import Program
from fuzzylp.support.degrees import rounded
from fuzzylp.support.files import FilePath
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.printer import print_formula
from fuzzylp.syntax.sources import TextOrPath, rewritten, source_of
from fuzzylp.syntax.tree import Source
from fuzzylp.terms import Term, decode, struct
from fuzzylp.tuning.expectations import Expectation, parse_expectations
from fuzzylp.tuning.unknowns import Unknown, Unknowns

_NO_BOUND = 1e300
_DECIMALS = 12


@dataclass(frozen=True)
class TestResult:
    """A test's goal, the degree that it asks for, and the one that the tuned program gives."""

    goal: str
    expected: Term
    degree: Term


@dataclass(frozen=True)
class Tuning:
    """`choices` gives each unknown its value, as text; `error` is the sum of the distances."""

    choices: dict[str, str]
    error: float
    results: tuple[TestResult, ...]
    program: str
    warnings: tuple[InputError, ...]


@deep_recursion()
def tune(
    program: TextOrPath,
    tests: TextOrPath,
    lattice: Lattice | FilePath = "unit",
    *,
    timeout: float | None = None,
    **options: Any,
) -> Tuning:
    """The choice with the least total distance between each test and its goal's first answer.

    `program` and `tests` are texts, or their files as a `Path`. `options` are `Program`'s.
    """
    source = source_of(program, "<program>")
    lattice = load_lattice(lattice, sandbox=options.get("sandbox", False))
    if ("distance", 3) not in lattice.predicates:
        raise InputError("to tune with a lattice, it must define distance/3", Place(lattice.name))
    unknowns = Unknowns(lattice)
    script = unknowns.script(parse_program(source))
    expectations = parse_expectations(source_of(tests, "<tests>"), lattice, script.operators)
    goals = [unknowns.formula(each.goal) for each in expectations]
    # An optimisation may rely on a law that holds for only some of the candidates.
    options["plain"] = True
    best = None
    with limited(timeout):
        for candidates in product(*map(unknowns.candidates, unknowns.found)):
            extended = unknowns.lattice([values[0] for values in candidates])
            compiled = Program(script, extended, **options)
            tests_in_prolog: list[Term] = [
                struct("test", *compiled.runtime.prepare(goal), each.degree)
                for goal, each in zip(goals, expectations, strict=True)
            ]
            best = _improved(best, compiled, candidates, tests_in_prolog)
    if best is None:
        raise EvaluationError("no choice gives every test a degree at a finite distance")
    chosen = list(zip(unknowns.found, best.values, strict=True))
    idle = [
        each.spans[0].problem(f"no test depends on {each.name}, so its value is arbitrary")
        for each in unknowns.found
        if each.number in best.idle
    ]
    return Tuning(
        {unknown.name: unknown.written(value, unknown.spans[0]) for unknown, value in chosen},
        rounded(round(best.error, _DECIMALS)),
        tuple(map(_result, expectations, best.degrees)),
        _tuned(source, chosen),
        (*compiled.warnings, *idle),
    )


@dataclass(frozen=True)
class _Choice:
    """`idle` are the numbers of the unknowns that no test asked for."""

    error: float
    values: list[Term]
    idle: set[int]
    degrees: list[Term]


def _improved(
    best: _Choice | None, program: Program, candidates: Sequence[list[Term]], tests: list[Term]
) -> _Choice | None:
    """The best choice among some candidates, unless it is no better than the best so far."""
    occurs_check = str(program.checked.settings.occurs_check).lower()
    bound = _NO_BOUND if best is None else best.error
    problem = struct("problem", list(candidates), tests, bound, occurs_check)
    found = engine.call("tuning", "best_choice", program.runtime.module.name, problem)
    if found is None:
        return best
    error, indexes, degrees = found
    return _Choice(
        error,
        [values[max(index, 0)] for values, index in zip(candidates, indexes, strict=True)],
        {number for number, index in enumerate(indexes, 1) if index < 0},
        list(map(decode, degrees)),
    )


def _result(expectation: Expectation, degree: Term) -> TestResult:
    return TestResult(print_formula(expectation.goal), expectation.degree, degree)


def _tuned(source: Source, chosen: list[tuple[Unknown, Term]]) -> str:
    changes = [
        (span, unknown.written(value, span))
        for unknown, value in chosen
        for span in unknown.spans
        if span.source is source
    ]
    return rewritten(source, changes)
