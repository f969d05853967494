"""What the compiler may assume of a lattice.

A law needs a ground: MALP requires it of every lattice, the clauses show it, or the file declares
it. Samples can then only refute it, which protects a lattice that breaks what is required.
"""

from functools import cached_property
from weakref import WeakKeyDictionary, proxy

from fuzzylp.compiler.recognition import LEQ, Recognition
from fuzzylp.lattice import Lattice, connective_name
from fuzzylp.syntax.tree import Operator, Predicate
from fuzzylp.terms import Struct, Term, struct

_PROBES: list[Term] = [0.618, 3, -0.7, 0.137, 0.93, 2, 47.5, -5, 12]
_MOST_SAMPLES = 24
_MOST_CASES = 500
_laws: WeakKeyDictionary[Lattice, "Laws"] = WeakKeyDictionary()


def laws_of(lattice: Lattice) -> "Laws":
    if lattice not in _laws:
        _laws[lattice] = Laws(proxy(lattice))
    return _laws[lattice]


class Laws:
    def __init__(self, lattice: Lattice) -> None:
        self._lattice = lattice
        self._recognition = Recognition(lattice)
        self._unrefuted: dict[Term, bool] = {}
        self._inlined: dict[Predicate, bool] = {}

    @cached_property
    def order(self) -> str:
        """Numbers that are truer when `rising` or `falling`, another `chain`, or `partial`."""
        recognition = self._recognition
        is_bool = recognition.direction is None and recognition.origin == "bool"
        is_chain = "chain" in self._lattice.declared_laws or (
            is_bool and recognition.is_shipped(LEQ)
        )
        return recognition.direction or (
            "chain" if is_chain and self._fits("chain", 2) else "partial"
        )

    @property
    def is_numeric(self) -> bool:
        return self.order in ("rising", "falling")

    @property
    def is_chain(self) -> bool:
        """Any two degrees compare."""
        return self.order != "partial"

    @cached_property
    def has_fractions(self) -> bool:
        """The numbers from 0 to 1 are degrees, and reach from bottom to top."""
        lattice = self._lattice
        return (
            not lattice.non_members([0.0, 0.137, 1.0])
            and lattice.leq(0.0, lattice.bottom)
            and lattice.leq(lattice.top, 1.0)
        )

    def floor(self, threshold: Term) -> Term:
        """What pruning compares numbers with: a little less true, so rounding loses nothing."""
        if not (self.is_numeric and isinstance(threshold, int | float) and abs(threshold) < 1e300):
            return threshold
        margin = 1e-9 * abs(threshold) + 1e-15
        return threshold - margin if self.order == "rising" else threshold + margin

    def may_inline(self, predicate: Predicate) -> bool:
        if predicate not in self._inlined:
            self._inlined[predicate] = self._recognition.raises_no_error(predicate)
        return self._inlined[predicate]

    def has_identity(self, operator: Operator) -> bool:
        """Top changes nothing, as MALP requires of a conjunction."""
        return self._conjunction_fits("identity", operator, 1)

    def is_bounded(self, operator: Operator) -> bool:
        """The result is never truer than an operand, which follows for a conjunction."""
        return self._conjunction_fits("bounded", operator, 2)

    def can_accumulate(self, operator: Operator) -> bool:
        """A chain of this conjunction may be folded from the left, starting at top."""
        name = connective_name(operator)
        return (
            self.has_identity(operator)
            and all(self.absorbs(operator, 2, position) for position in (0, 1))
            and (self._declares("associative", operator) or self._recognition.is_associative(name))
            and self._conjunction_fits("associative", operator, 3)
        )

    def commutes(self, operator: Operator) -> bool:
        """Over a chain, every conjunction that is recognised as associative commutes too."""
        return self.is_chain and self._recognition.is_associative(connective_name(operator))

    def absorbs(self, operator: Operator, arity: int, position: int) -> bool:
        """Bottom at this position makes the result bottom.

        Where a connective is monotone, the one sample with top everywhere else proves it.
        """
        predicate = Predicate(connective_name(operator), arity + 1)
        return self._fits_at("absorbs", operator, arity, position, arity - 1) and (
            arity == 1
            or all(self.is_surely_monotone(operator, arity, other) for other in range(arity))
            or self._recognition.vanishes(predicate, position)
        )

    def is_monotone(self, operator: Operator, arity: int, position: int) -> bool:
        """MALP requires it, but an aggregator may take a weight, or negate."""
        return self._fits_at("monotone", operator, arity, position, arity + 1)

    def is_surely_monotone(self, operator: Operator, arity: int, position: int) -> bool:
        predicate = Predicate(connective_name(operator), arity + 1)
        return self.is_monotone(operator, arity, position) and (
            operator.sign != "@"
            or self._declares("monotone", operator)
            or self._recognition.is_shipped(predicate)
        )

    def is_parameter(self, operator: Operator, arity: int, position: int) -> bool:
        """An aggregator takes a number here that need be no degree, such as a weight."""
        return (
            operator.sign == "@"
            and self._fits_at("parameter", operator, arity, position, arity - 1)
            and not self.is_monotone(operator, arity, position)
        )

    def _declares(self, law: str, operator: Operator) -> bool:
        return struct(law, connective_name(operator)) in self._lattice.declared_laws

    def _conjunction_fits(self, law: str, operator: Operator, variables: int) -> bool:
        return operator.sign == "&" and self._fits(
            struct(law, connective_name(operator)), variables
        )

    def _fits_at(self, law: str, operator: Operator, arity: int, at: int, variables: int) -> bool:
        return self._fits(Struct(law, (connective_name(operator), arity, at)), variables)

    def _fits(self, law: Term, variables: int) -> bool:
        """Whether the samples hold no counter-example."""
        if law not in self._unrefuted:
            count = len(self._samples)
            # The members of a small lattice that is not numeric are all tried.
            if variables > 3 or all(isinstance(each, int | float) for each in self._samples):
                count = max(2, int(_MOST_CASES ** (1 / max(variables, 1))))
            self._unrefuted[law] = self._lattice.obeys(law, self._samples[:count])
        return self._unrefuted[law]

    @cached_property
    def _samples(self) -> list[Term]:
        """The most telling come first, as a law with many variables takes only some."""
        lattice = self._lattice
        non_members = lattice.non_members(_PROBES)
        samples = [lattice.bottom, lattice.top]
        samples += [probe for index, probe in enumerate(_PROBES) if index not in non_members]
        middle = len(lattice.members) // 2
        for member in lattice.members[middle:] + lattice.members[:middle]:
            if member not in samples and len(samples) < _MOST_SAMPLES:
                samples.append(member)
        return samples
