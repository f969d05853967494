import re
from random import Random

import pytest

from fuzzylp import Program
from fuzzylp.errors import InputError, TimeLimitError
from fuzzylp.tracing import trace
from fuzzylp_app.support.example_programs import shipped_examples
from tests.malp.random_programs import UNIT, goal_for, program_text, random_rules

SIMILARITY = "a ~ b = 0.8. b ~ c = 0.6. f/1 ~ g/1 = 0.7. ~tnorm = prod."
CYCLE = "p(X) <- p(X). p(a) with 0.5."


def assert_leaves_are_answers(program, goal, note="", **options):
    """Returns how many there were."""
    tree = trace(program, goal, **options)
    answers = list(program.query(goal, limit=len(tree.answers) if tree.is_cut else None))
    assert tree.error is None
    assert len(tree.answers) == len(answers), note
    for leaf, answer in zip(tree.answers, answers, strict=True):
        if isinstance(answer.degree, int | float):
            assert leaf.degree == pytest.approx(answer.degree, abs=1e-9), note
        else:
            assert leaf.degree == answer.portable_degree
        bound = {name: leaf.substitution.get(name, "_") for name in answer.bindings}
        nameless = {name: re.sub(r"\b[A-Z]\w*", "_", text) for name, text in bound.items()}
        assert nameless == answer.written_bindings, note
    return len(answers)


@pytest.mark.parametrize("similarity", [None, SIMILARITY], ids=["strict", "weak"])
@pytest.mark.parametrize("seed", range(25))
def test_the_leaves_are_the_answers_of_a_query(seed, similarity):
    text = program_text(random_rules(Random(seed), UNIT, recursive=False, controls=True))
    if similarity:
        text += "g(c) with 0.9."
    program = Program(text, similarity=similarity, failure_steps=seed % 4 > 0)
    steps = ("large", "medium", "small")[seed % 3]
    for name in "pqrs":
        assert_leaves_are_answers(program, goal_for(name), text, steps=steps, max_states=250)


@pytest.mark.parametrize(
    "goal",
    [
        "findall(_X, n(_X), L)",
        "G = n(X), G | 0.2",
        "call(n, X) &prod 0.5",
        "catch(throw(0.4), D, D)",
        "n(X) -> n(Y)",
        "(+ n(z) | 0.3) ; 0.1",
        "W = 3, @wavg(W, n(X), 1, n(z))",
        "first(X), n(Y)",
        "n(X) {!} ; 0.5",
        "(({fail} n(X)) on D | 0.3) ; 0.1",
        "n(z) on 0 | 0.3",
        "escaped(X) &prod n(X)",
        "row(X) &prod mixed(X)",
        "a ~ b, n(b)",
    ],
)
def test_built_ins_and_other_sources_of_facts_agree_too(goal):
    program = Program(
        """n(a) with 0.9. n(c) with 0.4. first(X) <- n(X) {X \\== z -> ! ; true}. first(z).
           mixed(a) with 0.3. $ escaped(a, 0.5). $""",
        similarity="a ~ b = 0.5.",
        facts={"row/1": [("a", 0.5), ("c", 0.25)], "mixed": [("c", 0.7)]},
    )
    assert assert_leaves_are_answers(program, goal)


@pytest.mark.parametrize("lattice", ["interval", "proof", "real", "cost"])
def test_other_lattices_agree_in_small_steps(lattice):
    program = Program("p(X) <- @aver(q(X), r(X) | 0.5) with 0.8. q(a) <- 0.3. r(b).", lattice)
    assert assert_leaves_are_answers(program, "p(X)", steps="small")


def test_the_papers_derivation():
    [example] = [each for each in shipped_examples() if each.path.stem == "fig3"]
    tree = trace(Program(example.text), "p(X)")
    assert [(state.step, state.rule, str(state)) for state in tree.states] == [
        ("goal", None, "<p(X), {}>"),
        ("admissible", 1, "<0.8 &prod (q(X, Y1) |prod r(Y1)), {}>"),
        ("admissible", 2, "<0.8 &prod (0.9 |prod r(Y1)), {X/a}>"),
        ("admissible", 3, "<0.8 &prod (0.9 |prod 0.7), {X/a}>"),
        ("interpretive", None, "<0.8 &prod 0.97, {X/a}>"),
        ("interpretive", None, "<0.776, {X/a}>"),
    ]


def test_small_steps_go_through_a_lattices_own_predicates(tmp_path):
    (tmp_path / "floper.pl").write_text(
        """member(X) :- number(X). bot(0). top(1). leq(X, Y) :- X =< Y.
           agr_aver(X, Y, Z) :- pri_add(X, Y, U), pri_div(U, 2, Z).
           pri_add(X, Y, Z) :- Z is X + Y. pri_div(X, Y, Z) :- Z is X / Y."""
    )
    tree = trace(Program("", tmp_path / "floper.pl"), "@aver(0.2, 0.6)", steps="small")
    assert [state.goal for state in tree.states[1:]] == ["(0.2+0.6)/2", "0.8/2", "0.4"]


def test_a_failure_step_follows_the_branches_that_fail():
    tree = trace(Program("p <- q(b). q(a)."), "p | 0.3")
    assert [(state.parent, state.step, state.ending) for state in tree.states[1:]] == [
        (0, "admissible", "failed"),
        (0, "failure", None),
        (2, "interpretive", "answer"),
    ]


def test_a_branch_that_is_too_deep_is_marked():
    tree = trace(Program(CYCLE), "p(X)", depth=3)
    assert [state.ending for state in tree.states if state.ending] == ["cut", *["answer"] * 3]


@pytest.mark.parametrize("goal", ["deep | 0.3", "committed(X)", "later(X)"])
def test_a_cut_off_branch_invents_no_answer(goal):
    program = Program(
        """deep <- a. a <- b. b <- c. c.
           committed(one) <- deep {!}. committed(two).
           later(X) <- pick(X) {!}. pick(one) <- deep. pick(two)."""
    )
    tree = trace(program, goal, depth=3)
    assert tree.is_cut
    assert not tree.answers


def test_the_search_stops_at_the_most_states():
    tree = trace(Program(), "between(1, inf, X)", max_states=20)
    assert (len(tree.states), tree.states[-1].ending) == (21, "cut")


def test_a_long_derivation_needs_no_recursion_in_python():
    program = Program("count(0). count(N) <- {N > 0, M is N - 1} count(M).")
    assert trace(program, "count(600)", depth=2000).answers[0].degree == 1


def test_an_error_ends_the_tree_where_it_is_raised():
    tree = trace(Program("p(1). p(X) <- X is 1 / 0."), "p(X)")
    assert [state.ending for state in tree.states] == [None, "answer", "error"]
    assert "zero" in tree.error


def test_the_sandbox_and_the_time_limit_hold():
    with pytest.raises(InputError):
        trace(Program(sandbox=True), "{shell(true)}")
    with pytest.raises(TimeLimitError):
        trace(Program(), "{repeat, fail}", timeout=0.1)


def test_a_long_rule_is_traced():
    assert trace(Program(f"q. p <- {' & '.join('q' * 500)}."), "p", depth=2).is_cut
