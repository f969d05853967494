"""Rules as clauses: the weight folded into the body, and similarity into the head."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from fuzzylp.lattice import Lattice
from fuzzylp.lattice.similarity import Similarity
from fuzzylp.plain_prolog.source import functor
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Degree,
    Escape,
    Formula,
    Guarded,
    Operator,
    Rule,
    formula_variables,
    subterms,
    variables,
    walk,
)
from fuzzylp.terms import Struct, Term, Var, struct


@dataclass(frozen=True, slots=True)
class Clause:
    """`degrees` are the variables of the body that are known to hold degrees.

    A clause that the compiler made up has no `rule`.
    """

    head: Atom
    body: Formula
    degrees: tuple[Var, ...] = ()
    rule: Rule | None = None


def fresh_variables(stem: str, taken: set[Var]) -> Iterator[Var]:
    return (new for number in count() if (new := Var(f"{stem}{number}")) not in taken)


def open_atom(name: str, arity: int) -> Atom:
    return Atom(name, tuple(Var(f"X{index + 1}") for index in range(arity)))


def has_cut(formula: Formula) -> bool:
    return any(isinstance(part, Escape) and "!" in subterms(part.goal) for part in walk(formula))


def stated_degree(rule: Rule, lattice: Lattice) -> Term | None:
    """The degree of a rule that is a fact, in any of the ways to write one."""
    if rule.body is not None and rule.weight is not None:
        return None
    degree = rule.body or rule.weight
    if degree is None:
        return lattice.top
    if isinstance(degree, Degree) and (type(degree.value) is float or not variables(degree.value)):
        return degree.value
    return None


def weighted_body(rule: Rule, lattice: Lattice) -> Formula:
    if rule.body is None or rule.weight is None:
        return rule.body or rule.weight or Degree(lattice.top)
    conjunction = lattice.labelled(rule.implication or Operator("<"))
    # A weight that the body computes can only be looked at afterwards.
    if set(formula_variables(rule.weight)) & set(formula_variables(rule.body)):
        return Connective(conjunction, (rule.body, rule.weight))
    return Connective(conjunction, (rule.weight, rule.body))


def weak_clause(
    head: Atom, body: Formula, closeness: Term, similarity: Similarity, lattice: Lattice
) -> Clause:
    """A clause for calls that match `head` weakly, whose name is as close as `closeness`.

    Only symbols with a partner, and repeated variables, leave the head; the rest is still indexed.
    """
    fresh = fresh_variables("Weak", {*variables(*head.args), *formula_variables(body)})
    seen: set[Var] = set()
    pairs: list[tuple[Var, Term]] = []

    def linear(term: Term) -> Term:
        is_repeated = isinstance(term, Var) and term in seen and term.name != "_"
        if is_repeated or functor(term) in similarity.pairs:
            pairs.append((next(fresh), term))
            seen.update(variables(term))
            return pairs[-1][0]
        if isinstance(term, Var):
            seen.add(term)
        elif isinstance(term, Struct):
            return Struct(term.name, tuple(map(linear, term.args)))
        elif isinstance(term, list):
            return list(map(linear, term))
        return term

    head = Atom(head.name, tuple(map(linear, head.args)))
    if not pairs and closeness == lattice.top:
        return Clause(head, body)
    conjunction = lattice.labelled(Operator("&"))
    if not pairs:
        return Clause(head, Connective(conjunction, (Degree(closeness), body)))
    degree = next(fresh)
    called, stated = pairs[0] if len(pairs) == 1 else map(list, zip(*pairs, strict=True))
    match = Escape(weak_unification(called, stated, closeness, degree))
    body = Guarded(match, Connective(conjunction, (Degree(degree), body)), True)
    return Clause(head, body, (degree,))


def weak_unification(term: Term, other: Term, start: Term, degree: Var) -> Term:
    return struct("malp_weak", "malp_similar", term, other, start, degree)
