"""The rules, specialised to one query once it has met enough nodes to repay that."""

import threading
from functools import lru_cache
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.terms import Struct, Term, decode, encode
from xpath_frontend.store.view import View
from xpath_frontend.xpath.scales import Scale

# Specialising takes about as long as it saves on this many nodes.
WORTHWHILE_NODES = 40_000
_MOST_PARTS = 2_000
# A floor is raised, and a memory filled, while the goal runs.
_OVERWRITTEN = (["compound", "floor", 1], ["compound", "memory", 1])


def rules_for(goal: Struct, scale: Scale, view: View, *languages: str) -> engine.Module:
    """A module that answers `goal` as the scale's rules do. It must be kept while the goal runs."""
    rules, pattern = scale.rules(*languages), _pattern(goal)
    if len(pattern) > _MOST_PARTS or not scale.is_numeric:
        return rules
    return _specialisation(rules, repr(pattern)).module(pattern, rules, view.size)


def specialised_text(goal: Struct, rules: engine.Module) -> str | None:
    """The clauses that are left of `rules` for `goal`, or None if they would be too many."""
    text: str | None = _ask("specialised_text", rules.name, decode(_pattern(goal)))
    return text


def _pattern(goal: Struct) -> list[Any]:
    """The encoded goal, with a variable for each part that does not stay the same."""
    pattern, parts = [], iter(encode(goal))
    for part in parts:
        if part in _OVERWRITTEN:
            next(parts)
            part = ["var", "_"]
        pattern.append(part)
    return pattern


class _Specialisation:
    """Counts the nodes that one query is put to, over all files and streamed batches."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._nodes = 0
        self._module: engine.Module | None = None

    def module(self, pattern: list[Any], rules: engine.Module, nodes: int) -> engine.Module:
        with self._lock:
            self._nodes += nodes
            if self._module is None and self._nodes >= WORTHWHILE_NODES:
                self._module = _specialised(decode(pattern), rules)
            return self._module or rules


@lru_cache(maxsize=64)
def _specialisation(_rules: engine.Module, _pattern: str) -> _Specialisation:
    return _Specialisation()


def _specialised(goal: Term, rules: engine.Module) -> engine.Module:
    target = engine.Module()
    return target if _ask("load_specialised", rules.name, goal, target.name) else rules


def _ask(predicate: str, *arguments: object) -> Any:
    engine.use("specialiser/specialiser")
    return engine.call("specialiser", predicate, *arguments)
