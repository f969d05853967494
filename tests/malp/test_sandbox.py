import pytest

from fuzzylp import FuzzyLPError, Lattice, Program

LATTICE = "member(_). bot(0). top(1). leq(X, Y) :- X =< Y. and_min(X, Y, Z) :- Z is min(X, Y).\n"


@pytest.fixture
def touch(tmp_path):
    """A Prolog goal that creates a file, which no test may leave behind."""
    yield f"open('{tmp_path}/made', write, S), close(S)"
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    "text",
    [
        "p <- {TOUCH}.",
        "p <- {findall(x, (TOUCH), _)}.",
        "p <- {G = (TOUCH)}, {G}.",
        "$ go :- TOUCH. $ p <- {go}.",
        "$ p(1.0) :- TOUCH. $",
        "$ :- TOUCH. $",
        "$ :- initialization((TOUCH)). $",
        "$ term_expansion(_, _) :- TOUCH. a. $",
        "$ user:portray(_) :- TOUCH. $",
        "p <- {assertz((go :- TOUCH))}.",
        "p <- {shell(true)}.",
        "p <- {janus:py_call(len([]), _)}.",
        "$ :- use_module(library(socket)). $",
    ],
)
def test_an_escape_is_refused(text, touch):
    with pytest.raises(FuzzyLPError, match=r"<program>:1:\d+: the sandbox"):
        Program(text.replace("TOUCH", touch), sandbox=True)


@pytest.mark.parametrize("clause", [":- TOUCH.", "agr_f(X, X) :- TOUCH."])
def test_a_lattice_is_refused(clause, touch):
    with pytest.raises(FuzzyLPError, match=r"<lattice>:2:1: the sandbox"):
        Lattice(LATTICE + clause.replace("TOUCH", touch), sandbox=True)


def test_a_lattice_that_was_loaded_without_the_sandbox_is_checked(touch):
    with pytest.raises(FuzzyLPError, match="it calls open/3"):
        Program("", Lattice(f"{LATTICE}agr_f(X, X) :- {touch}."), sandbox=True)


@pytest.mark.parametrize(
    "goal",
    ["{TOUCH}", "G = {TOUCH}, G", "call((TOUCH))", "throw(error(format('~@', [(TOUCH)]), _))"],
)
def test_a_goal_cannot_reach_prolog(goal, touch):
    with pytest.raises(FuzzyLPError):
        list(Program(sandbox=True).query(goal.replace("TOUCH", touch)))


def test_harmless_prolog_runs():
    program = Program(
        "$ :- use_module(library(lists)). :- table big/1. big(X) :- member(X, [1, 5]), X > 2. $\n"
        "p(X) <min {big(X)} q with 0.5.",
        Lattice(LATTICE, sandbox=True),
        functions={("q", 0): lambda: [((), 0.75)]},
        sandbox=True,
    )
    assert [str(answer) for answer in program.query("p(X)", best=True)] == ["0.5  X = 5"]
