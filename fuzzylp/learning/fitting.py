"""`learn`: from a program and its tests to the values that fit them."""

from contextvars import Context
from typing import Any

import numpy as np

from fuzzylp.compiler.laws import laws_of
from fuzzylp.errors import EvaluationError, FuzzyLPError, InputError, Place, TimeLimitError
from fuzzylp.lattice import Lattice, connective_name, load_lattice
from fuzzylp.learning.descent import Descent, Fit, Progress
from fuzzylp.learning.grounding import Grounding
from fuzzylp.learning.model import Model
from fuzzylp.learning.ranges import Ranges
from fuzzylp.learning.unknowns import RealUnknowns
from fuzzylp.limits import deep_recursion, limited
from fuzzylp.program import Program
from fuzzylp.proofs.recording import Recording
from fuzzylp.proofs.search import Search
from fuzzylp.runtime.blame import blamed
from fuzzylp.support.files import FilePath
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.sources import TextOrPath
from fuzzylp.syntax.tree import Operator, Source
from fuzzylp.terms import Term
from fuzzylp.tuning.expectations import parse_expectations
from fuzzylp.tuning.task import StoppedEarly, Task, Tests, Tuning
from fuzzylp.tuning.unknowns import Unknown


@deep_recursion()
def learn(
    program: TextOrPath,
    tests: Tests,
    lattice: Lattice | FilePath = "unit",
    *,
    seed: int = 0,
    starts: int = 8,
    hold_out: float = 0.0,
    progress: Progress | None = None,
    timeout: float | None = None,
    **options: Any,
) -> Tuning:
    """Real values for the unknowns, which bring each goal's least-model degree near its test's.

    seed: decides the starting points, and which tests are held out.
    starts: the most times that the search begins anew.
    hold_out: the share of the tests that are only used to report an error.
    progress: is told the share of the starts that are done, and the least sum of squares so far.

    The other arguments are `tune`'s.
    """
    if not (0 <= hold_out < 1 and starts > 0 and seed >= 0):
        raise InputError("hold_out must be from 0 to below 1, starts above 0, and seed not below")
    lattice = load_lattice(lattice, sandbox=options.get("sandbox", False))
    if not (laws_of(lattice).has_fractions and laws_of(lattice).order == "rising"):
        message = "learn needs degrees that are the numbers from 0 to 1; `fuzzylp tune` does not"
        raise InputError(message, Place(lattice.name))
    chance = np.random.default_rng(seed)
    with limited(timeout), np.errstate(all="ignore"):
        task = Task(program, tests, RealUnknowns(lattice), **options)
        problem = Problem(task, chance.permutation(len(task.goals)), hold_out)
        descent = Descent(problem.errors, progress)
        try:
            descent.search(len(task.unknowns.found), problem.candidates, starts, chance)
            if descent.best is None:
                raise EvaluationError("no values were found for which every test has a degree")
            return problem.verified(descent.best)
        except TimeLimitError as stop:
            if descent.best is None:
                raise
            raise StoppedEarly(stop.message, Context().run(problem.hurried, descent.best)) from None


class Problem:
    """The first share of the tests, in the given `order`, is held out."""

    def __init__(self, task: Task, order: Any, hold_out: float) -> None:
        self._task, unknowns = task, task.unknowns
        assert isinstance(unknowns, RealUnknowns)
        if not unknowns.found:
            raise InputError("there is nothing to learn: write an unknown, such as #weight")
        self._held_out, self._fitted = np.split(order, [round(hold_out * len(order))])
        if hold_out and not (len(self._held_out) and len(self._fitted)):
            raise InputError(f"{len(order)} tests are too few to hold out a share of {hold_out:g}")
        self._expected = np.array([each.degree for each in task.expectations], float)
        self.candidates = {u.stand_in: self._operators(u) for u in unknowns.found if u.arity}
        defaults = [
            connective_name(self.candidates[each.stand_in][0]) if each.arity else unknowns.base.top
            for each in unknowns.found
        ]
        program = Program(task.script, unknowns.lattice(defaults), **task.options)
        task.warnings += program.warnings
        try:
            grounding = Grounding(program.runtime, unknowns, task.goals)
        except FuzzyLPError as error:
            raise blamed(error, program.runtime.compilation, task.goals[0], True) from None
        self._model, self.ranges = Model(grounding), Ranges(grounding)

    def errors(self, point: Any, choices: Any) -> Any:
        degrees = self._model.degrees(self.ranges.values(point), choices)
        return (degrees - self._expected)[self._fitted]

    @np.errstate(all="ignore")
    def hurried(self, fit: Fit) -> Tuning:
        values = self._rounded(fit, 6)
        return self._result(values, fit, self._model.degrees(values, fit.choices))

    def verified(self, fit: Fit) -> Tuning:
        """With as few digits as keep the fit, and the degrees that the engine itself then gives."""
        for digits in range(2, 16):
            degrees = self._model.degrees(values := self._rounded(fit, digits), fit.choices)
            if ((degrees - self._expected)[self._fitted] ** 2).sum() <= fit.loss * 1.001 + 1e-12:
                break
        task, terms = self._task, self._terms(values, fit)
        lattice, goals = task.unknowns.base, [each.goal for each in task.expectations]
        script = parse_program(Source(task.source.name, task.with_values(task.source, terms)))
        if goals != task.goals:
            tests = goals[0].span.source
            written = Source(tests.name, task.with_values(tests, terms))
            goals = [each.goal for each in parse_expectations(written, lattice, script.operators)]
        recording = Recording(Program(script, lattice, **task.options).runtime)
        calls = recording.of_goals(goals)
        real = np.array(Search(recording).degrees(calls), float)
        if abs(real - degrees)[worst := abs(real - degrees).argmax()] > 1e-6:
            message = f"learn took this degree for {degrees[worst]:g}, so the values may fit badly"
            task.warnings.append(goals[worst].span.problem(message))
        return self._result(values, fit, real)

    def _operators(self, unknown: Unknown) -> list[Operator]:
        """Instances are sought as for the first, so that is one with the fewest laws."""
        laws, arity = laws_of(self._task.unknowns.base), unknown.arity

        def assumed(operator: Operator) -> int:
            places = [(operator, arity, position) for position in range(arity)]
            return sum(laws.absorbs(*at) + laws.is_monotone(*at) for at in places)

        names = (str(name) for group in self._task.unknowns.candidates(unknown) for name in group)
        sign = unknown.stand_in.sign
        return sorted((Operator(sign, name.partition("_")[2]) for name in names), key=assumed)

    def _rounded(self, fit: Fit, digits: int) -> Any:
        spans = np.maximum(self.ranges.high - self.ranges.low, 1e-9)
        decimals = digits - np.floor(np.log10(spans)).astype(int)
        values = map(round, self.ranges.values(fit.point).tolist(), decimals.tolist())
        return self.ranges.in_order(np.array(list(values)) + 0.0)

    def _terms(self, values: Any, fit: Fit) -> list[Term]:
        return [
            connective_name(fit.choices[each.stand_in]) if each.arity else value
            for each, value in zip(self._task.unknowns.found, values.tolist(), strict=True)
        ]

    def _result(self, values: Any, fit: Fit, degrees: Any) -> Tuning:
        distances = abs(degrees - self._expected)
        errors = [float(distances[each].sum()) for each in (self._fitted, self._held_out)]
        terms, held_out = self._terms(values, fit), set(self._held_out.tolist())
        return self._task.result(terms, self.ranges.idle, degrees.tolist(), errors, held_out)
