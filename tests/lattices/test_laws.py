import pytest

from fuzzylp import Lattice, Program
from fuzzylp.lattice import load_lattice, shipped_lattices
from fuzzylp.lattice.check import check_lattice
from fuzzylp.terms import struct

# Weights and negations, which are meant to be so.
NOT_MONOTONE = {
    "unit": {"@wavg/3": [1], "@wavg/4": [1, 3], "@a4/3": [1], "@not/1": [1]},
    "bool": {"@xor/2": [1, 2], "@not/1": [1]},
    "interval": {"@not/1": [1]},
    "proof": {"@not/1": [1]},
    "tv": {"@avg/4": [3, 4]},
}
NOT_CLOSED = {"unit": ["@wavg/4"], "tv": ["@avg/4"]}  # Both weights may be 0.

NUMBERS = "member(X) :- number(X), 0 =< X, X =< 1. bot(0). top(1). leq(X, Y) :- X =< Y.\n"
THREE = "member(low). member(mid). member(high). bot(low). top(high).\n"
CHAIN = "leq(low, _). leq(_, high). leq(mid, mid).\n"


def broken(report):
    return {(each.subject, each.law) for each in report.findings if each.counter_example}


def test_seven_lattices_ship():
    assert shipped_lattices() == ["bool", "cost", "interval", "proof", "real", "tv", "unit"]


@pytest.mark.parametrize("name", shipped_lattices())
def test_a_shipped_lattice_obeys_the_laws(name):
    report = check_lattice(load_lattice(name))
    assert report.is_lawful
    assert report.is_exhaustive == (name == "bool")
    assert broken(report) == {
        (subject, f"monotone in argument {position}")
        for subject, positions in NOT_MONOTONE.get(name, {}).items()
        for position in positions
    } | {(subject, "closed") for subject in NOT_CLOSED.get(name, ())}


@pytest.mark.parametrize("name", shipped_lattices())
def test_a_shipped_lattice_passes_the_sandbox_as_a_file(name):
    lattice = load_lattice(name)
    assert Lattice(lattice.source.text, sandbox=True).top == lattice.top


@pytest.mark.parametrize(
    ("text", "subject", "law"),
    [
        (NUMBERS + "and_sum(X, Y, Z) :- Z is X + Y.", "&sum/2", "closed"),
        (NUMBERS + "and_odd(X, Y, Z) :- Z is X / Y.", "&odd/2", "closed"),
        (NUMBERS + "and_mean(X, Y, Z) :- Z is (X + Y) / 2.", "&mean/2", "identity"),
        (NUMBERS + "or_min(X, Y, Z) :- Z is min(X, Y).", "|min/2", "identity"),
        (NUMBERS + "or_gap(X, Y, Z) :- Z is abs(X - Y).", "|gap/2", "monotone in argument 2"),
        (NUMBERS + "supremum(X, Y, Z) :- Z is min(X, Y).", "order", "supremum"),
        (NUMBERS + "supremum(X, Y, Z) :- Z is min(X + Y, 1).", "order", "supremum"),
        (NUMBERS + "members([0, 2]).", "order", "members"),
        (NUMBERS + "tnorm(prod).", "defaults", "tnorm"),
        (THREE + "leq(low, _). leq(_, high).", "order", "reflexive"),
        (THREE + CHAIN + "leq(mid, low).", "order", "antisymmetric"),
        (THREE + "leq(X, X). leq(low, mid). leq(mid, high).", "order", "transitive"),
        (THREE + "leq(X, X). leq(low, high). leq(mid, high).", "order", "bounds"),
    ],
)
def test_a_broken_law_is_found(text, subject, law):
    report = check_lattice(Lattice(text))
    assert (subject, law) in broken(report)
    assert not report.is_lawful


def test_a_finite_lattice_is_tried_whole_without_members():
    report = check_lattice(Lattice(THREE + CHAIN + "and_m(X, Y, Z) :- leq(X, Y) -> Z = X ; Z = Y."))
    assert (report.is_lawful, report.is_exhaustive, report.degrees) == (True, True, 3)


def test_listed_numbers_that_are_closed_are_still_a_sample():
    text = NUMBERS + "members([0, 1]). and_min(X, Y, Z) :- Z is min(X, Y)."
    assert not check_lattice(Lattice(text)).is_exhaustive


@pytest.mark.parametrize(
    ("lattice", "goal", "degree"),
    [
        ("real", "@add(2, -3.5) & +inf", -1.5),
        ("real", "@add(+inf, -inf) | 4", 4),
        ("real", "@aver(+inf, 3)", struct("+", "inf")),
        ("cost", "(2 & 3) | (4 &max 1)", 4),
        ("cost", "fail | 7", 7),
        ("interval", "[0.25, 0.5] &prod 0.5", [0.125, 0.25]),
        ("interval", "[0.25, 1] | [0.5, 0.75]", [0.5, 1.0]),
        (
            "proof",
            "proof(0.5, [a, b]) &prod proof(0.5, [c, a])",
            struct("proof", 0.25, list("abc")),
        ),
        ("proof", "proof(0.5, [a, b]) | proof(0.5, [c])", struct("proof", 0.5, ["c"])),
        ("tv", "@avg(tv(1, []), bot, tv(0.75, []), tv(0.25, []))", struct("tv", 0.75, [])),
    ],
)
def test_a_connective_has_its_value(lattice, goal, degree):
    assert [answer.degree for answer in Program("", lattice).query(goal)] == [degree]


def test_a_best_proof_does_not_go_round_a_cycle():
    text = """p <- q with proof(1.0, [from_q]). q <- p with proof(1.0, [from_p]).
              q with proof(0.5, [given])."""
    [answer] = Program(text, "proof").query("p", best=True, timeout=10)
    assert answer.degree == struct("proof", 0.5, ["from_q", "given"])


def test_intervals_that_cannot_be_compared_are_joined():
    program = Program("p with [0.2, 0.9]. p with [0.4, 0.5].", "interval")
    assert [answer.degree for answer in program.query("p", best=True)] == [[0.4, 0.9]]
