"""The search for the least sum of squared errors, by L-BFGS-B from several starts."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from autograd import value_and_grad
from scipy.optimize import Bounds, minimize

from fuzzylp.learning.model import Choices
from fuzzylp.syntax.tree import Operator

# Given the share of the starts that are done, and the least sum of squares so far.
Progress = Callable[[float, float], None]
Candidates = dict[Operator, list[Operator]]

_DRAWS = 30
_EXACT = 1e-7
_UNDEFINED = 1e12
# The optimiser's first step is 1 long. Across a whole range, that often ends where all is flat.
_SCALE = 10
_OPTIMISER = {"method": "L-BFGS-B", "tol": 1e-9, "options": {"maxcor": 30, "maxfun": 2000}}


class Fit(NamedTuple):
    loss: float
    point: Any
    choices: Choices
    slope: Any


class Descent:
    """`best` is kept up to date, so that it can be taken at any time."""

    def __init__(self, errors: Callable[[Any, Choices], Any], progress: Progress | None) -> None:
        self._errors, self._progress, self._share = errors, progress, 0.0
        self.best: Fit | None = None

    def search(self, count: int, options: Candidates, starts: int, chance: Any) -> None:
        """There are `count` unknowns, of which the connectives have `options`."""
        for start in range(starts):
            self._share, point = start / starts, chance.uniform(0.25, 0.75, count)
            choices = {key: each[chance.integers(len(each))] for key, each in options.items()}
            if self.best and start % 2:
                # The weight of a rule that never wins has no slope, so only a leap can mend it.
                near = np.clip(chance.normal(self.best.point, 0.05), 0, 1)
                point = np.where(self.best.slope == 0, chance.uniform(size=count), near)
                choices = self.best.choices
            elif start:  # Much of the space may be flat, so begin at the best of some points.
                points = chance.uniform(0.15, 0.85, (_DRAWS, count))
                losses = np.nan_to_num([self._loss(at, choices) for at in points], nan=_UNDEFINED)
                point = points[losses.argmin()]
            fit = self._descended(point, choices)
            for key, operator in ((one, each) for one in options for each in options[one]):
                if operator != fit.choices[key]:
                    other = self._descended(fit.point, fit.choices | {key: operator})
                    fit = other if other.loss < fit.loss else fit
            if fit.loss < _EXACT:
                break

    def _loss(self, point: Any, choices: Choices) -> Any:
        # autograd warns of a result that does not use the point, as with connectives alone.
        return (self._errors(point, choices) ** 2).sum() + 0 * point[0]

    def _descended(self, start: Any, choices: Choices) -> Fit:
        least = Fit(_UNDEFINED, start, choices, 0 * start)

        def objective(scaled: Any) -> tuple[float, Any]:
            nonlocal least
            loss, slope = value_and_grad(self._loss)(point := scaled / _SCALE, choices)
            if loss < least.loss:
                least = Fit(loss, point, choices, slope)
                self.best = least if not self.best or loss < self.best.loss else self.best
            if self._progress and self.best:
                self._progress(self._share, self.best.loss)
            return (loss, slope / _SCALE) if np.isfinite(loss) else (_UNDEFINED, 0 * point)

        minimize(objective, start * _SCALE, jac=True, bounds=Bounds(0, _SCALE), **_OPTIMISER)
        return least
