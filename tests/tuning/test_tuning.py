import re
from itertools import product
from random import Random

import pytest

from fuzzylp import Lattice, Program
from fuzzylp.errors import InputError
from fuzzylp.tuning import tune
from tests.malp.random_programs import UNIT, program_text, random_rules

SMALL = Lattice(
    """member(X) :- number(X), 0 =< X, X =< 1. members([0.0, 0.5, 1.0]).
    bot(0.0). top(1.0). leq(X, Y) :- X =< Y. distance(X, Y, Z) :- Z is abs(X - Y).
    and_godel(X, Y, Z) :- Z is min(X, Y). and_prod(X, Y, Z) :- Z is X * Y.
    or_godel(X, Y, Z) :- Z is max(X, Y). or_luka(X, Y, Z) :- Z is min(X + Y, 1.0).
    agr_aver(X, Y, Z) :- Z is (X + Y) / 2. agr_geometric(X, Y, Z) :- Z is sqrt(X * Y)."""
)
OPERATIONS = {name: UNIT.connectives[name] for name in ("&godel", "&prod", "|luka", "@aver")}
CANDIDATES = {
    "#v": ["0.0", "0.5", "1.0"],
    "#w": ["0.0", "0.5", "1.0"],
    "#@m": ["@aver", "@geometric"],
}
GOALS = ["p(a)", "p(b)", "q(a,X)", "q(b,c)", "r", "s(X)"]


def error_of(text, expected):
    program = Program(text, SMALL)
    firsts = (next(program.query(goal), None) for goal in GOALS)
    degrees = [answer.degree if answer else 0 for answer in firsts]
    return sum(abs(degree - wanted) for degree, wanted in zip(degrees, expected, strict=True))


@pytest.mark.parametrize("seed", range(8))
def test_the_error_is_the_least_of_every_choice(seed):
    random = Random(seed)
    algebra = type(UNIT)(0.0, 1.0, (0.3, 0.9, 0.6, "#v", "#w"), max, OPERATIONS)
    text = program_text(random_rules(random, algebra, recursive=False, controls=True))
    text = text.replace("@aver", "#@m").replace("call(", "once(")
    expected = [random.randint(0, 10) / 10 for _ in GOALS]
    tests = "".join(f"{degree} -> {goal}.\n" for degree, goal in zip(expected, GOALS, strict=True))

    def filled(values):
        chosen = dict(zip(CANDIDATES, values, strict=True))
        return re.sub(r"#@?\w", lambda unknown: chosen[unknown[0]], text)

    least = min(
        error_of(each, expected) for each in set(map(filled, product(*CANDIDATES.values())))
    )
    tuning = tune(text, tests, SMALL)
    assert tuning.error == pytest.approx(least), text
    assert error_of(tuning.program, expected) == pytest.approx(least), text


def test_each_kind_of_unknown_is_replaced_and_comments_stay():
    text = "% #w stays\np #<i (q #|o 0.5) #&i #@h(q) with #w.\nq with 0.5.\nr <- #&i(q, q, #w)."
    tuning = tune(text, "0.15 -> p. 0.2 -> r.")
    assert tuning.error == 0
    assert tuning.program == (
        "% #w stays\np <prod (q |prod 0.5) &prod @very(q) with 0.8.\n"
        "q with 0.5.\nr <- &prod(q, q, 0.8)."
    )


def test_independent_unknowns_are_tuned_apart():
    # Together they would be 5 * 11 ** 40 choices; no choice fits exactly, so none ends the search.
    text = "p(X) <- w(X) #&c 0.5.\n" + "".join(f"w({n}) with #w{n}.\n" for n in range(40))
    tests = "".join(f"{n % 10 / 20 + 0.001} -> p({n}).\n" for n in range(40))
    tuning = tune(text, tests, timeout=30)
    assert (tuning.choices["#&c"], tuning.choices["#w37"]) == ("&prod", "0.7")
    assert tuning.error == pytest.approx(0.04)


def test_a_choice_is_dropped_once_it_is_worse_than_the_best():
    runs = []

    def counted():
        runs.append(1)
        yield (), 1.0

    text = "a with #a. b with #b. c with #c. all <- counted & @aver(a, b, c)."
    tests = "0 -> a. 0 -> b. 0 -> c. 0.01 -> all."
    assert tune(text, tests, functions={("counted", 0): counted}).error == 0.01
    assert len(runs) < 11**3 / 100


def test_an_unknown_that_only_some_choices_reach_is_found():
    text = "p <- (#gate -> #inner ; 0.1). q with #inner."
    assert tune(text, "0.7 -> p. 0.7 -> q.").choices == {"#gate": "0.1", "#inner": "0.7"}


def test_a_choice_without_a_value_is_passed_over():
    assert tune("p <- @wavg(#v, 1, #w, 0).", "0.25 -> p.").choices == {"#v": "0.1", "#w": "0.3"}


def test_other_lattices_tune():
    assert tune("p <- #toll & 3.", "8 -> p.", "cost").choices == {"#toll": "5"}
    tuning = tune("p with #w.", "[0.3, 0.7] -> p.", "interval", sandbox=True)
    assert tuning.program == "p with [0.25, 0.75]."


def test_an_unknown_that_no_test_reaches_gets_a_warning():
    [warning] = tune("p with #a.\nq with #b.", "0.5 -> p | 0.2.").warnings
    assert str(warning).startswith("<program>:2:8: no test depends on #b")


@pytest.mark.parametrize(
    ("text", "tests", "message"),
    [
        ("p with #a.", "p.", "<tests>:1:1: expected a test"),
        ("p with #a.", "0.5 -> p.\n7 -> p.", "<tests>:2:1: 7 is not a degree"),
        ("p with #a.", "0,5 -> p.", "0,5 is not a degree"),
        ("p with #a.", "0.5 -> q.", "<tests>:1:8: unknown predicate q/0"),
        ("p with #a.", "0.5 -> p", "expected a full stop"),
        ("p with #a.", "0.5 -> .", "<tests>:1"),
        ("p <- call(#a).", "1 -> p.", "1:6: an unknown cannot be tuned inside call"),
        ("p with #a.", "", "there are no tests"),
        ("p <- #@m(1, 1, 1, 1, 1).", "1 -> p.", "1:6: the lattice unit has no @ connective"),
    ],
)
def test_bad_input_is_named(text, tests, message):
    with pytest.raises(InputError, match=re.escape(message)):
        tune(text, tests)


def test_the_command_writes_jsonl(cli, tmp_path):
    (tmp_path / "p.fpl").write_text("p with #w.")
    (tmp_path / "p.tests").write_text("0.32 -> p.")
    assert cli("tune", tmp_path / "p.fpl", tmp_path / "p.tests", "--format", "jsonl").records == [
        {
            "choices": {"#w": "0.3"},
            "error": 0.02,
            "tests": [{"goal": "p", "expected": 0.32, "degree": 0.3}],
        }
    ]


def test_the_command_overwrites_no_input(cli, tmp_path):
    program = tmp_path / "p.fpl"
    program.write_text("p with #w.")
    (tmp_path / "p.tests").write_text("0.3 -> p.")
    assert cli("tune", program, tmp_path / "p.tests", "-o", program).status == 2
    for option, text in {"--xml": "<r/>", "--sim": "a ~ b = 0.5."}.items():
        (other := tmp_path / "other").write_text(text)
        assert cli("tune", program, tmp_path / "p.tests", option, other, "-o", other).status == 2
        assert other.read_text() == text
    assert program.read_text() == "p with #w."


def test_a_long_rule_is_tuned():
    assert tune(f"q with #w. p <- {' & '.join('q' * 500)}.", "0.3 -> p.").choices == {"#w": "0.3"}
