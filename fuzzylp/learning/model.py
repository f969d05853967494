"""The goals' degrees in the least model, as a function of the unknowns that has a gradient."""

from dataclasses import replace
from functools import partial, reduce
from typing import Any

import autograd.numpy as traced
import numpy as np
from autograd.tracer import getval

from fuzzylp.lattice import connective_name
from fuzzylp.learning.arithmetic import NoGradient, connected, membership
from fuzzylp.learning.grounding import Block, Grounding, refusal
from fuzzylp.limits import current_limits
from fuzzylp.syntax.tree import Connective, Control, Formula, Guarded, Operator, Predicate, walk

# The connective that each unknown one is taken to be.
Choices = dict[Operator, Operator]

_SETTLED = 1e-12
_MOST_EXTRA_SWEEPS = 2000


class Model:
    def __init__(self, grounding: Grounding) -> None:
        self._grounding = grounding
        parts = (part for clause, *_ in grounding.clauses for part in walk(clause.body))
        self._varying = set(map(id, filter(grounding.varies, parts)))

    def degrees(self, values: Any, choices: Choices) -> Any:
        """`values` has a number for each unknown. A cycle is swept from bottom until it settles.

        A node keeps the instance that last changed it, so its gradient never rests on itself.
        """
        size = self._grounding.size
        state = np.zeros(size)
        for blocks, is_recursive in self._grounding.layers:
            heads = np.concatenate([block.heads for block in blocks])
            for _ in range(len(heads) + _MOST_EXTRA_SWEEPS if is_recursive else 1):
                current_limits().check()
                found = [self._value(each.body, each, state, values, choices) for each in blocks]
                both, highest = traced.concatenate([state, *found]), np.zeros(size)
                old, new = np.split(getval(both), [size])
                np.maximum.at(highest, heads, new)
                is_changed = abs(highest - old)[heads] > _SETTLED
                winners = np.flatnonzero(~(new < highest[heads]) & (is_changed | (old[heads] == 0)))
                places = np.arange(size)
                places[heads[winners]] = size + winners
                state = both[places]
                if not is_changed.any():
                    break
        return state[np.array(self._grounding.goals)]

    def _value(
        self, formula: Formula, block: Block, state: Any, values: Any, choices: Choices
    ) -> Any:
        """A formula's degree in each instance, which is bottom where it did not run."""
        column, sets = block.columns[id(formula)], self._grounding.sets
        ran, varies = ~np.isnan(column), id(formula) in self._varying
        inner = partial(self._value, block=block, state=state, values=values, choices=choices)
        match formula:
            case _ if id(formula) in block.calls:
                value = state[np.where(ran, column, 0).astype(int)]
            case Control(";" | "->" as name, goals) if varies or not ran.any():
                return reduce(traced.maximum, map(inner, goals[name == "->" :]))
            case _ if not varies:
                value = column
            case Connective(operator, ()):
                value = values[self._grounding.stand_ins[operator].number - 1] * ran
            case Connective(span=span) if span in sets:
                _, form, written = sets[span]
                corners = [c if isinstance(c, float) else values[c.number - 1] for c in written]
                value = membership(form, column, corners)
            case Connective(operator, operands):
                chosen = replace(formula, operator=choices.get(operator, operator))
                value = self._connected(chosen, [*map(inner, operands)])
            case Guarded(formula=guarded):
                value = inner(guarded)
        return value if ran.all() else traced.where(ran, value, 0.0)

    def _connected(self, connective: Connective, operands: list[Any]) -> Any:
        operator = connective.operator
        predicate = Predicate(connective_name(operator), len(operands) + 1)
        try:
            if template := self._grounding.variants.inliner.template(predicate):
                return connected(template, operands)
            reason = "is not one clause of arithmetic and comparisons"
        except NoGradient as part:
            reason = f"uses {part}"
        raise refusal(connective.span, f"{operator}, as the lattice's {predicate} {reason}")
