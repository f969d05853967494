"""Derivation trees: `trace(program, goal)` gives one as data, and `writers` draws it."""

from fuzzylp.tracing.states import State
from fuzzylp.tracing.tree import Trace, trace

__all__ = ["State", "Trace", "trace"]
