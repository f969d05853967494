"""The syntax tree of MALP. Trees that differ only in their spans are equal."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from fuzzylp.bridge.operators import MALP, Operators
from fuzzylp.bridge.writer import write_atom
from fuzzylp.errors import InputError, Place
from fuzzylp.terms import Struct, Term, Var


class Source(NamedTuple):
    """A text, and the name that messages give it."""

    name: str
    text: str


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    def __repr__(self) -> str:
        return f"Span({self.source.name!r}, {self.start}, {self.end})"

    @property
    def place(self) -> Place:
        return Place.in_text(*self.source, self.start, self.end)

    def problem(self, message: str) -> InputError:
        return InputError(message, self.place if self.source.text else None)


NOWHERE = Span(Source("", ""), 0, 0)


class Predicate(NamedTuple):
    """A name and its number of arguments, not counting the degree."""

    name: str
    arity: int

    def __str__(self) -> str:
        return f"{write_atom(self.name)}/{self.arity}"


_OPERATOR = re.compile(r"(#?)([&|@<])([a-z]\w*)?")


class Operator(NamedTuple):
    """A connective (sign `&`, `|` or `@`) or an implication (sign `<`).

    With no label it is the lattice's default. An unknown one, such as `#&s2`, is left for tuning.
    """

    sign: str
    label: str | None = None
    unknown: bool = False

    def __str__(self) -> str:
        label = self.label or ("-" if self.sign == "<" else "")
        return f"{'#' if self.unknown else ''}{self.sign}{label}"

    @classmethod
    def named(cls, name: str) -> Operator | None:
        """The operator that a term's functor spells, such as `'&prod'`."""
        match = _OPERATOR.fullmatch(name)
        if match is None or not (match[3] or name in ("&", "|")):
            return None
        return cls(match[2], match[3], bool(match[1]))


DEFAULT_IMPLICATION = Operator("<")


@dataclass(frozen=True, slots=True)
class Atom:
    """A call of a predicate, or of a built-in such as `X is 1 + 2`.

    Only a lattice can tell that `left` is a degree, so the parser leaves it an atom.
    """

    name: str
    args: tuple[Term, ...] = ()
    span: Span = field(default=NOWHERE, compare=False)

    @property
    def predicate(self) -> Predicate:
        return Predicate(self.name, len(self.args))

    @property
    def term(self) -> Term:
        return Struct(self.name, self.args) if self.args else self.name


@dataclass(frozen=True, slots=True)
class Degree:
    """A member of the lattice, or a variable that will hold a degree or a goal."""

    value: Term
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class UnknownDegree:
    """`#s1`: a degree left for tuning."""

    name: str
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Connective:
    """`a &prod b` or `@aver(a, b)`. The span is the operator's."""

    operator: Operator
    operands: tuple[Formula, ...]
    span: Span = field(default=NOWHERE, compare=False)


# Each letter is an argument: a goal or a term. A program may define these for itself.
AGGREGATES = {
    Predicate("aggregate_all", 3): "tgt",
    Predicate("defuzzify", 5): "tttgt",
    **{Predicate(name, 2): "gg" for name in ("forall", "proportion", "most", "few")},
}

CONTROLS = AGGREGATES | {
    Predicate(name, len(shape)): shape
    for name, shape in (
        (";", "gg"),
        ("->", "gg"),
        ("\\+", "g"),
        ("+", "g"),
        ("once", "g"),
        ("on", "gt"),
        ("truth_degree", "gt"),
        ("findall", "tgt"),
        ("findall", "ttgt"),
        ("catch", "gtg"),
    )
}


@dataclass(frozen=True, slots=True)
class Control:
    """A built-in that takes goals: one of `CONTROLS`. If-then-else is a `;` around a `->`.

    One of the `AGGREGATES` is the atom `if_defined` instead, where a program defines that.
    """

    name: str
    goals: tuple[Formula, ...]
    terms: tuple[Term, ...] = ()
    span: Span = field(default=NOWHERE, compare=False)
    if_defined: Atom | None = field(default=None, compare=False, repr=False)

    @property
    def predicate(self) -> Predicate:
        return Predicate(self.name, len(self.goals) + len(self.terms))


@dataclass(frozen=True, slots=True)
class Escape:
    """`{goal}` as a formula of its own: top when the Prolog goal succeeds."""

    goal: Term
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class Guarded:
    """`{goal} formula`, or `formula {goal}`. Where the goal fails, so does the derivation."""

    escape: Escape
    formula: Formula
    escape_first: bool
    span: Span = field(default=NOWHERE, compare=False)


Formula: TypeAlias = Atom | Degree | UnknownDegree | Connective | Control | Escape | Guarded


@dataclass(frozen=True, slots=True)
class Rule:
    """A fact has no implication and no body. Rules are numbered from 1, across all files."""

    head: Atom
    implication: Operator | None = None
    body: Formula | None = None
    weight: Degree | UnknownDegree | None = None
    number: int = field(default=0, compare=False)
    span: Span = field(default=NOWHERE, compare=False)

    @property
    def neck(self) -> Span:
        """Where the implication is written."""
        source, _, end = self.span
        text = str(self.implication)
        start = source.text.find(text, self.head.span.end, end)
        return Span(source, start, start + len(text)) if start >= 0 else self.span


@dataclass(frozen=True, slots=True)
class Directive:
    goal: Term
    span: Span = field(default=NOWHERE, compare=False)


@dataclass(frozen=True, slots=True)
class PrologText:
    """`$ clauses $`. The span leaves out the dollars."""

    text: str
    span: Span = field(default=NOWHERE, compare=False)


Statement: TypeAlias = Rule | Directive | PrologText


@dataclass(frozen=True)
class Script:
    """All that a program's files hold, in their order."""

    statements: tuple[Statement, ...]
    warnings: tuple[InputError, ...] = field(default=(), compare=False)
    operators: Operators = field(default_factory=lambda: MALP, compare=False)

    @property
    def rules(self) -> list[Rule]:
        return [statement for statement in self.statements if isinstance(statement, Rule)]

    @property
    def directives(self) -> list[Directive]:
        return [statement for statement in self.statements if isinstance(statement, Directive)]


@dataclass(frozen=True)
class Goal:
    """`variables` are those that an answer shows: the ones not named with a leading `_`."""

    formula: Formula
    variables: tuple[str, ...]


def bodies_by_head(rules: Iterable[Rule]) -> defaultdict[Predicate, list[tuple[Rule, Formula]]]:
    """Each predicate's rules, with their bodies. Facts are left out."""
    found = defaultdict(list)
    for rule in rules:
        if rule.body is not None:
            found[rule.head.predicate].append((rule, rule.body))
    return found


def parts(formula: Formula) -> tuple[Formula, ...]:
    """The formulas directly inside one, from left to right."""
    match formula:
        case Connective(operands=inner) | Control(goals=inner):
            return inner
        case Guarded(escape, inner_formula, escape_first):
            return (escape, inner_formula) if escape_first else (inner_formula, escape)
    return ()


def with_parts(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """A formula with `change` applied to each formula directly inside it, bar a guard."""
    match formula:
        case Connective():
            return replace(formula, operands=tuple(map(change, formula.operands)))
        case Control():
            return replace(formula, goals=tuple(map(change, formula.goals)))
        case Guarded():
            return replace(formula, formula=change(formula.formula))
    return formula


def walk(formula: Formula | None) -> Iterator[Formula]:
    """A formula and all those inside it, from left to right."""
    pending = [] if formula is None else [formula]
    while pending:
        yield (formula := pending.pop())
        pending.extend(reversed(parts(formula)))


def own_terms(formula: Formula) -> tuple[Term, ...]:
    """The terms that a formula holds itself, not through its parts."""
    match formula:
        case Atom(args=terms) | Control(terms=terms):
            return terms
        case Degree(term) | Escape(term):
            return (term,)
    return ()


def subterms(*terms: Term) -> Iterator[Term]:
    """Terms and all those inside them, from left to right."""
    pending = list(reversed(terms))
    while pending:
        yield (term := pending.pop())
        if isinstance(term, Struct):
            pending.extend(reversed(term.args))
        elif isinstance(term, list):
            pending.extend(reversed(term))


def variables(*terms: Term) -> list[Var]:
    """Every occurrence of a variable, from left to right."""
    return [term for term in subterms(*terms) if isinstance(term, Var)]


def formula_variables(formula: Formula | None) -> list[Var]:
    return [variable for part in walk(formula) for variable in variables(*own_terms(part))]
