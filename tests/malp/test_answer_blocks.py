"""Answers that are ranked and written in bulk are those that come one at a time."""

import csv
import io
import json
from random import Random

import pytest

from fuzzylp import Program
from fuzzylp.bridge import engine
from fuzzylp.output.controls import printable
from fuzzylp.output.spreadsheets import inert
from fuzzylp.support.degrees import rounded
from fuzzylp_app.cli.rule_writers import write_answers

COLUMNS = {
    "words": ["a", "bB_1", "zed"],
    "integers": [1, -2, 10**30],
    "mixed": ["a b", "", "New York", "=1+1", "-", 'x"y,', "é\x1b\x9b", "%s", 1, 1.0, -0.0, 1e-7],
    "compound": ["a", [1, "b"]],
}
DEGREES = {
    "unit": lambda random: random.choice([1.0, 0.1 + 0.2, 0.3, random.random() ** 20]),
    "cost": lambda random: random.choice([1, 1.0, 7, 1e12, 2.5]),
    "interval": lambda random: [random.random() / 2, 0.75],
}


def written(answers, output_format):
    write_answers(answers.blocks(), answers.variables, output_format, out := io.StringIO())
    return out.getvalue()


@pytest.mark.parametrize("lattice", DEGREES)
@pytest.mark.parametrize("kind", COLUMNS)
def test_each_format(kind, lattice):
    random = Random(kind)
    count = 2500 if (lattice, kind) == ("unit", "words") else 60
    rows = [(n, random.choice(COLUMNS[kind]), DEGREES[lattice](random)) for n in range(count)]
    program = Program("q(N, V) <- p(N, V).", lattice, facts={"p": rows})
    answers = list(program.query("q(N, V)", best=True))
    text, lines, table = (
        written(program.query("q(N, V)", best=True), each) for each in ("text", "jsonl", "csv")
    )
    assert len(answers) == count
    assert text.splitlines() == [
        printable(f"{a.written_degree:8}  {str(a).partition('  ')[2]}") for a in answers
    ]
    assert list(map(json.loads, lines.splitlines())) == [
        {"degree": a.portable_degree, "bindings": a.written_bindings} for a in answers
    ]
    assert list(csv.reader(io.StringIO(table)))[1:] == [
        [inert(str(cell)) for cell in (a.portable_degree, *a.written_bindings.values())]
        for a in answers
    ]


def test_ties_and_near_ties_are_ranked_by_their_rounded_degrees():
    random = Random(1)
    offsets = [0, 1e-16, 3e-13, 4.9e-13, 5.1e-13, 1e-12, 1e-11]
    rows = [(n, random.choice([0.1, 0.25, 0.5]) + random.choice(offsets)) for n in range(300)]
    random.shuffle(rows)
    answers = Program("q(N) <- p(N).", facts={"p": rows}).query("q(N)", best=True)
    wanted = sorted(rows, key=lambda row: (-rounded(row[1]), row[0]))
    assert [each.bindings["N"] for each in answers] == [number for number, _ in wanted]


def test_prolog_rounds_as_python_does():
    random = Random(1)
    engine.use("lattice/rounding")
    numbers = [random.uniform(-1, 1) * 10.0 ** random.randint(-14, 14) for _ in range(3000)]
    numbers += [
        10.0**power * near for power in range(-12, 13) for near in (1, 1 - 1e-16, 1 - 5e-13)
    ]
    numbers += [float(f"0.{random.randrange(10**11, 10**12)}5") for _ in range(300)]
    assert engine.call("lattice_rounding", "rounded", numbers) == list(map(rounded, numbers))
