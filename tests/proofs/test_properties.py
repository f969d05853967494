"""Each proof of a random program is held against the program's own rules, in Python."""

import re
from random import Random

import pytest

from fuzzylp import Lattice, Program
from fuzzylp.errors import EvaluationError
from fuzzylp.syntax.parser import parse_goal
from fuzzylp.syntax.tree import Connective
from tests.malp.random_programs import (
    ARITIES,
    SETS,
    UNIT,
    VARIABLES,
    goal_for,
    program_text,
    random_rules,
)


def matched(atom, text, values):
    """`values` extended so that a rule's atom reads as the text, or None."""
    name, *arguments = re.findall(r"\w+", text)
    values = dict(values)
    if name != atom[1]:
        return None
    for own, shown in zip(atom[2], arguments, strict=True):
        wanted = values.setdefault(own, shown) if own in VARIABLES else own
        if wanted != shown:
            return None
    return values


def readings(formula, parts, values, algebra):
    """Each `(degree, parts left, values)` that a rule's formula can make of a proof's parts."""
    if parts and parts[0].note == "taken as bottom":
        yield algebra.bottom, parts[1:], values
        if formula[0] == "atom":
            return
    match formula:
        case "degree", value:
            yield value, parts, values
        case "atom", _, _:
            if parts and (extended := matched(formula, parts[0].atom, values)) is not None:
                yield parts[0].degree, parts[1:], extended
        case ";", *branches:
            for branch in branches:
                yield from readings(branch, parts, values, algebra)
        case name, only:
            for degree, rest, later in readings(only, parts, values, algebra):
                yield algebra.connectives[name](degree), rest, later
        case name, left, right:
            for first, rest, later in readings(left, parts, values, algebra):
                for second, last, latest in readings(right, rest, later, algebra):
                    yield algebra.connectives[name](first, second), last, latest


def check(proof, rules, algebra, proved, around=()):
    stated = proof.atom, pytest.approx(proof.degree)
    if proof.note == "the limit of a cycle":
        assert stated in around
    elif proof.note == "proved above":
        assert stated in proved
    elif proof.note == "the supremum of its parts":
        joined = algebra.bottom
        for part in proof.parts:
            joined = algebra.join(joined, part.degree)
        assert joined == pytest.approx(proof.degree)
    elif proof.note != "taken as bottom":
        head, conjunction, body, weight = rules[proof.line - 1]
        values = matched(head, proof.atom, {})
        assert values is not None
        found = readings(body or ("degree", algebra.top), proof.parts, values, algebra)
        degrees = [algebra.connectives[conjunction](weight, d) for d, rest, _ in found if not rest]
        assert pytest.approx(proof.degree) in degrees
    for part in proof.parts:
        check(part, rules, algebra, proved, (*around, (proof.atom, proof.degree)))
    proved.append((proof.atom, proof.degree))


def every(proofs):
    for proof in proofs:
        yield proof
        yield from every(proof.parts)


def explained(program, goal, **options):
    """The answers with their proofs, which must be the answers without them."""
    answers = list(program.query(goal, explain=True, **options))
    assert list(map(str, answers)) == list(map(str, program.query(goal, **options)))
    for answer in answers:
        assert [each.degree for each in answer.proof] == [pytest.approx(answer.degree)]
    return answers


@pytest.mark.parametrize("algebra", [UNIT, SETS], ids=["unit", "sets"])
@pytest.mark.parametrize(
    "options",
    [{"limit": 10}, {"limit": 10, "threshold": 1}, {"best": True}, {"top": 2}],
    ids=["derivations", "threshold", "best", "top"],
)
def test_every_proof_recomputes_to_its_answers_degree(algebra, options):
    lattice, count = Lattice(algebra.source) if algebra.source else "unit", 0
    if "threshold" in options and algebra is UNIT:
        options = options | {"threshold": 0.2}
    for seed in range(15):
        rules = random_rules(Random(seed), algebra, recursive="limit" not in options)
        program = Program(program_text(rules), lattice)
        for name in ARITIES:
            for answer in explained(program, goal_for(name), **options):
                check(answer.proof[0], rules, algebra, [])
                count += bool(answer.proof[0].parts)
    assert count > 25


def test_no_proof_is_circular_unless_a_cycle_can_raise_a_degree():
    fading = {name: UNIT.connectives[name] for name in ("&prod", "&godel", "|godel")}
    algebra = type(UNIT)(0.0, 1.0, (0.5, 1.0, 1.0), max, fading)
    for seed in range(25):
        program = Program(program_text(random_rules(Random(seed), algebra, recursive=True)))
        for name in ARITIES:
            for answer in explained(program, goal_for(name), best=True):
                assert "the limit of a cycle" not in [each.note for each in every(answer.proof)]


def value(formula):
    if isinstance(formula, Connective):
        return UNIT.connectives[str(formula.operator)](*map(value, formula.operands))
    return formula.value


@pytest.mark.parametrize("best", [False, True])
def test_formulas_recompute_with_cuts_conditions_and_calls(best):
    count = 0
    for seed in range(20):
        rules = random_rules(Random(seed), UNIT, recursive=False, controls=True)
        program = Program(program_text(rules))
        for name in ARITIES:
            try:
                list(program.query(goal_for(name), best=best, limit=10))
            except EvaluationError:
                continue
            for answer in explained(program, goal_for(name), best=best, limit=10):
                for proof in every(answer.proof):
                    assert proof.note != "the supremum of its parts"
                    if proof.formula:
                        found = value(parse_goal(proof.formula).formula)
                        assert found == pytest.approx(proof.degree, abs=1e-4)
                        count += 1
    assert count > 50
