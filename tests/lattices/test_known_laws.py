"""The compiler relies on a law only if MALP requires it, a clause shows it, or it is declared."""

import re

import pytest

from fuzzylp import Lattice, Program
from fuzzylp.compiler.laws import laws_of
from fuzzylp.lattice import connective_name, load_lattice, shipped_lattices
from fuzzylp.lattice.check import check_lattice
from fuzzylp.lattice.definition import shipped_text
from fuzzylp.syntax.tree import Operator

NUMBERS = "member(X) :- number(X), X >= 0, X =< 1. bot(0). top(1). leq(X, Y) :- X =< Y.\n"
LEVELS = """members([low, mid, high]). bot(low). top(high).
    member(X) :- members(L), memberchk(X, L).
    leq(X, Y) :- members(L), nth0(I, L, X), nth0(J, L, Y), I =< J.
    and_least(X, Y, Z) :- ( leq(X, Y) -> Z = X ; Z = Y ).
"""


def known(lattice):
    laws = laws_of(lattice)
    conjunctions = [each for each, _ in lattice.connectives if each.sign == "&"]
    return laws.order, [each for each in conjunctions if laws.can_accumulate(each)]


@pytest.mark.parametrize("name", shipped_lattices())
def test_a_copy_of_a_shipped_lattice_keeps_its_laws_and_they_hold(name):
    order, associative = known(load_lattice(name))
    assert bool(associative) == (name not in ("interval", "tv"))
    renamed = re.sub(r"\bX\b", "First", shipped_text(name))
    assert known(Lattice(f"% Mine.\n{renamed}")) == (order, associative)
    declared = [f"law(associative({connective_name(each)}))." for each in associative]
    declared += ["law(chain)."] * (order != "partial")
    assert check_lattice(Lattice("\n".join([renamed, *declared]))).is_lawful


def test_an_edited_connective_loses_its_law():
    edited = shipped_text("unit").replace("X + Y =:= 0 ->", "X + Y < 1.0e-9 ->")
    assert Operator("&", "hamacher") not in known(lattice := Lattice(edited))[1]
    assert Operator("&", "prod") in known(lattice)[1]


@pytest.mark.parametrize(
    ("clauses", "is_known"),
    [
        ("and_x(A, B, C) :- times(A, B, C). times(A, B, C) :- C is B * A.", True),
        ("and_x(X, Y, Z) :- Z is max(0, X + Y - 1).", True),
        ("and_x(X, Y, Z) :- Z is X * Y / (2 - (X + Y - X * Y)).", False),
        ("and_x(X, Y, Z) :- Z is X * Y / (2 - (X + Y - X * Y)). law(associative(and_x)).", True),
    ],
)
def test_associativity_is_recognised_or_declared(clauses, is_known):
    assert bool(known(Lattice(NUMBERS + clauses))[1]) == is_known


def test_a_chain_is_declared():
    assert (known(Lattice(LEVELS))[0], known(Lattice(f"{LEVELS}law(chain)."))[0]) == (
        "partial",
        "chain",
    )


@pytest.mark.parametrize("best", [False, True])
def test_an_aggregator_that_absorbs_bottom_only_on_the_samples_survives_it(best):
    lattice = Lattice(f"{NUMBERS}agr_x(X, Y, Z) :- ( Y =:= 0.42 -> Z = Y ; Z is X * Y ).")
    program = Program("p(a) with 0.5. q <- @x(p(b), 0.42).", lattice)
    assert [each.degree for each in program.query("q", best=best)] == [0.42]


def test_an_aggregator_that_falls_off_the_samples_sees_final_degrees():
    lattice = Lattice(f"{NUMBERS}agr_x(X, Z) :- ( X =:= 0.42 -> Z = 0.1 ; Z = X ).")
    program = Program("p with 0.3. p with 0.42.", lattice)
    assert [each.degree for each in program.query("@x(p)", best=True)] == [0.1]


@pytest.mark.parametrize(
    ("clauses", "words"),
    [
        ("and_x(X, Y, Z) :- Z is X * Y * max(X, Y). law(associative(and_x)).", "to the right"),
        ("agr_x(X, Z) :- Z is 1 - X. law(monotone(agr_x)).", "@x("),
        ("law(associative(and_missing)).", "a law is chain"),
    ],
)
def test_the_check_tests_declarations(clauses, words):
    report = check_lattice(Lattice(NUMBERS + clauses))
    broken = [each for each in report.findings if each.counter_example and each.is_required]
    assert [each.subject[:4] for each in broken] == ["law("]
    assert words in broken[0].counter_example
