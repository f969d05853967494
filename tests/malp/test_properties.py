import itertools
from functools import cache
from random import Random

import pytest

from fuzzylp import Lattice, Program
from fuzzylp.support.degrees import reaches
from tests.malp.random_programs import (
    SETS,
    UNIT,
    goal_for,
    program_text,
    random_rules,
)

SEEDS = range(30)
GOALS = [goal_for(name) for name in "pqrs"]
ALGEBRAS = pytest.mark.parametrize("algebra", [UNIT, SETS], ids=["unit", "sets"])


@cache
def lattice_of(source):
    return Lattice(source) if source else "unit"


def answers(program, goal, **options):
    found = program.query(goal, timeout=20, **options)
    return [(answer.written_bindings, answer.degree) for answer in found]


def assert_same(found, wanted, text):
    assert found == [(bindings, pytest.approx(degree, abs=1e-9)) for bindings, degree in wanted], (
        text
    )


@ALGEBRAS
@pytest.mark.parametrize("seed", SEEDS)
def test_optimised_equals_plain(seed, algebra):
    text = program_text(random_rules(Random(seed), algebra, recursive=False, controls=True))
    options = {"lattice": lattice_of(algebra.source), "failure_steps": seed % 4 > 0}
    tuned, plain = Program(text, **options), Program(text, plain=True, **options)
    for goal in GOALS:
        assert_same(answers(tuned, goal, limit=200), answers(plain, goal, limit=200), text)


@pytest.mark.parametrize("seed", SEEDS)
def test_recursion_with_an_accumulator_equals_plain(seed):
    random = Random(seed)
    usual, other = random.choices(["prod", "godel", "luka", "hamacher"], k=2)
    steps = ["f(X)", "0.95", "X \\= c", "(f(X) | 0.8)", "(f(X) ; 0.9)", f"(f(X) &{other} 0.9)"]
    text = "f(a) with 0.9. f(b) with 0.97. f(a) with 0.99. p([]) with 0.95. q([]).\n"
    for name in "ppq":
        body = f" &{usual} ".join([*random.sample(steps, 2), f"{random.choice('pq')}(T)"])
        text += f"{name}([X|T]) <{random.choice([usual, usual, other])} {body} with 0.98.\n"
    tuned, plain = Program(text), Program(text, plain=True)
    for goal in ("p([a,B])", "@aver(q([A,b]), p([c]))"):
        wanted = answers(plain, goal)
        assert_same(answers(tuned, goal), wanted, text)
        kept = [answer for answer in wanted if reaches(answer[1], 0.6)]
        assert_same(answers(tuned, goal, threshold=0.6), kept, text)


@ALGEBRAS
@pytest.mark.parametrize("best", [False, True], ids=["derivations", "best"])
@pytest.mark.parametrize("seed", SEEDS[:20])
def test_threshold_equals_filtering(seed, best, algebra):
    random = Random(seed)
    text = program_text(random_rules(random, algebra, recursive=best, controls=not best))
    program = Program(text, lattice_of(algebra.source))
    passes = reaches if algebra is UNIT else lambda degree, low: degree & low == low
    for goal in GOALS:
        everything = answers(program, goal, best=best)
        # A threshold that an answer meets exactly is where rounding could lose it.
        threshold = random.choice([degree for _, degree in everything] or algebra.weights)
        kept = [answer for answer in everything if passes(answer[1], threshold)]
        assert_same(answers(program, goal, best=best, threshold=threshold), kept, text)


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_weak_unification_equals_the_closure_worked_out_by_hand(seed):
    random = Random(seed)
    label = random.choice(["prod", "godel", "luka"])
    tnorm, names = UNIT.connectives[f"&{label}"], "abcde"
    pairs = random.sample(list(itertools.combinations(names, 2)), 4)
    stated = {pair: random.choice([0.6, 0.8, 0.9]) for pair in pairs}
    close = {
        (x, y): stated.get((x, y), stated.get((y, x), float(x == y))) for x in names for y in names
    }
    for via, x, y in itertools.product(names, repeat=3):
        close[x, y] = max(close[x, y], tnorm(close[x, via], close[via, y]))
    cut = random.choice([0.0, 0.55, 0.75])
    equations = "".join(f"{x} ~ {y} = {degree}.\n" for (x, y), degree in stated.items())
    (u, v), (w, z) = random.choices(names, k=2), random.choices(names, k=2)
    program = Program(
        f"p({u}, f({v})) with 0.85. p(X, f(X)). o({w}, f({z})).",
        similarity=f"{equations} p/2 ~ o/2 = 0.95. ~tnorm = {label}.",
        similarity_cut=cut,
    )
    for x, y in itertools.product(names, repeat=2):
        matches = [
            (tnorm(close[x, u], close[y, v]), 0.85),
            (close[x, y], 1.0),
            (tnorm(tnorm(0.95, close[x, w]), close[y, z]), 1.0),
        ]
        wanted = [({}, min(match)) for match in matches if match[0] > 0 and reaches(match[0], cut)]
        assert_same(answers(program, f"p({x}, f({y}))"), wanted, equations)
