"""The model that `learn` descends, against the engine and against finite differences."""

import re
from itertools import product
from random import Random

import numpy as np
import pytest
from autograd import grad

from fuzzylp import Program
from fuzzylp.lattice import load_lattice
from fuzzylp.learning.fitting import Problem
from fuzzylp.learning.unknowns import RealUnknowns
from fuzzylp.tuning.task import Task
from tests.malp.random_programs import (
    ARITIES,
    CONSTANTS,
    UNIT,
    goal_for,
    program_text,
    random_rules,
)

GROUND = [
    f"{name}({', '.join(arguments)})" if arity else name
    for name, arity in ARITIES.items()
    for arguments in product(CONSTANTS, repeat=arity)
]


def problem_of(text, goals):
    task = Task(text, "".join(f"0 -> {goal}.\n" for goal in goals), RealUnknowns(load_lattice()))
    return task, Problem(task, np.arange(len(goals)), 0)


def engine_degrees(text, goals):
    program = Program(text)
    return [max((a.degree for a in program.query(goal, best=True)), default=0) for goal in goals]


def check_gradient(problem, point, chance):
    """Gives how many of the slopes are not 0."""
    weights = chance.uniform(size=len(problem.errors(point, {})))

    def total(at):
        return (problem.errors(at, {}) * weights).sum()

    steps = np.eye(len(point)) * 1e-6
    differences = [(total(point + step) - total(point - step)) / 2e-6 for step in steps]
    assert grad(total)(point) == pytest.approx(differences, abs=1e-4, rel=1e-4)
    return np.count_nonzero(differences)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("recursive", [False, True])
def test_random_programs(recursive):
    slopes = 0
    for seed in range(15):
        choose, chance, serial = Random(seed), np.random.default_rng(seed), iter(range(100))
        text = re.sub(
            r"with [\d.]+\d",
            lambda found: f"with #w{next(serial)}" if choose.random() < 0.6 else found[0],  # noqa: B023
            program_text(random_rules(choose, UNIT, recursive=recursive)),
        )
        goals = GROUND + [goal_for(name) for name in ARITIES]
        task, problem = problem_of(text, goals)
        point = chance.uniform(0.05, 0.95, len(task.unknowns.found))
        known = task.with_values(task.source, point.tolist())
        assert problem.errors(point, {}) == pytest.approx(engine_degrees(known, goals), abs=1e-7)
        slopes += check_gradient(problem, point, chance)
    assert slopes > 50


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "body",
    [
        "membership(X, tri(#a, #b, #c)) |prod membership(X, trap(0, #d, #e, 12))",
        "membership(X, fs(left, #a, #b)) &hamacher membership(X - 1, fs(right, -3, #c))",
        "membership(X, gauss(#a, #b))",
        "@not(q(X) &prod #a) |hamacher @not(q(_))",
        "@not(#a ; q(X) &prod #b)",
        "@wavg(#a, q(X), #b, @somewhat(q(X))) &prod @a2(#c, q(X), 0.4)",
        "@wavg(3, q(X), X, #a)",
        "(X > 4 -> @not(q(X)) ; X > 2 -> 0.3 ; #a)",
        "(X < 3 & ! & #a ; #b)",
        "aggregate_all(count, n(_), N) & D is 1 / N & (D |prod #a)",
        "win(X)",
        "q(_) &prod @not(q(_) &prod q(X))",
    ],
)
def test_sets_negation_conditions_and_weights(body):
    text = f"""p(X) <- {body}.
        q(X) <prod n(X) with #q.  n(1) <- 0.9.  n(3) <- 0.6.  n(7) <- 0.8.
        win(X) <prod X > 0 & Y is X - 1 & @not(win(Y)) with #win."""
    goals, chance = [f"p({n})" for n in range(1, 10)], np.random.default_rng(1)
    task, problem = problem_of(text, goals)
    point = chance.uniform(0.3, 0.7, len(task.unknowns.found))
    known = task.with_values(task.source, problem.ranges.values(point).tolist())
    assert problem.errors(point, {}) == pytest.approx(engine_degrees(known, goals), abs=1e-9)
    assert check_gradient(problem, point, chance)
