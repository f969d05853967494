"""What the compiler may assume of a lattice's connectives.

A law counts as holding if it holds on samples: the bounds, `members/1`, and for numbers some
irregular values. A lattice that offers only its bounds gets no optimisation that reorders.
"""

from functools import cached_property
from weakref import WeakKeyDictionary, proxy

from fuzzylp.lattice import Lattice, connective_name
from fuzzylp.syntax.tree import Operator
from fuzzylp.terms import Struct, Term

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
        self._known: dict[Term, bool] = {}

    @cached_property
    def is_numeric(self) -> bool:
        return all(isinstance(sample, int | float) for sample in self._samples)

    @cached_property
    def is_chain(self) -> bool:
        """Any two degrees compare. Compound degrees rarely do, whatever their samples say."""
        is_simple = not any(isinstance(sample, Struct | list) for sample in self._samples)
        return is_simple and self._is_sampled and self._holds("chain", 2)

    def has_identity(self, operator: Operator) -> bool:
        """Top changes nothing."""
        return self._binary("identity", operator, 1)

    def is_bounded(self, operator: Operator) -> bool:
        """The result is never truer than an operand."""
        return self._is_sampled and self._binary("bounded", operator, 2)

    def can_accumulate(self, operator: Operator) -> bool:
        """A chain of this conjunction may be folded from the left, starting at top."""
        return (
            self._is_sampled
            and self.has_identity(operator)
            and all(self.absorbs(operator, 2, position) for position in (0, 1))
            and self._binary("associative", operator, 3)
        )

    def absorbs(self, operator: Operator, arity: int, position: int) -> bool:
        """Bottom at this position makes the result bottom."""
        return self._at("absorbs", operator, arity, position, arity - 1)

    def is_monotone(self, operator: Operator, arity: int, position: int) -> bool:
        return self._at("monotone", operator, arity, position, arity + 1)

    def is_parameter(self, operator: Operator, arity: int, position: int) -> bool:
        """An aggregator takes a number here that need be no degree, such as a weight."""
        return (
            operator.sign == "@"
            and self._at("parameter", operator, arity, position, arity - 1)
            and not self.is_monotone(operator, arity, position)
        )

    def _binary(self, law: str, operator: Operator, variables: int) -> bool:
        name = connective_name(operator)
        return operator.sign == "&" and self._holds(Struct(law, (name,)), variables)

    def _at(self, law: str, operator: Operator, arity: int, position: int, variables: int) -> bool:
        return self._holds(Struct(law, (connective_name(operator), arity, position)), variables)

    def _holds(self, law: Term, variables: int) -> bool:
        if law not in self._known:
            count = len(self._samples)
            # The members of a small lattice that is not numeric are all tried.
            if self.is_numeric or variables > 3:
                count = max(2, int(_MOST_CASES ** (1 / max(variables, 1))))
            self._known[law] = self._lattice.obeys(law, self._samples[:count])
        return self._known[law]

    @property
    def _is_sampled(self) -> bool:
        return len(self._samples) > 2 or bool(self._lattice.members)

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
