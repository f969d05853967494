import math
import re
from collections import Counter
from random import Random

import pytest

from fuzzylp import Program
from fuzzylp.errors import InputError
from fuzzylp.unfolding import unfold
from tests.malp.random_programs import UNIT, goal_for, program_text, random_rules

GOALS = [*map(goal_for, "pqrs"), "p(a)", "q(b, B)", "s(c) | 0.1"]


def answers(program):
    return [
        [(each.written_bindings, round(each.degree, 7)) for each in program.query(goal)]
        for goal in GOALS
    ]


def small_program(random, controls):
    """Derivations multiply, so some random programs have millions."""

    def most(formula, counts):
        kind, *parts = formula
        if kind in ("atom", "degree"):
            return counts[parts[0]] or 1
        return (sum if kind == ";" else math.prod)(most(part, counts) for part in parts)

    while True:
        rules, counts = random_rules(random, UNIT, recursive=False, controls=controls), Counter()
        for head, _, body, _ in rules:
            counts[head[1]] += most(body, counts) if body else 1
        if max(counts.values()) < 2000:
            return program_text(rules)


def unfolded_at_random(random, text, times, **options):
    for _ in range(times):
        rules = [rule.number for rule in Program(text).script.rules if rule.body]
        try:
            text = unfold(text, random.choice(rules), **options)
        except InputError as error:
            assert re.search("has a cut|no atom that can be unfolded", error.message), text
    return text


@pytest.mark.parametrize("seed", range(40))
def test_unfolding_keeps_every_derivation_in_order(seed):
    random = Random(seed)
    text = small_program(random, controls=seed % 2)
    options = {"failure_steps": seed % 3 > 0}
    unfolded = unfolded_at_random(random, text, 3, **options)
    before, after = (answers(Program(each, **options)) for each in (text, unfolded))
    assert after == before, f"{text}\n{unfolded}"


@pytest.mark.parametrize("seed", range(15))
def test_unfolding_keeps_the_least_model_of_recursive_rules(seed):
    random = Random(seed)
    text = program_text(random_rules(random, UNIT, recursive=True))
    unfolded = unfolded_at_random(random, text, 2)
    before, after = Program(text), Program(unfolded)
    for goal in ["r", *(f"{name}({x})" for name in "ps" for x in "abc"), "q(a, b)", "q(c, c)"]:
        wanted, found = (
            max((answer.degree for answer in program.query(goal, best=True, timeout=20)), default=0)
            for program in (before, after)
        )
        assert found == pytest.approx(wanted, abs=1e-4), f"{text}\n{unfolded}"


@pytest.mark.parametrize(
    ("rule", "others", "wanted"),
    [
        (
            "p(X) <prod q(X) &luka q(X) with 0.8.",
            "q(a) with 0.9. q(f(Y)) <godel q(Y) with 0.7.",
            "p(a) <prod 0.9 &luka q(a) with 0.8.\n"
            "p(f(Y)) <prod (0.7 &godel q(Y)) &luka q(f(Y)) with 0.8.",
        ),
        ("p([H|T]) <- q(H, T).", "q(a, []).", "p([a]) <- 1.0."),
        ("p(X) <- q(X) | 0.2.", "q(a).", "p(X) <- (X = a &godel 1.0) |godel 0.2."),
        ("p(X) <- var(X) & q(X).", "q(a).", "p(X) <- var(X) &godel X = a &godel 1.0."),
        ("p <- q(b).", "q(a).", "p <- fail."),
        ("p(X) <- q(X, X).", "q(Y, f(Y)).", "p(X) <- X = f(X) &godel 1.0."),
        ("p <- q(_).", "q(X) <- r(X, X). r(a, a).", "p <- r(V1, V1)."),
        ("p <- q(7).", "q(D) <- D.", "p <- (7 = D &godel D) ; fail."),
    ],
)
def test_a_rule_is_replaced_and_the_rest_is_kept(rule, others, wanted):
    assert unfold(f"% Kept.\n{rule}\n{others}", 1) == f"% Kept.\n{wanted}\n{others}"


@pytest.mark.parametrize(
    ("text", "rule", "message"),
    [
        ("p <- q. q.", "3", "there is no rule 3"),
        ("p <- q. q.", "R2", "rule 2 has no atom"),
        ("p <- q. q.", "p", "not a rule's number"),
        ("p <- q. q <- !.", "1", "q/0 has a cut"),
        (":- dynamic q/0. p <- q. q.", "1", "rule 1 has no atom"),
    ],
)
def test_what_cannot_be_unfolded_is_refused(cli, tmp_path, text, rule, message):
    (tmp_path / "p.fpl").write_text(text)
    outcome = cli("unfold", tmp_path / "p.fpl", rule)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_similarity_is_refused():
    with pytest.raises(InputError, match="similarity"):
        unfold("p <- q(a). q(b).", 1, similarity="a ~ b = 0.5.")


def test_a_long_rule_is_unfolded():
    assert unfold(f"p <- {' & '.join('q' * 500)}. q.", 1).startswith("p <- 1.0 &godel q &godel q")
