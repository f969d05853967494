"""The choice of unknowns whose answers are nearest to the expected ones."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.errors import EvaluationError, InputError, Place, TimeLimitError
from fuzzylp.lattice import Lattice, load_lattice
from fuzzylp.limits import current_limits, deep_recursion, limited
from fuzzylp.program import Program
from fuzzylp.support.files import FilePath
from fuzzylp.syntax.sources import TextOrPath
from fuzzylp.terms import Term, decode, struct
from fuzzylp.tuning.task import StoppedEarly, Task, Tests
from fuzzylp.tuning.task import TestResult as TestResult
from fuzzylp.tuning.task import Tuning as Tuning
from fuzzylp.tuning.unknowns import Unknowns

_NO_BOUND = 1e300


@deep_recursion()
def tune(
    program: TextOrPath,
    tests: Tests,
    lattice: Lattice | FilePath = "unit",
    *,
    timeout: float | None = None,
    **options: Any,
) -> Tuning:
    """The choice with the least total distance between each test and its goal's first answer.

    `program` and `tests` are texts, or their files as a `Path`. `tests` may also give predicates
    rows with degrees, as `facts` does. `options` are `Program`'s.
    """
    lattice = load_lattice(lattice, sandbox=options.get("sandbox", False))
    if ("distance", 3) not in lattice.predicates:
        raise InputError("to tune with a lattice, it must define distance/3", Place(lattice.name))
    # An optimisation may rely on a law that holds for only some of the candidates.
    task = Task(program, tests, unknowns := Unknowns(lattice), **options | {"plain": True})
    best, glimpses, warnings = None, list[_Choice](), list(task.warnings)
    try:
        with limited(timeout):
            for candidates in product(*map(unknowns.candidates, unknowns.found)):
                extended = unknowns.lattice([values[0] for values in candidates])
                compiled = Program(task.script, extended, **task.options)
                task.warnings = [*warnings, *compiled.warnings]
                best = _improved(best, compiled, task, list(candidates), glimpses)
    except TimeLimitError as stop:
        if found := [*filter(None, [best]), *glimpses]:
            raise StoppedEarly(stop.message, min(found, key=lambda c: c.error).of(task)) from None
        raise
    if best is None:
        raise EvaluationError("no choice gives every test a degree at a finite distance")
    return best.of(task)


@dataclass(frozen=True)
class _Choice:
    """`idle` are the numbers of the unknowns that no test asked for."""

    error: float
    values: list[Term]
    idle: set[int]
    degrees: list[Term]

    def of(self, task: Task) -> Tuning:
        return task.result(self.values, self.idle, self.degrees, [self.error])


def _improved(
    best: _Choice | None,
    program: Program,
    task: Task,
    candidates: list[Any],
    glimpses: list[_Choice],
) -> _Choice | None:
    """The best choice among some candidates, unless it is no better than the best so far.

    Under a time limit, good choices are added to `glimpses` on the way.
    """
    tests: list[Term] = [
        struct("test", *program.runtime.prepare(goal), each.degree)
        for goal, each in zip(task.goals, task.expectations, strict=True)
    ]
    occurs_check = str(program.checked.settings.occurs_check).lower()
    bound, read = _NO_BOUND if best is None else best.error, partial(_choice, candidates)
    watcher = engine.Callback(lambda *found: glimpses.append(replace(read(*found), idle=set())))
    watching = watcher.number if current_limits().deadline else "none"
    problem = struct("problem", candidates, tests, bound, occurs_check, watching)
    found = engine.call("tuning", "best_choice", program.runtime.module.name, problem)
    return best if found is None else read(*found)


def _choice(candidates: list[Any], error: float, indexes: list[int], degrees: list[Any]) -> _Choice:
    return _Choice(
        error,
        [values[max(index, 0)] for values, index in zip(candidates, indexes, strict=True)],
        {number for number, index in enumerate(indexes, 1) if index < 0},
        list(map(decode, degrees)),
    )
