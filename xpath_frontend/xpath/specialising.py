"""The rules, specialised to one query once it has met enough nodes to repay that."""

import threading
from functools import lru_cache

from fuzzylp.bridge import engine
from fuzzylp.terms import Struct, Term, Var, encode
from xpath_frontend.store.view import View

# Specialising takes about as long as it saves on this many nodes.
WORTHWHILE_NODES = 40_000


def rules_for(goal: Struct, rules: engine.Module, view: View) -> engine.Module:
    """A module that answers `goal` as `rules` does. It must be kept while the goal runs."""
    pattern = _pattern(goal)
    nodes, _ = view.call("xml_axes", "node_count")
    return _specialisation(rules, repr(encode(pattern))).module(pattern, rules, nodes)


def specialised_text(goal: Struct, rules: engine.Module) -> str | None:
    """The clauses that are left of `rules` for `goal`, or None if the goal is too large."""
    engine.use("specialiser/specialiser")
    text: str | None = engine.call("specialiser", "specialised_text", rules.name, _pattern(goal))
    return text


def _pattern(term: Term) -> Term:
    """What stays the same while a goal runs: floors are raised, and memories filled."""
    match term:
        case Struct("floor" | "memory", _):
            return Var("_")
        case Struct(name, arguments):
            return Struct(name, tuple(map(_pattern, arguments)))
        case list():
            return list(map(_pattern, term))
    return term


class _Specialisation:
    """Counts the nodes that one query is put to, over all files and streamed batches."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._nodes = 0
        self._module: engine.Module | None = None

    def module(self, pattern: Term, rules: engine.Module, nodes: int) -> engine.Module:
        with self._lock:
            self._nodes += nodes
            if self._module is None and self._nodes >= WORTHWHILE_NODES:
                self._module = _specialised(pattern, rules)
            return self._module or rules


@lru_cache(maxsize=64)
def _specialisation(_rules: engine.Module, _pattern: str) -> _Specialisation:
    return _Specialisation()


def _specialised(pattern: Term, rules: engine.Module) -> engine.Module:
    engine.use("specialiser/specialiser")
    target = engine.Module()
    is_loaded = engine.call("specialiser", "load_specialised", rules.name, pattern, target.name)
    return target if is_loaded else rules
