"""Files of tests for tuning: sentences such as `0.7 -> popularity(sun).`"""

from dataclasses import dataclass

from fuzzylp.bridge.operators import MALP, Operators
from fuzzylp.data.facts import Facts
from fuzzylp.errors import FuzzyLPError, InputError, LimitError, Place, raise_problems
from fuzzylp.lattice import Lattice
from fuzzylp.syntax.parser import formula_of, read_last
from fuzzylp.syntax.reader import read_tokens
from fuzzylp.syntax.sentences import Scanner, Sentence
from fuzzylp.syntax.tokens import tokens_of
from fuzzylp.syntax.tree import Degree, Formula, Source, variables
from fuzzylp.terms import Term


@dataclass(frozen=True)
class Expectation:
    degree: Term
    goal: Formula


def parse_expectations(
    source: Source, lattice: Lattice, known: Operators = MALP
) -> list[Expectation]:
    """Raises one error that lists every problem."""
    expectations = []
    problems: list[FuzzyLPError] = []
    for sentence in Scanner(source):
        try:
            expectations.append(_expectation(sentence, lattice, known))
        except (InputError, LimitError) as problem:
            problems.append(problem)
    raise_problems(problems)
    if not expectations:
        raise InputError("there are no tests here, such as 0.7 -> goal.", Place(source.name))
    return expectations


def expected_rows(tables: list[Facts]) -> list[Expectation]:
    """A test for each row, whose degree is the expected one."""
    expectations = []
    for table in tables:
        for fact in table.rules():
            if not isinstance(fact.weight, Degree):
                message = f"each example of {table.predicate} needs a column named degree"
                raise InputError(message, Place(table.file) if table.file else None)
            expectations.append(Expectation(fact.weight.value, fact.head))
    if not expectations:
        raise InputError("there are no examples in these rows")
    return expectations


def _expectation(sentence: Sentence, lattice: Lattice, known: Operators) -> Expectation:
    # The arrow is found first, as it would bind tighter than a disjunction in the goal.
    tokens, (source, start, _) = tokens_of(sentence), sentence.span
    arrow = next((i for i, each in enumerate(tokens) if i and each[:2] == ("SYMBOL", "->")), 0)
    if not arrow:
        raise sentence.span.problem("expected a test such as 0.7 -> goal.")
    written, _ = read_tokens(tokens[:arrow], source)
    degree = lattice.degree(written.term)
    if variables(degree) or degree not in lattice:
        text = source.text[start : tokens[arrow].start].strip()
        raise written.span.problem(f"{text} is not a degree of the lattice {lattice.name}")
    return Expectation(degree, formula_of(read_last(tokens[arrow + 1 :], sentence, known)[0]))
