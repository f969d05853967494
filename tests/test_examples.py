"""Every example program gives the answers in its comments."""

import pytest

from fuzzylp_app.support.example_programs import shipped_examples

EXAMPLES = shipped_examples()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.path.stem)
def test_an_example_gives_the_answers_that_it_shows(example, cli, monkeypatch, tmp_path):
    monkeypatch.chdir(example.path.parent)
    program, settings = example.path, dict(example.settings)
    command = "learn" if "learn" in settings else "tune"
    tests = settings.pop("tests", None) or settings.pop("learn", None)
    options = [f"--{name}={value}" for name, value in settings.items()]
    if tests:
        program = tmp_path / "tuned.fpl"
        assert cli(command, example.path, tests, "-o", program, *options).status == 0
    assert len(example.goals) == example.text.count("% ?-") > 0
    for goal in example.goals:
        outcome = cli("run", program, "-g", goal.goal, *goal.flags, *options)
        assert outcome.err == ""
        assert [line.split() for line in outcome.out.splitlines()] == [
            answer.split() for answer in goal.answers
        ]
        assert goal.answers
