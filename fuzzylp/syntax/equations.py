"""Similarity files: `a ~ b = 0.5.`, `p/1 ~ q/1 = 0.6.`, `~tnorm = godel.`, `~lcut = 0.3.`"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fuzzylp.errors import FuzzyLPError, InputError, LimitError, raise_problems
from fuzzylp.syntax.parser import degree_of, read_last
from fuzzylp.syntax.reader import Node, read_tokens
from fuzzylp.syntax.sentences import Scanner, Sentence
from fuzzylp.syntax.tokens import Token, tokens_of
from fuzzylp.syntax.tree import NOWHERE, Degree, Operator, Predicate, Source, Span, UnknownDegree
from fuzzylp.terms import Struct

_TNORM = re.compile(r"(#?)&?([a-z]\w*)")


@dataclass(frozen=True)
class Equation:
    """A symbol is a name with its number of arguments. With no degree written, it is top."""

    left: Predicate
    right: Predicate
    degree: Degree | UnknownDegree | None
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True)
class Equations:
    equations: tuple[Equation, ...] = ()
    tnorm: Operator = Operator("&")  # noqa: RUF009
    cut: Degree | UnknownDegree | None = None
    tnorm_span: Span = field(default=NOWHERE, compare=False)


def parse_equations(source: Source) -> Equations:
    """Raises one error that lists every syntax error."""
    parsed, equations = Equations(), []
    problems: list[FuzzyLPError] = []
    for sentence in Scanner(source):
        try:
            tokens = tokens_of(sentence)
            equals = next((i for i, each in enumerate(tokens) if each[:2] == ("SYMBOL", "=")), 0)
            if tokens[0].text != "~":
                equations.append(_equation(tokens, equals, sentence))
            elif equals != 2:
                raise sentence.span.problem("expected a setting such as ~tnorm = godel.")
            else:
                parsed = _with_setting(parsed, tokens[1].text, tokens[3:], sentence)
        except (InputError, LimitError) as problem:
            problems.append(problem)
    raise_problems(problems)
    return replace(parsed, equations=tuple(equations))


def _equation(tokens: Sequence[Token], equals: int, sentence: Sentence) -> Equation:
    """`equals` is the index of the `=`, or 0 if there is none."""
    span = sentence.span
    node, _ = read_tokens(tokens[:equals], span.source) if equals else read_last(tokens, sentence)
    if not (isinstance(node.term, Struct) and node.term.name == "~" and len(node.children) == 2):
        raise span.problem("expected an equation such as a ~ b = 0.5.")
    left, right = map(_symbol, node.children)
    if left.arity != right.arity:
        raise node.span.problem(f"{left} and {right} must take the same number of arguments")
    degree = degree_of(read_last(tokens[equals + 1 :], sentence)[0]) if equals else None
    return Equation(left, right, degree, span)


def _symbol(node: Node) -> Predicate:
    match node.term:
        case str(name):
            return Predicate(name, 0)
        case Struct("/", (str(name), int(arity))) if arity >= 0:
            return Predicate(name, arity)
    raise node.span.problem("expected a name, or name/arity; a capital needs 'quotes'")


def _with_setting(
    parsed: Equations, name: str, value: Sequence[Token], sentence: Sentence
) -> Equations:
    if name == "lcut":
        return replace(parsed, cut=degree_of(read_last(value, sentence)[0]))
    if name == "tconorm":  # Closure takes the lattice's supremum, as FASILL's does.
        return parsed
    if name != "tnorm":
        raise sentence.span.problem(f"unknown setting ~{name}; there are ~tnorm and ~lcut")
    if not (match := _TNORM.fullmatch("".join(token.text for token in value))):
        span = sentence.span._replace(start=sentence.leaves[2].end_pos)
        raise span.problem("expected the label of a conjunction, such as godel")
    return replace(parsed, tnorm=Operator("&", match[2], bool(match[1])), tnorm_span=sentence.span)
