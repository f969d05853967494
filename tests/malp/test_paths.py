"""Paths, however written and from whichever end, against Floyd and Warshall's algorithm."""

import operator
from itertools import product
from random import Random

import pytest

from fuzzylp import Lattice, Program
from fuzzylp.compiler.paths import path_clauses
from fuzzylp.syntax.tree import Predicate

FORMS = {
    "left": "r(X, Y) <- e(X, Y). r(X, Z) <- r(X, Y) & e(Y, Z).",
    "right": "r(X, Z) <- e(X, Y) & r(Y, Z). r(A, B) <- e(A, B).",
    "double": "r(X, Y) <- e(X, Y). r(X, Z) <- r(X, Y) & r(Y, Z).",
    "left, reversed": "r(X, Y) <- e(X, Y). r(X, Z) <- r(Y, Z) & e(X, Y).",
    "right, reversed": "r(X, Y) <- e(X, Y). r(X, Z) <- e(Y, Z) & r(X, Y).",
    "through a rule": "r(X, Y) <- l(X, Y). r(X, Z) <- l(X, Y) & r(Y, Z). l(X, Y) <- e(X, Y).",
    "with a label": """r(X, Y) <- s(a, X, Y). k(a, X, Y) <- e(X, Y). k(b, X, Y) <- e(Y, X).
        s(K, X, Y) <- k(K, X, Y). s(K, X, Z) <- k(K, X, Y) & s(K, Y, Z).""",
}
ALGEBRAS = {
    "prod": ("unit", operator.mul, max),
    "godel": ("unit", min, max),
    "add": ("cost", operator.add, min),
}
# Associative, since it is the product, but that is only declared.
DECLARED = """member(X) :- number(X), X >= 0, X =< 1. bot(0). top(1). leq(X, Y) :- X =< Y.
    and_prod(X, Y, Z) :- Z is X * Y * 1. """


def random_edges(random, nodes):
    return [
        (f"n{node}", f"n{random.randrange(nodes)}", random.randint(50, 99) / 100)
        for node in range(nodes)
        for _ in range(random.randint(0, 3))
    ]


def closure(edges, times, best):
    found = {}
    nodes = sorted({node for edge in edges for node in edge[:2]})
    for start, end, degree in edges:
        found[start, end] = best(degree, found.get((start, end), degree))
    for middle, start, end in product(nodes, repeat=3):
        if (start, middle) in found and (middle, end) in found:
            degree = times(found[start, middle], found[middle, end])
            found[start, end] = best(degree, found.get((start, end), degree))
    return found


def degrees(program, start, end, **options):
    answers = program.query(f"r({start}, {end})", best=True, **options)
    return {(a.bindings.get(start, start), a.bindings.get(end, end)): a.degree for a in answers}


def is_rewritten(program, name="r", arity=2):
    return bool(path_clauses(Predicate(name, arity), program.runtime.compilation.variants))


def assert_agrees(program, wanted):
    for start, end in [("X", "Y"), ("n0", "Y"), ("X", "n1"), ("n2", "n3"), ("X", "X")]:
        expected = {
            (a, b): degree
            for (a, b), degree in wanted.items()
            if start in (a, "X") and end in (b, "Y", "X") and (end != "X" or a == b)
        }
        assert degrees(program, start, end) == pytest.approx(expected)


@pytest.mark.parametrize("conjunction", ALGEBRAS)
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_closure(form, conjunction):
    lattice, times, best = ALGEBRAS[conjunction]
    edges = random_edges(Random(form + conjunction), 25)
    program = Program(FORMS[form].replace("&", f"&{conjunction}"), lattice, facts={"e": edges})
    assert is_rewritten(program, *(("s", 3) if form == "with a label" else ()))
    assert_agrees(program, closure(edges, times, best))


@pytest.mark.parametrize("form", ["left", "right", "double"])
@pytest.mark.parametrize("law", ["", "law(associative(and_prod))."])
def test_a_law_must_be_known(form, law):
    edges = random_edges(Random(form), 15)
    program = Program(FORMS[form], Lattice(DECLARED + law), facts={"e": edges})
    assert is_rewritten(program) == bool(law)
    assert_agrees(program, closure(edges, operator.mul, max))


def test_a_relation_of_facts_made_transitive():
    edges = random_edges(Random(1), 20)
    rule, wanted = "r(X, Z) <- r(X, Y) &prod r(Y, Z).", closure(edges, operator.mul, max)
    stated = "".join(f"r({a}, {b}) with {degree}.\n" for a, b, degree in edges)
    assert_agrees(Program(stated + rule), wanted)
    assert_agrees(Program(rule, facts={"r": edges}), wanted)


@pytest.mark.parametrize("form", ["left", "right", "double"])
def test_a_rule_may_give_both_ends(form):
    edges = random_edges(Random(form), 15)
    rules = FORMS[form].replace("&", "&prod").replace("r(", "s(")
    program = Program(
        f"{rules} r(X, Y) <- node(X) & node(Y) & s(X, Y).",
        facts={"e": edges, "node": [f"n{number}" for number in range(15)]},
    )
    assert_agrees(program, closure(edges, operator.mul, max))


def test_the_atom_of_the_cut_is_a_node_like_any_other():
    program = Program("r(a, !) with 0.5. r(!, b) with 0.5. r(X, Z) <- r(X, Y) &prod r(Y, Z).")
    assert degrees(program, "a", "Y") == {("a", "!"): 0.5, ("a", "b"): 0.25}


@pytest.mark.parametrize(
    ("rules", "is_path"),
    [
        ("r(X, Y) <- e(X, Y). r(X, Z) <prod e(X, Y) &prod r(Y, Z) with 0.9.", True),
        ("r(X, Y) <prod e(X, Y) with 0.8. r(X, Z) <prod r(X, Y) &prod r(Y, Z) with 0.9.", True),
        ("r(X, X) with 0.7. r(X, Z) <- e(X, Y) &prod r(Y, Z).", True),
        ("r(X, X). r(X, Y) <- e(X, Y). r(X, Z) <- e(X, Y) &prod r(Y, Z).", True),
        (
            "r(X, Y) <- e(X, Y). r(X, Y) <- f(X, Y) &prod 0.5. "
            "r(X, Z) <- e(X, Y) &prod r(Y, Z). r(X, Z) <- f(X, Y) &prod 0.5 &prod r(Y, Z).",
            True,
        ),
        (
            "r(X, Y) <- e(X, Y). r(X, Y) <- f(X, Y). "
            "r(X, Z) <- e(X, Y) &prod r(Y, Z). r(X, Z) <- f(X, Y) &prod 0.5 &prod r(Y, Z).",
            False,
        ),
        ("r(X, Y) <- e(X, Y). r(X, Z) <- e(X, Y) &prod r(Y, Z) with 0.6.", False),
        ("r(X, Y) <- f(X, Y). r(X, Z) <- e(X, Y) &prod r(Y, Z).", False),
        ("r(X, Y) <- e(Y, X). r(X, Z) <- e(X, Y) &prod r(Y, Z).", False),
        ("r(X, Y) <- e(X, Y). r(X, Z) <- e(X, Y) &prod r(Y, Z) &prod f(X, Z).", False),
        ("r(X, Y) <- e(X, Y). r(X, Z) <- e(X, Y) &prod r(Z, Y).", False),
        ("r(X, Y) <- e(X, Y). r(X, Z) <- e(X, Y) &prod @very(r(Y, Z)).", False),
        ("r(n1, n1). r(X, Z) <- e(X, Y) &prod r(Y, Z).", False),
    ],
)
@pytest.mark.parametrize("similarity", [None, "n1 ~ n2 = 0.9."])
def test_other_shapes_keep_their_meaning(rules, is_path, similarity):
    random = Random(rules)
    facts = {"e": random_edges(random, 9), "f": random_edges(random, 9)}
    program = Program(rules, facts=facts, similarity=similarity)
    # A test in a rule keeps it as it is written.
    written = Program(f"{rules} r(a, a) <- 1 < 0.", facts=facts, similarity=similarity)
    assert similarity or is_rewritten(program) == is_path
    assert not is_rewritten(written)
    for start, end in [("X", "Y"), ("n0", "Y"), ("X", "n1"), ("n2", "n3")]:
        ours, theirs = (
            {str(a.written_bindings): a.degree for a in each.query(f"r({start}, {end})", best=True)}
            for each in (program, written)
        )
        assert ours == pytest.approx(theirs)


@pytest.mark.parametrize("conjunction", ALGEBRAS)
@pytest.mark.parametrize("goal", ["r(n0, Y)", "r(X, n1)", "r(X, Y)"])
def test_the_top_answers_are_the_first_of_all(goal, conjunction):
    rules = FORMS["right"].replace("&", f"&{conjunction}")
    edges = [edge for seed in range(2) for edge in random_edges(Random(seed), 120)]
    program = Program(rules, ALGEBRAS[conjunction][0], facts={"e": edges})
    everything = list(map(str, program.query(goal, best=True)))
    assert len(everything) > 50
    for top in (1, 7, 50, 500):
        assert list(map(str, program.query(goal, top=top))) == everything[:top]


def test_top_ends_on_endless_answers_that_fade():
    program = Program("n(0). n(Y) <prod n(X) &prod Y is X + 1 with 0.5.")
    assert list(map(str, program.query("n(X)", top=2, timeout=60))) == ["1.0  X = 0", "0.5  X = 1"]


def test_top_does_not_stop_where_a_degree_can_rise():
    program = Program("n(0) with 0.1. n(Y) <- @somewhat(n(X)) & X < 9 & Y is X + 1.")
    assert next(program.query("n(X)", top=1)).bindings == {"X": 9}
