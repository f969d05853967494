import math
from itertools import permutations
from random import Random

import pytest

from fuzzylp.lattice.fit import fit_tnorm


def test_check_prints_a_counter_example_and_ends_with_1(cli, tmp_path):
    lattice = tmp_path / "mine.pl"
    lattice.write_text(cli("lattice", "show", "bool", "--source").out + "and_left(X, _, X).")
    outcome = cli("lattice", "check", lattice)
    assert outcome.status == 1
    assert "BROKEN  &left/2, identity: &left(true, false) = true, not false" in outcome.out


def test_check_heeds_the_time_limit(cli, tmp_path):
    lattice = tmp_path / "loop.pl"
    lattice.write_text("member(1). bot(1). top(1). leq(X, Y) :- leq(Y, X).")
    outcome = cli("lattice", "check", lattice, "--timeout", "0.2")
    assert (outcome.status, "time limit" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("far", "tnorm", "parameter"),
    [(0.2, "godel", -math.inf), (0.04, "prod", 0), (1 / 9, "prod", -1), (0, "luka", 0.431)],
)
def test_the_strongest_conjunction_is_named(far, tnorm, parameter):
    found = fit_tnorm(f"a ~ b = 0.2. b ~ c = 0.2. a ~ c = {far}. ~tnorm = luka.")
    assert (found.tnorm, found.parameter) == (tnorm, parameter)


def test_a_long_way_round_counts():
    found = fit_tnorm("a ~ b = 0.9. b ~ c = 0.9. c ~ d = 0.9. a ~ d = 0.7.")
    assert found.tnorm == "luka"
    assert found.conflicts["prod"] == "a ~ d would rise from 0.7 to 0.729"


@pytest.mark.parametrize("seed", range(3))
def test_the_parameter_is_the_least_under_which_every_triangle_holds(seed):
    random, degrees = Random(seed), {}
    for x, y in permutations("abcd", 2):
        degrees[x, y] = degrees.get((y, x)) or random.randint(30, 80) / 100

    def is_transitive(p):
        return all(
            max(degrees[x, y] ** p + degrees[y, z] ** p - 1, 0) ** (1 / p) <= degrees[x, z] + 1e-12
            for x, y, z in permutations("abcd", 3)
        )

    found = fit_tnorm("".join(f"{x} ~ {y} = {d}.\n" for (x, y), d in degrees.items())).parameter
    assert is_transitive(found)
    assert not is_transitive(found - 0.001)


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("a ~ b = 1. b ~ c = 1. a ~ c = 0.5.", 1, "family: none"),
        ("a ~ b = 1.5.", 2, ":1:9: 1.5 is not a degree"),
        ("% nothing", 2, "no equations"),
    ],
)
def test_fit_says_when_it_cannot(cli, tmp_path, text, status, message):
    (tmp_path / "x.sim").write_text(text)
    outcome = cli("lattice", "fit", tmp_path / "x.sim")
    assert outcome.status == status
    assert message in outcome.out + outcome.err
