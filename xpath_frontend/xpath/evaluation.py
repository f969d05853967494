"""Running a lowered query on a tree, and ranking what comes back."""

from bisect import bisect_left
from itertools import repeat
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.limits import deep_recursion
from fuzzylp.support.bulk import collector_paused
from fuzzylp.support.degrees import rounded
from fuzzylp.terms import Struct, Var, struct
from xpath_frontend.answers.hits import Hit, Value
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.model.nodes import Node
from xpath_frontend.store.projection import ROOT_KEY, Projection
from xpath_frontend.store.tree import Tree
from xpath_frontend.store.view import View
from xpath_frontend.xpath.explanation import factors_of
from xpath_frontend.xpath.lowered import (
    ChildrenOf,
    Condition,
    Lowered,
    Named,
    Nodes,
    Use,
    Uses,
    as_number,
)
from xpath_frontend.xpath.specialising import rules_for

# Pruning works on unrounded degrees, so it keeps a margin; the exact cut is made when ranking.
_MARGIN = 1 - 1e-9
_LEAST_DEGREE = 5e-324
_NO_MORE = 2.0
_FULL_BATCH = 50_000


def floor_of(cut: Cut) -> float:
    """The least degree that Prolog should follow up."""
    return max(max(cut.threshold, cut.beyond) * _MARGIN, _LEAST_DEGREE)


def projection_for(uses: Uses) -> Projection:
    named = [use for use in uses if isinstance(use, Named)]
    return Projection(
        names=frozenset(each.local for each in named),
        whole=frozenset(each.local for each in named if each.whole),
        parents=frozenset(use.local for use in uses if isinstance(use, ChildrenOf)),
        attributes=Use.ATTRIBUTES in uses,
        all_elements=Use.ALL_ELEMENTS in uses,
        everything=Use.EVERYTHING in uses,
    )


def goal_for(query: Lowered, cut: Cut) -> Struct:
    root = Var("Root")
    if isinstance(query, Nodes):
        floor = struct("floor", floor_of(cut))
        return struct("fuzzyXPath", list(query.steps), root, floor, 1.0, Var("Node"), Var("RSV"))
    expression = as_number(query).term if isinstance(query, Condition) else query.term
    return struct("value", expression, struct("focus", root, 1.0, 1.0), Var("Value"), Var("_"))


def evaluate(
    query: Lowered, rules: engine.Module, tree: Tree, view: View, cut: Cut, context: Node | None
) -> Results[Hit] | Results[Value]:
    goal = goal_for(query, cut)
    start = ROOT_KEY if context is None else view.key_of(context)
    with deep_recursion():
        rules = rules_for(goal, rules, view)
        if isinstance(query, Nodes):
            best = _Best(cut, query)
            sink = engine.Callback(best.take)
            first = cut.top or _FULL_BATCH
            arguments = rules.name, goal, start, first, sink.number
            _, warnings = view.call("xpath_answers", "node_answers", *arguments)
            return Results(best.hits(tree, view), warnings)
        expression = engine.as_term(goal.args[0])
        answer, warnings = view.call("xpath_answers", "value_answer", rules.name, expression, start)
        return Results([value_of(query, tree, *answer)], warnings)


def value_of(query: Lowered, tree: Tree, value: float | str, text: str, notes: list[Any]) -> Value:
    if isinstance(query, Condition) and query.crisp:
        value, text = bool(value), str(bool(value)).lower()
    elif isinstance(query, Condition):
        value = rounded(float(value))
        text = f"{value:.12g}"
    return Value(value, text, tree.origin.file, factors_of(notes))


class _Best:
    """Gathers answers by key, and tells Prolog how good the next ones must be."""

    def __init__(self, cut: Cut, query: Nodes) -> None:
        self._cut = cut
        self._query = query
        self._degrees: dict[float, float] = {}
        self._notes: dict[tuple[float, float], list[Any]] = {}

    def take(self, keys: list[float], degrees: list[float], noted: list[Any]) -> float:
        if self._query.distinct:
            self._degrees.update(zip(keys, degrees, strict=True))
        else:
            for key, degree in zip(keys, degrees, strict=True):
                self._degrees[key] = max(degree, self._degrees.get(key, 0.0))
        self._notes.update({(key, degree): notes for key, degree, notes in noted})
        top, floor = self._cut.top, floor_of(self._cut)
        if top is None or len(self._degrees) < top:
            return floor
        self._degrees = {key: self._degrees[key] for key in self._ranked()}
        if len(self._degrees) < top:
            return floor
        last = min(map(rounded, self._degrees.values()))
        # Ties go to the earlier node, so where nodes come in order nothing can beat a 1.
        return _NO_MORE if last >= 1 and self._query.ordered else max(floor, last * _MARGIN)

    def _ranked(self) -> list[float]:
        cut, degrees = self._cut, self._degrees
        least, beyond = rounded(cut.threshold), cut.beyond
        level = dict(zip(degrees, map(rounded, degrees.values()), strict=True)).__getitem__
        keys = sorted(degrees)
        keys.sort(key=level, reverse=True)
        end = bisect_left(keys, True, key=lambda key: level(key) < least or level(key) <= beyond)
        return keys[: min(end, cut.top or end)]

    def hits(self, tree: Tree, view: View) -> list[Hit]:
        keys = self._ranked()
        degrees = map(float, map(self._degrees.__getitem__, keys))
        with collector_paused():
            hits = list(map(Hit, degrees, view.nodes_at(keys), repeat(tree.origin)))
        for key, hit in zip(keys, hits, strict=True) if self._notes else ():
            hit.factors = factors_of(self._notes.get((key, hit.rsv), []))
        return hits
