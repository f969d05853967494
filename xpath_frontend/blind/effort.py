"""A bound on the work of one match, which can grow much faster than its document."""

import math

from fuzzylp.errors import LimitError, Place
from fuzzylp.limits import current_limits

# A step is about the work of queueing one node. Ordinary patterns take a few for each node.
_STEPS_FOR_ANY_DOCUMENT = 4_000_000
_STEPS_FOR_EACH_NODE = 200
_STEPS_BETWEEN_CHECKS = 1024


class Effort:
    """Counts steps, and looks at the limits now and then. A time limit replaces the bound."""

    def __init__(self, nodes: int, file: str) -> None:
        self._limits = current_limits()
        self._file = file
        bound = _STEPS_FOR_ANY_DOCUMENT + _STEPS_FOR_EACH_NODE * nodes
        self._most = bound if self._limits.timeout is None else math.inf
        self._steps = self._next_check = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps < self._next_check:
            return
        self._next_check = self._steps + _STEPS_BETWEEN_CHECKS
        self._limits.check()
        if self._steps > self._most:
            message = (
                f"this match needs more than the limit of {self._most:,} steps; try a smaller "
                "pattern, a higher --alpha, or the default --aggregate and --matching, "
                "or give --timeout to search for that long"
            )
            raise LimitError(message, Place(self._file))
