"""Finding the conjunction under which some similarity equations are already transitive.

They are so if their closure raises none of the stated degrees. A pair with no equation is left
to the closure. The family is Schweizer and Sklar's, which gets weaker as its parameter grows:
it is Gödel's conjunction at minus infinity, the product at 0, and Łukasiewicz's at 1.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace

from fuzzylp.errors import InputError, Place
from fuzzylp.lattice.definition import Lattice, load_lattice
from fuzzylp.lattice.similarity import close_equations
from fuzzylp.support.degrees import format_degree, reaches
from fuzzylp.syntax.equations import Equations, parse_equations
from fuzzylp.syntax.printer import print_term
from fuzzylp.syntax.sources import TextOrPath, source_of
from fuzzylp.syntax.tree import Degree, Operator, Predicate

_STRONGEST_FIRST = ("godel", "prod", "luka")
_THOUSANDTHS = range(-10_000, 10_001)


@dataclass(frozen=True)
class Fit:
    """`conflicts` has, for each of `godel`, `prod` and `luka`, an equation that it would raise.

    `parameter` is that of the strongest member of the family that fits, to three decimals.
    """

    conflicts: dict[str, str | None]
    parameter: float | None

    @property
    def tnorm(self) -> str | None:
        """The strongest of the three that fits."""
        return next((label for label, conflict in self.conflicts.items() if not conflict), None)


def fit_tnorm(equations: TextOrPath) -> Fit:
    """`equations` is their text, or their file as a `Path`. Their degrees lie in [0, 1]."""
    source = source_of(equations, "<similarity>")
    written = replace(parse_equations(source), cut=None)
    if not written.equations:
        raise InputError("there are no equations here, such as a ~ b = 0.5.", Place(source.name))
    unit = load_lattice("unit")
    conflicts = {label: _conflict(written, label, unit) for label in _STRONGEST_FIRST}
    if conflicts["godel"] is None:
        return Fit(conflicts, -math.inf)

    def fits(thousandths: int) -> bool:
        lattice = Lattice(family_clause(thousandths / 1000), base=unit)
        return _conflict(written, "fitted", lattice) is None

    index = bisect_left(_THOUSANDTHS, True, key=fits)
    return Fit(conflicts, _THOUSANDTHS[index] / 1000 if index < len(_THOUSANDTHS) else None)


def family_clause(parameter: float) -> str:
    """A member of the family as `&fitted`, for a lattice's file."""
    if parameter in (0, -math.inf):
        return f"and_fitted(X, Y, Z) :- Z is {'min(X, Y)' if parameter else 'X * Y'}."
    return (
        f"and_fitted(X, Y, Z) :-\n    P = {parameter},\n"
        "    ( X * Y =:= 0 -> Z = 0.0 ; Z is max(X ** P + Y ** P - 1, 0.0) ** (1 / P) )."
    )


def _conflict(written: Equations, label: str, lattice: Lattice) -> str | None:
    closure = close_equations(replace(written, tnorm=Operator("&", label)), lattice)
    stated: dict[frozenset[Predicate], float] = {}
    for each in written.equations:
        degree = lattice.degree(each.degree.value if isinstance(each.degree, Degree) else "top")
        assert isinstance(degree, float)
        pair = frozenset((each.left, each.right))
        stated[pair] = max(degree, stated.get(pair, 0.0))
    for each in written.equations:
        degree = stated[frozenset((each.left, each.right))]
        closed = closure.partners(each.left).get(each.right, 0.0)
        if isinstance(closed, float) and not reaches(degree, closed):
            return (
                f"{_symbol(each.left)} ~ {_symbol(each.right)} would rise "
                f"from {format_degree(degree)} to {format_degree(closed)}"
            )
    return None


def _symbol(symbol: Predicate) -> str:
    return str(symbol) if symbol.arity else print_term(symbol.name)
