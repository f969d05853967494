"""The ways to aggregate weights. Each is a connective of the `unit` lattice, run in Prolog."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from fuzzylp.bridge import engine
from fuzzylp.errors import InputError, suggestion
from fuzzylp.lattice import connective_name, load_lattice
from fuzzylp.syntax.tree import Operator
from xpath_frontend.blind.effort import Effort

_PLAIN = {
    "mean": Operator("@", "aver"),
    "min": Operator("&", "godel"),
    **{name: Operator("&", name) for name in ("prod", "luka", "hamacher", "drastic")},
}
_WITH_GAMMA = ("a1", "a2", "a3", "a4")

# A longer run of arcs is folded by one call of Prolog; a shorter one by remembered steps.
_LONG_RUN = 8
_REMEMBERED_STEPS = 2**16
_REMEMBERED_PATHS = 2**10
_STEPS_FOR_A_CALL = 5
# Far below the 12 digits at which degrees are compared, and above a rounding error.
ROUNDING = 1 + 1e-14


@dataclass(frozen=True)
class Aggregation:
    """`operator`, with `parameters` before its two operands."""

    name: str
    operator: Operator
    parameters: tuple[float, ...] = ()

    @property
    def is_t_norm(self) -> bool:
        return self.operator.sign == "&"


def aggregation_named(written: str) -> Aggregation:
    if written in _PLAIN:
        return Aggregation(written, _PLAIN[written])
    name, _, parameter = written.partition(":")
    if name not in _WITH_GAMMA:
        hint = suggestion(name, _PLAIN) or f"; use {', '.join(_PLAIN)}, or a1:γ to a4:γ"
        raise InputError(f"there is no aggregation named {written}{hint}")
    try:
        gamma = float(parameter)
    except ValueError:
        gamma = math.nan
    if not 0 <= gamma <= 1:
        raise InputError(f"{name} needs a γ between 0 and 1, as in {name}:0.5, not {written}")
    return Aggregation(written, Operator("@", name), (gamma,))


class Aggregator:
    """Evaluates an aggregation. A document has few distinct weights, so results are kept.

    `effort` counts its work, and that of the search which it serves.
    """

    def __init__(self, aggregation: Aggregation, effort: Effort) -> None:
        engine.use("blind/weights")
        self.effort = effort
        self.aggregation = aggregation
        module = load_lattice("unit").module.name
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
