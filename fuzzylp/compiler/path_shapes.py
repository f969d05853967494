"""Recognising a predicate whose answers are chains of links, under one associative conjunction."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import reduce
from itertools import count
from typing import Literal, NamedTuple

from fuzzylp.compiler.clauses import Clause
from fuzzylp.compiler.laws import Laws
from fuzzylp.syntax.substitution import with_variables
from fuzzylp.syntax.tree import (
    NOWHERE,
    Atom,
    Connective,
    Degree,
    Formula,
    Operator,
    formula_variables,
    variables,
    walk,
)
from fuzzylp.terms import Term, Var

_ANY = Var("_")


class Shape(NamedTuple):
    """`start` and `end` are the positions of a path's ends. Other arguments are handed on."""

    operator: Operator
    recursion: Literal["left", "right", "double"]
    start: int
    end: int


class Path(NamedTuple):
    """All the recursive `rules` have one shape. `links` has a clause for each kind of link."""

    shape: Shape
    rules: list[Clause]
    exits: list[Clause]
    links: list[Clause]


class _Product(NamedTuple):
    """A body as a conjunction. Its constants stand apart as `weights` only if they may be moved."""

    weights: list[Formula]
    factors: list[Formula]


def path_in(rules: list[Clause], exits: list[Clause], laws: Laws) -> Path | None:
    steps = [step for rule in rules if (step := _step(rule, exits, laws))]
    if len(steps) < len(rules) or len({shape for shape, _ in steps}) > 1:
        return None
    shape, links = steps[0][0], [link for _, some in steps for link in some]
    if shape.recursion == "double" or _are_links(exits, links, shape, laws):
        return Path(shape, rules, exits, links)
    return None


def _step(rule: Clause, exits: list[Clause], laws: Laws) -> tuple[Shape, list[Clause]] | None:
    head, body = rule.head, rule.body
    if not (isinstance(body, Connective) and laws.can_accumulate(operator := body.operator)):
        return None
    weights, factors = _product(body, operator, laws)
    calls = [p for p in walk(body) if isinstance(p, Atom) and p.predicate == head.predicate]
    moves = [move for call in calls if (move := _move(head, call))]
    if len(factors) < 2 or len(moves) < len(calls):
        return None
    if factors == calls and len(calls) == 2:
        (end, node), (start, same) = moves
        links = [replace(each, body=_joined([*weights, each.body], operator)) for each in exits]
        return (
            (Shape(operator, "double", start, end), links)
            if same == node and start != end
            else None
        )
    if len(calls) > 1 or calls[0] not in (factors[0], factors[-1]):
        return None
    (moving, node), is_left = moves[0], calls[0] == factors[0]
    link = _joined([*weights, *(factors[1:] if is_left else factors[:-1])], operator)
    unused = [at for at, each in enumerate(head.args) if each not in formula_variables(link)]
    if len(unused) != 1 or (fixed := unused[0]) == moving:
        return None
    shape = (
        Shape(operator, "left", fixed, moving)
        if is_left
        else Shape(operator, "right", moving, fixed)
    )
    ends = (*head.args[:fixed], node, *head.args[fixed + 1 :])
    return shape, [Clause(Atom(head.name, ends), link, rule.degrees)]


def _move(head: Atom, call: Atom) -> tuple[int, Term] | None:
    """The one position at which a call has a new variable in place of the head's, and that one."""
    moved = [(at, node) for at, node in enumerate(call.args) if node != head.args[at]]
    is_general = len(moved) == 1 and _are_distinct_variables([*head.args, moved[0][1]])
    return moved[0] if is_general else None


def _are_distinct_variables(terms: list[Term]) -> bool:
    return len({each for each in terms if isinstance(each, Var)} - {_ANY}) == len(terms)


def _are_links(exits: list[Clause], links: list[Clause], shape: Shape, laws: Laws) -> bool:
    """Whether a path's last link could as well be its first. The empty path always can."""

    def is_empty_path(clause: Clause) -> bool:
        ends = list(clause.head.args)
        is_loop = ends.pop(shape.end) == clause.head.args[shape.start]
        factors = _product(clause.body, shape.operator, laws).factors
        return is_loop and not factors and _are_distinct_variables(ends)

    def described(clauses: list[Clause]) -> set[tuple[str, str]]:
        products = [(each.head, _product(each.body, shape.operator, laws)) for each in clauses]
        return {
            (_spelling(weights), _spelling([head, *rest])) for head, (weights, rest) in products
        }

    last, others = described([each for each in exits if not is_empty_path(each)]), described(links)
    if not last or last == others:
        return True
    (last_weights, last_links), (weights, bare) = (
        map(set, zip(*each, strict=True)) for each in (last, others)
    )
    return len(last_weights) == len(weights) == 1 and last_links == bare


def _product(body: Formula, operator: Operator, laws: Laws) -> _Product:
    if isinstance(body, Connective) and body.operator == operator:
        parts = [_product(each, operator, laws) for each in body.operands]
        weights = [weight for each in parts for weight in each.weights]
        return _Product(weights, [factor for each in parts for factor in each.factors])
    if isinstance(body, Degree) and not variables(body.value) and laws.commutes(operator):
        return _Product([body], [])
    return _Product([], [body])


def _joined(factors: list[Formula], operator: Operator) -> Formula:
    return reduce(lambda left, right: Connective(operator, (left, right)), factors)


def _spelling(formulas: list[Formula]) -> str:
    """The same for formulas that differ only in their places and the names of their variables."""
    numbers: dict[Var, int] = defaultdict(count().__next__)

    def renamed(variable: Var) -> Var:
        return variable if variable == _ANY else Var(f"V{numbers[variable]}")

    parts = (part for each in formulas for part in walk(with_variables(each, renamed)))
    return repr([_label(part) for part in parts])


def _label(part: Formula) -> object:
    if isinstance(part, Connective):
        return part.operator, len(part.operands)
    return replace(part, span=NOWHERE)
