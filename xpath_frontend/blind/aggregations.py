"""The ways to aggregate weights. Each is a connective of a lattice, run in Prolog."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from fuzzylp.bridge import engine
from fuzzylp.errors import InputError, suggestion
from fuzzylp.lattice import Lattice, connective_name, load_lattice
from fuzzylp.support.files import FilePath
from fuzzylp.syntax.tree import Operator, Source
from fuzzylp.terms import struct
from xpath_frontend.blind.effort import Effort

_PLAIN = {"mean": Operator("@", "aver"), "min": Operator("&", "godel")}
_WITH_GAMMA = ("a1", "a2", "a3", "a4")
_SAMPLES = (0.0, 0.07, 0.25, 0.4, 0.5, 0.63, 0.8, 0.95, 1.0)

# A longer run of arcs is folded by one call of Prolog; a shorter one by remembered steps.
_LONG_RUN = 8
_REMEMBERED_STEPS = 2**16
_REMEMBERED_PATHS = 2**10
_STEPS_FOR_A_CALL = 5
# Far below the 12 digits at which degrees are compared, and above a rounding error.
ROUNDING = 1 + 1e-14


@dataclass(frozen=True)
class Aggregation:
    """`operator`, with `parameters` before its two operands. A t-norm's order is of no account."""

    name: str
    operator: Operator
    parameters: tuple[float, ...]
    is_t_norm: bool
    # The lattice as text, which can go to another process.
    source: Source
    sandbox: bool = False

    @property
    def lattice(self) -> Lattice:
        if self.source.text == (unit := load_lattice("unit")).source.text:
            return unit
        return _loaded(self.source.text, self.source.name, sandbox=self.sandbox)


_loaded = lru_cache(maxsize=4)(Lattice)


def aggregation_named(written: str, given: Lattice | FilePath) -> Aggregation:
    """The `unit` lattice supplies what the given one lacks."""
    unit = load_lattice("unit")
    is_safe = isinstance(given, Lattice) and given.is_safe
    lattice = unit if given in ("unit", unit) else load_lattice(given, sandbox=is_safe, base=unit)
    binary = (operator for operator, arity in lattice.connectives if arity == 2)
    known = _PLAIN | {str(each.label): each for each in binary if each.sign == "&"}
    name, _, parameter = written.partition(":")
    if written in known:
        operator, parameters = known[written], []
    elif name in _WITH_GAMMA:
        operator, parameters = Operator("@", name), [_gamma(name, parameter)]
    else:
        hint = (
            suggestion(name, known, are_abbreviated=True)
            or f"; use {', '.join(known)}, or a1:γ to a4:γ"
        )
        raise InputError(f"the lattice {lattice.name} has no aggregation named {written}{hint}")
    is_orderless = lattice is unit or _is_orderless(lattice, operator, parameters)
    is_t_norm = is_orderless and operator.sign == "&"
    return Aggregation(written, operator, tuple(parameters), is_t_norm, lattice.source, is_safe)


def _gamma(name: str, written: str) -> float:
    with suppress(ValueError):
        if 0 <= (gamma := float(written)) <= 1:
            return gamma
    raise InputError(f"{name} needs a γ between 0 and 1, as in {name}:0.5, not {name}:{written}")


def _is_orderless(lattice: Lattice, operator: Operator, parameters: list[float]) -> bool:
    """Whether it is commutative and associative. One that the search cannot trust is refused."""
    refusal, name = f"the lattice {lattice.name} cannot serve match", connective_name(operator)
    if not lattice.is_unit_interval or lattice.non_members(_SAMPLES):
        raise InputError(f"{refusal}: it lacks the numbers from 0 (bottom) to 1 (top) as degrees")
    values = {pair: lattice.value(name, *parameters, *pair) for pair in product(_SAMPLES, repeat=2)}
    table = {pair: z for pair, z in values.items() if isinstance(z, int | float) and 0 <= z <= 1}
    if table != values:
        raise InputError(f"{refusal}: its {operator} gives values that are not degrees")
    arity = len(parameters) + 2
    if not all(lattice.obeys(struct("monotone", name, arity, arity - n), _SAMPLES) for n in (1, 2)):
        raise InputError(f"{refusal}: its {operator} is not monotone")
    commutes = all(math.isclose(table[x, y], table[y, x]) for x, y in table)
    return commutes and not parameters and lattice.obeys(struct("associative", name), _SAMPLES)


class Aggregator:
    """Evaluates an aggregation. A document has few distinct weights, so results are kept.

    `effort` counts its work, and that of the search which it serves.
    """

    def __init__(self, aggregation: Aggregation, effort: Effort) -> None:
        engine.use("blind/weights")
        self.effort = effort
        self.aggregation = aggregation
        self._lattice = aggregation.lattice  # Its module goes when it does.
        module = self._lattice.module.name
        closure = [connective_name(aggregation.operator), *aggregation.parameters]
        workspace = engine.LastingEngine()
        # Those with a γ are several connectives in one.
        arcs_in_a_step = 3 if aggregation.parameters else 16

        def folded(*paths: Sequence[float]) -> list[float]:
            lists = [list(path) for path in paths]
            effort.spend(_STEPS_FOR_A_CALL + sum(map(len, lists)) // arcs_in_a_step)
            weights: list[float] = workspace.call("blind_weights", "folded", module, closure, lists)
            return weights

        self._folded = folded
        self._remembered = lru_cache(_REMEMBERED_PATHS)(folded)
        self.join: Callable[[float, float], float] = lru_cache(_REMEMBERED_STEPS)(
            lambda first, then: folded((first, then))[0]
        )

    def extend(self, weight: float | None, arcs: Sequence[float]) -> float:
        """The weight of a path after more arcs. A path without arcs has no weight."""
        if weight is None:
            weight, arcs = arcs[0], arcs[1:]
        if len(arcs) >= _LONG_RUN:
            return self._folded((weight, *arcs))[0]
        for arc in arcs:
            weight = self.join(weight, arc)
        return weight

    def extend_each(self, weight: float | None, runs: Iterable[tuple[float, ...]]) -> list[float]:
        start = () if weight is None else (weight,)
        return self._remembered(*[start + arcs for arcs in runs])

    def ceiling(self, weight: float, heaviest: float) -> float:
        """What no path can pass that weighs `weight` and goes on by arcs of at most `heaviest`.

        This rests only on the aggregation being monotone.
        """
        for bound in (weight, max(weight, heaviest)):
            if self.join(bound, heaviest) <= bound * ROUNDING:
                return bound
        return 1.0
