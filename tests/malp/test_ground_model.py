"""`--best` against the ground model. SEEDS=5000 in the environment tries that many seeds."""

import itertools
import os
from dataclasses import replace
from functools import cache, reduce
from random import Random

import pytest

from fuzzylp import FuzzyLPError, Lattice, Program
from fuzzylp.lattice.definition import shipped_text
from fuzzylp.terms import Var
from tests.malp.ground_model import (
    FEATURES,
    UNIVERSE,
    least_model,
    program_text,
    random_chain,
    random_world,
)
from tests.malp.random_programs import ARITIES, SETS, UNIT, goal_for

# The last four have `on` over a free variable inside a disjunction, or over a findall of bottom.
SEEDS = [*range(int(os.environ.get("SEEDS", 240))), 610, 1029, 1145, 2043]
NEGATING_UNIT = replace(
    UNIT,
    source=f"{shipped_text('unit')}agr_not(X, Z) :- Z is 1 - X.",
    negation=lambda x: 1 - x,
)
lattice_of = cache(Lattice)


def world_of(seed):
    random, model = Random(seed), None
    algebra = random.choice([NEGATING_UNIT, NEGATING_UNIT, SETS, random_chain(random)])
    features = [each for each in FEATURES if random.random() < 0.5]
    while model is None:
        world = random_world(random, algebra, features)
        model = least_model(world)
    facts = {"e/2": [(*arguments, degree) for arguments, degree in world.rows]}
    lattice = lattice_of(algebra.source)
    program = Program(program_text(world), lattice, similarity=world.equations, facts=facts)
    return world, model, program, {"tests", "controls"}.isdisjoint(features)


def covers(patterns, arguments):
    values = {}
    return all(
        (values.setdefault(pattern, argument) if isinstance(pattern, Var) else pattern) == argument
        for pattern, argument in zip(patterns, arguments, strict=True)
    )


def answers_or_refusal(program, goal, is_pure):
    """None if the goal is refused, which only a test on a free variable can bring about."""
    try:
        return list(program.query(goal, best=True, timeout=20))
    except FuzzyLPError as error:
        if is_pure or "has no value yet" not in error.message or error.place is None:
            raise
    return None


@pytest.mark.parametrize("seed", SEEDS)
def test_open_and_ground_goals_give_each_instance_its_degree_in_the_model(seed):
    world, model, program, is_pure = world_of(seed)
    algebra, shown = world.algebra, f"{program_text(world)}{world.rows} {world.equations}"
    for name, arity in ARITIES.items():
        found = answers_or_refusal(program, goal_for(name), is_pure)
        for arguments in itertools.product(UNIVERSE, repeat=arity):
            wanted = pytest.approx(model.get((name, arguments), algebra.bottom), abs=1e-7)
            goal = f"{name}({', '.join(arguments)})" if arguments else name
            if (asked := answers_or_refusal(program, goal, is_pure)) is not None:
                assert (asked[0].degree if asked else algebra.bottom) == wanted, (goal, shown)
            if found is not None:
                degrees = [a.degree for a in found if covers(a.bindings.values(), arguments)]
                assert reduce(algebra.join, degrees, algebra.bottom) == wanted, (goal, shown)
        for earlier, later in itertools.combinations([each.degree for each in found or ()], 2):
            assert earlier == pytest.approx(later) or algebra.join(earlier, later) != later


def test_most_open_goals_are_answered():
    worlds = [world_of(seed) for seed in range(60)]
    outcomes = [
        answers_or_refusal(program, goal_for(name), is_pure) is not None
        for _, _, program, is_pure in worlds
        for name in "pqrs"
        if not is_pure
    ]
    assert sum(outcomes) > len(outcomes) / 2


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_findall_sees_each_binding_once_in_the_order_of_first_derivation(seed):
    random = Random(seed)
    facts = [
        f"{name}({', '.join(random.choices('cba', k=2))}) with {random.choice(UNIT.weights)}."
        for name in random.choices("uv", k=8) + list("uv")
    ]
    program = Program(f"{' '.join(facts)} w(X, Y) <- v(X, Z) &prod u(Z, Y) ; u(Y, X).")
    goal = " & ".join(f"{random.choice('uvw')}({terms})" for terms in ("A, B", "B, C"))
    derived = [tuple(answer.bindings.values()) for answer in program.query(goal)]
    firsts = [binding[0] for binding in dict.fromkeys(derived)]
    [answer] = program.query(
        f"findall(_A, ({goal.replace('A', '_A').replace('C', '_')}), L)", top=1
    )
    assert answer.bindings["L"] == firsts
    once = [each.bindings["A"] for each in program.query(f"once({goal})", best=True)]
    assert once == firsts[:1]


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_derivations_in_a_users_lattice_are_not_regrouped(seed):
    random = Random(seed)
    algebra = random_chain(random)
    weights = random.choices(algebra.weights, k=5)
    links = "".join(f"link({n}, {n + 1}) <- {weight}. " for n, weight in enumerate(weights))
    rules = "reach(X, Y) <- link(X, Y). reach(X, Y) <- link(X, Z) & reach(Z, Y)."
    program = Program(links + rules, Lattice(algebra.source))
    wanted = reduce(lambda rest, first: algebra.connectives["&doubt"](first, rest), weights[::-1])
    for options in ({}, {"threshold": 1}, {"best": True}):
        assert [each.degree for each in program.query("reach(0, 5)", **options)] == [wanted]
