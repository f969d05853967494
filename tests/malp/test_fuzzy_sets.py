"""Fuzzy sets in rules, against scikit-fuzzy and against XQuery's and XPath's own."""

import random

import numpy
import pytest
import skfuzzy

from fuzzylp import Program
from fuzzylp.bridge import engine
from fuzzylp.errors import EvaluationError, InputError
from fuzzylp.values.fuzzy_sets import read_shape
from xpath_frontend import Document

GRID = numpy.linspace(0, 100, 20_001)
METHODS = {"centroid": "centroid", "bisector": "bisector", "mean_of_maxima": "mom"}


def degree(goal, program=None, **options):
    return next((answer.degree for answer in (program or Program()).query(goal, **options)), 0)


def defuzzified(program, method, goal, span="0-100", **options):
    answers = program.query(f"defuzzify({method}, _X, {span}, {goal}, V)", **options)
    return next((answer.bindings["V"] for answer in answers), None)


def random_set(chance):
    """Its text, and its membership over the grid."""
    a, b, c, d = sorted(chance.sample(range(100), 4))
    if chance.random() < 0.25:
        return f"gauss({b}, {c - a})", skfuzzy.gaussmf(GRID, b, c - a)
    forms = [f"tri({a}, {b}, {c})", f"trap({a}, {b}, {c}, {d})", f"interval({a}, {c})"]
    text = chance.choice([*forms, f"fs(left, {a}, {d})", f"fs(right, {a}, {d})"])
    return text, skfuzzy.trapmf(GRID, numpy.clip(read_shape(text), -1, 101))


def test_membership_is_scikit_fuzzys_of_the_set_that_xquery_reads():
    chance, program = random.Random(0), Program()
    for _ in range(60):
        text, curve = random_set(chance)
        answers = program.query(f"between(0, 100, X) & membership(X, {text}) on D")
        assert [each.bindings["D"] for each in answers] == pytest.approx(curve[::200], abs=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_defuzzify_is_scikit_fuzzys_to_three_digits(seed):
    chance, rules, whole = random.Random(seed), [], 0 * GRID
    for strength in chance.sample([0.001, 0.1, 0.35, 0.5, 0.8, 1.0], chance.randint(1, 4)):
        text, curve = random_set(chance)
        label, joined = chance.choice([("godel", numpy.minimum), ("prod", numpy.multiply)])
        rules.append(f"out(X) <- {strength} &{label} membership(X, {text}).")
        whole = numpy.maximum(whole, joined(strength, curve))
    program = Program("\n".join(rules), failure_steps=seed % 3 > 0)
    for ours, theirs in METHODS.items():
        found = defuzzified(program, ours, "out(_X)", best=seed % 2)
        assert found == pytest.approx(skfuzzy.defuzz(GRID, whole, theirs), abs=0.01), ours


@pytest.mark.parametrize(
    ("method", "goal", "span", "wanted"),
    [
        ("centroid", "membership(_X, tri(123.4, 123.5, 123.9))", "0-1000000", 123.6),
        ("centroid", "membership(_X, gauss(-77.7, 0.001))", "-1000-1000", -77.7),
        ("centroid", "membership(_X, tri(-1, 0, 1))", "-5-7", 0),
        ("centroid", "_X > 30 & _X < 41.7", "0-100", 35.85),
        ("centroid", "at(10) & 0.25 | at(30) & 0.75", "0-100", 25),
        ("bisector", "membership(_X, tri(0, 1, 2)) | membership(_X, tri(8, 9, 10))", "0-10", 5),
        ("mean_of_maxima", "at(10) | at(20.3) | at(60)", "0-100", 30.1),
        ("mean_of_maxima", "membership(_X, tri(0, 1, 4)) | membership(_X, gauss(7, 1))", "0-9", 4),
        ("centroid", "membership(_X, tri(200, 300, 400))", "0-100", None),
    ],
)
def test_narrow_sets_steps_gaps_and_ties(method, goal, span, wanted):
    goal = goal.replace("at(", "at(_X, ")
    program = Program("at(X, Y) <- membership(X, tri(Y, Y, Y)).")
    assert defuzzified(program, method, goal, span) == pytest.approx(wanted, abs=2e-3)


def test_a_narrow_set_is_found_again_once_its_calls_have_tables():
    program = Program("narrow(X) <- membership(X, tri(12.3, 12.4, 12.5)).")
    goal = "member(W, [0.5, 1.0]) & defuzzify(centroid, _X, 0-100, narrow(_X) & W, V)"
    assert [each.bindings["V"] for each in program.query(goal, best=True)] == [12.4, 12.4]


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("membership(1, tri(3, 2, 1))", r"tri\(3,2,1\) is not a fuzzy set"),
        ("membership(1, gauss(0, 0))", "is not a fuzzy set"),
        ("membership(1, warm)", "warm is not a fuzzy set"),
        ("membership(e, tri(1, 2, 3))", "expected a number, found e"),
        ('membership("7", tri(1, 55, 99))', 'number, found "7"'),
        ('membership(5, tri(1, 2, "7"))', 'number, found "7"'),
        ("membership(_, tri(1, 2, 3))", "a variable has no value"),
        ("defuzzify(middle, X, 0-1, X > 0, _)", "takes centroid, bisector or mean_of_maxima"),
        ("defuzzify(centroid, X, 1-0, X > 0, _)", "with Low below High"),
        ("X = 1 & defuzzify(centroid, X, 0-1, X > 0, _)", "a variable with no value yet"),
    ],
)
def test_refusals(goal, message):
    with pytest.raises(EvaluationError, match=message):
        degree(goal)


@pytest.mark.parametrize("lattice", ["cost", "real", "bool"])
def test_a_lattice_of_other_degrees_is_refused(lattice):
    with pytest.raises(InputError, match="needs degrees from 0 to 1"):
        Program("p <- membership(1, tri(0, 1, 2)).", lattice)


@pytest.mark.parametrize("best", [False, True])
def test_not(best):
    outside = "@not(membership(9, tri(0, 1, 2)))"
    assert degree(outside, Program(failure_steps=False), best=best) == 1
    assert degree(outside, best=best) == 1
    assert degree("G = (0.25 & 0.5) & @not(G)", best=best) == 0.75
    assert degree("@not(0.7 |luka 0.1 |luka 0.2)", best=best) == 0
    assert degree("@not([0.25, 0.5])", Program("", "interval"), best=best) == [0.5, 0.75]
    assert degree("@not(fail)", Program("", "bool"), best=best) == "true"
    with pytest.raises(InputError, match="not a degree"):
        degree("@not(1.5)")


@pytest.mark.parametrize("other", ["Zoe  Smith ", "ZOË SMYTH", "Joe Smithers", "nothing alike"])
def test_similar_text_is_xpaths_similar(other):
    hits = Document.from_string("<a>Zoë Smith</a>").xpath(f"/a[similar(., '{other}')]")
    wanted = next((hit.rsv for hit in hits), 0)
    assert degree(f"similar_text('Zoë Smith', \"{other}\")") == pytest.approx(wanted)


@pytest.mark.parametrize("plain", [False, True])
def test_a_compiled_program_has_its_sets_and_lists(plain):
    rules = "p(X) <- member(X, [1, 3]) & @not(membership(X, fs(left, 0, 4))) & call(last, [a], a)."
    module = engine.Module()
    check = "all(Ds) :- findall(D, p(_, D), Ds)."
    assert not module.load(Program(rules, plain=plain).to_prolog() + check)
    assert engine.call(module.name, "all") == [0.25, 0.75]
    with pytest.raises(InputError, match="similar_text/2 needs fuzzylp's own run-time"):
        Program("p <- similar_text(a, b).").to_prolog()
