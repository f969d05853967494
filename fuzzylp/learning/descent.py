"""The search for the least sum of squared errors, by L-BFGS-B from several starts."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from autograd import value_and_grad
from scipy.optimize import Bounds, minimize

from fuzzylp.learning.model import Choices
from fuzzylp.syntax.tree import Operator

# Given the share of the starts that are done, and the least sum of squares so far.
Progress = Callable[[float, float], None]

_EXACT = 1e-7
_UNDEFINED = 1e12
# The optimiser's first step is 1 long. Across a whole range, that often ends where all is flat.
_SCALE = 10


class Fit(NamedTuple):
    loss: float
    point: Any
    choices: Choices
    slope: Any


class Descent:
    """`best` is kept up to date, so that it can be taken at any time."""

    def __init__(self, errors: Callable[[Any, Choices], Any], progress: Progress | None) -> None:
        self._with_slope = value_and_grad(lambda *given: (errors(*given) ** 2).sum())
        self._progress, self._share = progress, 0.0
        self.best: Fit | None = None

    def search(
        self, count: int, candidates: Mapping[Operator, list[Operator]], starts: int, chance: Any
    ) -> None:
        """There are `count` unknowns, of which the connectives have `candidates`."""
        for start in range(starts):
            self._share, point = start / starts, chance.uniform(0.25, 0.75, count)
            choices: Choices = {
                key: each[chance.integers(len(each))] for key, each in candidates.items()
            }
            if self.best and start % 2:
                # The weight of a rule that never wins has no slope, so only a leap can mend it.
                near = np.clip(chance.normal(self.best.point, 0.05), 0, 1)
                point = np.where(self.best.slope == 0, chance.uniform(size=count), near)
                choices = self.best.choices
            fit = self._descended(point, choices)
            for key, operators in candidates.items():
                others = (
                    {**fit.choices, key: each} for each in operators if each != fit.choices[key]
                )
                fit = min(
                    fit,
                    *(self._descended(fit.point, each) for each in others),
                    key=lambda f: f.loss,
                )
            if fit.loss < _EXACT:
                break

    def _descended(self, start: Any, choices: Choices) -> Fit:
        fits: list[Fit] = []

        def objective(scaled: Any) -> tuple[float, Any]:
            loss, slope = self._with_slope(point := scaled / _SCALE, choices)
            if not np.isfinite(loss):
                loss, slope = _UNDEFINED, np.zeros(len(point))
            if not fits or loss < fits[0].loss:
                fits[:] = [Fit(loss, point, choices, slope)]
            if loss < (self.best.loss if self.best else _UNDEFINED):
                self.best = fits[0]
            if self._progress and self.best:
                self._progress(self._share, self.best.loss)
            return loss, slope / _SCALE

        options, bounds = (
            {"ftol": 1e-9, "gtol": 1e-9, "maxcor": 30, "maxfun": 2000},
            Bounds(0, _SCALE),
        )
        minimize(
            objective, start * _SCALE, jac=True, method="L-BFGS-B", bounds=bounds, options=options
        )
        return fits[0]
