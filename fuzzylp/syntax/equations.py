"""Similarity files: `a ~ b = 0.5.`, `p/1 ~ q/1 = 0.6.`, `~tnorm = godel.`, `~lcut = 0.3.`"""

import re
from dataclasses import dataclass, field, replace

from fuzzylp.errors import FuzzyLPError, InputError, LimitError
from fuzzylp.syntax.parser import degree_of, raise_problems, read_terminated
from fuzzylp.syntax.reader import Node, read_sentence
from fuzzylp.syntax.sentences import sentences
from fuzzylp.syntax.tokens import tokens_of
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
    for sentence in sentences(source):
        try:
            tokens = tokens_of(sentence)
            equals = next((token for token in tokens if token[:2] == ("SYMBOL", "=")), None)
            value = sentence._replace(start=equals.end) if equals else None
            if tokens[0].text != "~":
                symbols = sentence._replace(end=equals.start) if equals else sentence
                equations.append(_equation(symbols, value, sentence))
            elif value is None or tokens[2:3] != (equals,):
                raise sentence.problem("expected a setting such as ~tnorm = godel.")
            else:
                parsed = _with_setting(parsed, tokens[1].text, value, sentence)
        except (InputError, LimitError) as problem:
            problems.append(problem)
    raise_problems(problems)
    return replace(parsed, equations=tuple(equations))


def _equation(symbols: Span, value: Span | None, sentence: Span) -> Equation:
    node, _ = read_sentence(symbols) if value else read_terminated(symbols)
    if not (isinstance(node.term, Struct) and node.term.name == "~" and len(node.children) == 2):
        raise sentence.problem("expected an equation such as a ~ b = 0.5.")
    left, right = map(_symbol, node.children)
    if left.arity != right.arity:
        raise node.span.problem(f"{left} and {right} must take the same number of arguments")
    return Equation(left, right, value and degree_of(read_terminated(value)[0]), sentence)


def _symbol(node: Node) -> Predicate:
    match node.term:
        case str(name):
            return Predicate(name, 0)
        case Struct("/", (str(name), int(arity))) if arity >= 0:
            return Predicate(name, arity)
    raise node.span.problem("expected a name, or name/arity; a capital needs 'quotes'")


def _with_setting(parsed: Equations, name: str, value: Span, sentence: Span) -> Equations:
    if name == "lcut":
        return replace(parsed, cut=degree_of(read_terminated(value)[0]))
    if name == "tconorm":  # Closure takes the lattice's supremum, as FASILL's does.
        return parsed
    if name != "tnorm":
        raise sentence.problem(f"unknown setting ~{name}; there are ~tnorm and ~lcut")
    if not (match := _TNORM.fullmatch("".join(token.text for token in tokens_of(value)))):
        raise value.problem("expected the label of a conjunction, such as godel")
    return replace(parsed, tnorm=Operator("&", match[2], bool(match[1])), tnorm_span=sentence)
