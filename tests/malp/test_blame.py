"""An error at run time names its place."""

import pytest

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
