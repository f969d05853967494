"""An error at run time names its place."""

import pytest

from fuzzylp import FuzzyLPError, Lattice, Program
from fuzzylp.errors import TimeLimitError
from fuzzylp.lattice.definition import shipped_text

RULES = """fine.
half(a, 0.5).
half(N, H) <- H is N / 2.
ask(X) <prod half(X, H) &prod H.
spin(X) <- start & spin(X).
start.
through <- fine & spin(1).
grow <- @aver(grow, 1).
"""


@pytest.fixture
def rules(tmp_path):
    (file := tmp_path / "rules.fpl").write_text(RULES)
    return file


@pytest.mark.parametrize("options", [[], ["--best"], ["--threshold", 0.1]])
def test_an_error_points_at_the_rule_that_raised_it(cli, rules, options):
    outcome = cli("run", rules, "-g", "ask(b)", *options)
    assert outcome.status == 2
    assert outcome.err.startswith(f"error: {rules}:3:1: expected a number, found b")


def test_an_error_in_the_goal_blames_no_rule(cli, rules):
    assert cli("run", rules, "-g", "fine & _ is b").err.startswith("error: expected a number")


@pytest.mark.parametrize(("goal", "line"), [("through", 5), ("call(spin, 1)", 5)])
def test_a_timeout_points_at_the_recursive_rule(cli, rules, goal, line):
    outcome = cli("run", rules, "-g", goal, "--timeout", 1.5)
    assert outcome.status == 2
    assert outcome.err.startswith(f"error: {rules}:{line}:1: stopped at the time limit")
    assert "--best" in outcome.err


@pytest.mark.parametrize("best", [False, True])
@pytest.mark.parametrize(
    ("clauses", "named"),
    [
        ("and_x(X, Y, Z) :- Z is X / (Y - 0.5).", "and_x/3: division by zero"),
        ("and_x(X, Y, Z) :- missing(X, Y, Z).", "and_x/3: unknown Prolog predicate missing/3"),
        ("and_x(X, _, Z) :- half(X, Z). half(X, Z) :- Z is X * y.", "half/2: expected a number"),
    ],
)
def test_an_error_in_a_lattice_names_its_file_and_predicate(clauses, named, best):
    lattice = Lattice(f"{clauses}\n{shipped_text('unit')}", "mine.pl")
    with pytest.raises(FuzzyLPError, match=rf"mine.pl:1:\d+: in the lattice's {named}"):
        list(Program("p <- 0.4 &x 0.5.", lattice).query("p", best=best))


@pytest.mark.parametrize("best", [False, True])
@pytest.mark.parametrize("degree", [7, -0.5, "high", None, float("nan")])
def test_a_functions_degree_must_be_in_the_lattice(degree, best):
    program = Program("p <prod f(a) with 0.1.", functions={("f", 1): lambda x: [((x,), degree)]})
    with pytest.raises(FuzzyLPError, match=r"f/1 gave the degree .* not in the lattice"):
        list(program.query("p", best=best))


def test_a_degree_that_is_built_as_a_rule_runs_must_be_in_the_lattice():
    with pytest.raises(FuzzyLPError, match=r"proof\(7,\[r\]\) stands where a degree is needed"):
        list(Program("p <- {D = 7} proof(D, [r]).", "proof").query("p"))


def test_an_escape_cannot_swallow_a_limit():
    program = Program("p <- {catch((repeat, fail), _, true)}.")
    with pytest.raises(TimeLimitError):
        list(program.query("p", timeout=0.2))
