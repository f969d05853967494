"""Similarity between symbols: equations such as `metro ~ bus = 0.5.`, and their closure."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from fuzzylp.bridge import engine
from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError, InputError, raise_problems, suggestion
from fuzzylp.lattice.definition import Lattice, connective_name
from fuzzylp.plain_prolog.source import functor
from fuzzylp.syntax.equations import Equations
from fuzzylp.syntax.tree import Degree, Operator, Predicate, UnknownDegree, subterms
from fuzzylp.terms import Term, Var, decode

_MARGIN = 1e-12


@dataclass(frozen=True)
class Similarity:
    """A closed relation: each symbol's partners, and how close they are.

    `conjunction` combines the degrees in one unification, which must reach `floor`.
    """

    pairs: dict[Predicate, dict[Predicate, Term]] = field(default_factory=dict)
    conjunction: Operator = Operator("&")  # noqa: RUF009
    floor: Term | None = None
    warnings: tuple[InputError, ...] = ()

    def partners(self, symbol: Predicate) -> dict[Predicate, Term]:
        return self.pairs.get(symbol, {})

    def ignores(self, terms: Iterable[Term]) -> bool:
        """Whether terms unify with others in the ordinary way only."""
        return not any(
            isinstance(term, Var) or functor(term) in self.pairs for term in subterms(*terms)
        )

    def cut_at(self, cut: Term, lattice: Lattice) -> Similarity:
        """Without the matches that are less close than `cut`."""
        floor = cut
        if isinstance(cut, float):
            lower = cut - _MARGIN * abs(cut)
            floor = lower if lattice.leq(lower, cut) else cut + _MARGIN * abs(cut)
        if self.floor is not None:
            floor = lattice.supremum(floor, self.floor)
        degrees = {write_term(d): d for partners in self.pairs.values() for d in partners.values()}
        kept = {text for text, degree in degrees.items() if lattice.leq(floor, degree)}
        pairs = {
            symbol: {other: d for other, d in partners.items() if write_term(d) in kept}
            for symbol, partners in self.pairs.items()
        }
        return replace(self, pairs={key: row for key, row in pairs.items() if row}, floor=floor)


NO_SIMILARITY = Similarity()


def close_equations(written: Equations, lattice: Lattice) -> Similarity:
    """The least reflexive, symmetric and transitive relation that holds the equations."""
    conjunction = _check(written, lattice)
    numbers: dict[Predicate, int] = {}
    stated: dict[frozenset[Predicate], Term] = {}
    triples: list[Term] = []
    warnings = []
    for each in written.equations:
        degree = (
            lattice.degree(each.degree.value) if isinstance(each.degree, Degree) else lattice.top
        )
        if stated.setdefault(frozenset((each.left, each.right)), degree) != degree:
            message = (
                f"{each.left} and {each.right} already have a similarity; the higher one counts"
            )
            warnings.append(each.span.problem(message))
        ends = [numbers.setdefault(symbol, len(numbers)) for symbol in (each.left, each.right)]
        triples.append([*ends, degree])

    engine.use("lattice/closure")
    symbols, pairs = list(numbers), {}
    arguments = lattice.module.name, connective_name(conjunction), engine.as_term(triples)
    for row in engine.Solutions("lattice_closure", "closure_row", *arguments, keep=lattice):
        degrees = {symbols[other]: decode(data) for _, other, data in sorted(row)}
        if partners := {other: d for other, d in degrees.items() if d != lattice.bottom}:
            pairs[symbols[row[0][0]]] = partners
    similarity = Similarity(pairs, conjunction, None, tuple(warnings))
    if isinstance(written.cut, Degree):
        return similarity.cut_at(lattice.degree(written.cut.value), lattice)
    return similarity


def _check(written: Equations, lattice: Lattice) -> Operator:
    """Raise every problem of the equations, or return their conjunction."""
    problems: list[FuzzyLPError] = []
    for degree in [*(each.degree for each in written.equations), written.cut]:
        if isinstance(degree, UnknownDegree):
            problems.append(
                degree.span.problem(f"#{degree.name} is left for tuning: give it a value")
            )
        elif degree is not None and lattice.degree(degree.value) not in lattice:
            message = f"{write_term(degree.value)} is not a degree of the lattice {lattice.name}"
            problems.append(degree.span.problem(message))
    conjunction = lattice.labelled(written.tnorm)
    if written.tnorm.unknown or (conjunction, 2) not in lattice.connectives:
        labels = [str(each.label) for each, _ in lattice.connectives if each.sign == "&"]
        hint = suggestion(str(conjunction.label), labels, are_abbreviated=True)
        message = f"the lattice {lattice.name} has no conjunction {conjunction}{hint}"
        problems.append(written.tnorm_span.problem(message))
    raise_problems(problems)
    return conjunction
