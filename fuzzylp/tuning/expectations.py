"""Files of tests for tuning: sentences such as `0.7 -> popularity(sun).`"""

from dataclasses import dataclass

from fuzzylp.errors import FuzzyLPError, InputError, LimitError, Place
from fuzzylp.lattice import Lattice
from fuzzylp.syntax.parser import formula_of, raise_problems, read_terminated
from fuzzylp.syntax.reader import read_sentence
from fuzzylp.syntax.sentences import sentences
from fuzzylp.syntax.tokens import tokens_of
from fuzzylp.syntax.tree import Formula, Source, Span, variables
from fuzzylp.terms import Term


@dataclass(frozen=True)
class Expectation:
    degree: Term
    goal: Formula


def parse_expectations(source: Source, lattice: Lattice) -> list[Expectation]:
    """Raises one error that lists every problem."""
    expectations = []
    problems: list[FuzzyLPError] = []
    for sentence in sentences(source):
        try:
            expectations.append(_expectation(sentence, lattice))
        except (InputError, LimitError) as problem:
            problems.append(problem)
    raise_problems(problems)
    if not expectations:
        raise InputError("there are no tests here, such as 0.7 -> goal.", Place(source.name))
    return expectations


def _expectation(sentence: Span, lattice: Lattice) -> Expectation:
    # The arrow is found first, as it would bind tighter than a disjunction in the goal.
    arrow = next((each for each in tokens_of(sentence)[1:] if each[:2] == ("SYMBOL", "->")), None)
    if arrow is None:
        raise sentence.problem("expected a test such as 0.7 -> goal.")
    written, _ = read_sentence(sentence._replace(end=arrow.start))
    degree = lattice.degree(written.term)
    if variables(degree) or degree not in lattice:
        text = sentence.source.text[sentence.start : arrow.start].strip()
        raise written.span.problem(f"{text} is not a degree of the lattice {lattice.name}")
    return Expectation(degree, formula_of(read_terminated(sentence._replace(start=arrow.end))[0]))
