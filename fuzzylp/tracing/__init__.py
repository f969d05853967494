"""Derivation trees: `trace(program, goal)` gives one as data, and `writers` draws it."""

from fuzzylp.tracing.search import trace
from fuzzylp.tracing.tree import State, Trace

__all__ = ["State", "Trace", "trace"]
