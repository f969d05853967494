"""Running a lowered query on a tree, and ranking what comes back."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.limits import deep_recursion
from fuzzylp.support.bulk import collector_paused
from fuzzylp.support.degrees import rounded
from fuzzylp.terms import Struct, Term, Var, struct
from xpath_frontend.answers.constructed import Constructed
from xpath_frontend.answers.hits import Hit, Value
from xpath_frontend.answers.notices import Notice
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.store.projection import ROOT_KEY, Projection
from xpath_frontend.store.tree import Tree
from xpath_frontend.store.view import View
from xpath_frontend.xpath.explanation import Explainer
from xpath_frontend.xpath.lowered import (
    Caution,
    ChildrenOf,
    Condition,
    Lowered,
    Named,
    Nodes,
    Trap,
    Use,
    Uses,
)
from xpath_frontend.xpath.scope import START
from xpath_frontend.xpath.specialising import rules_for

# Pruning works on unrounded degrees, so it keeps a margin; the exact cut is made when ranking.
_MARGIN = 1 - 1e-9
_LEAST_DEGREE = 5e-324
NO_MORE = 2.0
_FULL_BATCH = 50_000


def floor_of(cut: Cut) -> float:
    """The least degree that Prolog should follow up."""
    return floor_above(max(cut.threshold, cut.beyond))


def floor_above(degree: float) -> float:
    """The floor that leaves all that may tie with this degree."""
    return max(degree * _MARGIN, _LEAST_DEGREE)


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
    if isinstance(query, Nodes) and not query.are_values:
        floor = struct("floor", floor_of(cut))
        return struct("fuzzyXPath", list(query.steps), START, floor, 1.0, Var("Node"), Var("RSV"))
    if isinstance(query, Nodes):
        expression: Term = struct("graded", list(query.steps))
    else:
        expression = query.term
    if isinstance(query, Condition):
        expression = struct("share" if query.crisp else "degree", query.term)
    return struct("value", expression, struct("focus", START, 1.0, 1.0), Var("Value"), Var("_"))


@dataclass
class Evaluation(Explainer):
    """Puts goals to one view, from one node of it, and gathers their warnings."""

    tree: Tree
    view: View
    start: float = ROOT_KEY
    strict: bool = False
    warnings: list[str] = field(default_factory=list)

    def answers(self, query: Lowered, cut: Cut) -> Results[Any]:
        found: list[Any]
        scale, file = self.setting.scale, self.tree.origin.file
        if not isinstance(query, Nodes):
            found = [self._value_of(query, file)]
        elif query.are_values:
            entries = self.value(query)[0]
            values = (Constructed(scale.shown(d), Value(text, text, file)) for d, text in entries)
            found = scale.rank(values, cut)
        else:
            query = query if scale.is_numeric else query.once_each()
            best = _Best(cut if scale.is_numeric else Cut(), query)
            sink = engine.Callback(best.take)
            self._call("node_answers", goal_for(query, cut), cut.top or _FULL_BATCH, sink.number)
            found = best.hits(self)
            found = found if scale.is_numeric else scale.rank(found, cut)
        cautions = cautions_in(query.uses, lambda condition: self.value(condition)[0])
        return Results(found, [*self.warnings, *cautions])

    def _value_of(self, query: Lowered, file: str) -> Value:
        value, text, notes = self.value(query)
        if isinstance(query, Condition) and query.crisp:
            value, text = bool(value), str(bool(value)).lower()
        elif isinstance(query, Condition):
            value = rounded(self.setting.scale.shown(value))
            text = value if isinstance(value, str) else f"{value:.12g}"
        return Value(value, text, file, self.factors(notes))

    def value(self, query: Lowered) -> Any:
        """The value, its text and its notes."""
        return self._call("value_answer", goal_for(query, Cut()))

    def rules(self, goal: Struct) -> engine.Module:
        return rules_for(goal, self.setting.scale, self.view, "xpath")

    def _call(self, predicate: str, goal: Struct, *more: object) -> Any:
        with deep_recursion():
            rules = self.rules(goal)
            arguments = rules.name, goal, self.start, *more
            result, warnings = self.view.call(
                "xpath_answers", predicate, *arguments, strict=self.strict
            )
        self.warnings += warnings
        return result


def cautions_in(uses: Uses, holds: Callable[[Condition], object]) -> list[str]:
    found: list[str] = sorted(use.message for use in uses if isinstance(use, Caution))
    for trap in sorted((use for use in uses if isinstance(use, Trap)), key=lambda t: t.message):
        if holds(trap.unless):
            found.append(Notice("", trap.message))
        elif all(map(holds, trap.signs)):
            found.append(Notice(trap.message, trap.message))
    return found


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
        return NO_MORE if last >= 1 and self._query.ordered else max(floor, floor_above(last))

    def _ranked(self) -> list[float]:
        cut, degrees = self._cut, self._degrees
        least, beyond = rounded(cut.threshold), cut.beyond
        level = dict(zip(degrees, map(rounded, degrees.values()), strict=True)).__getitem__
        keys = sorted(degrees)
        keys.sort(key=level, reverse=True)
        end = bisect_left(keys, True, key=lambda key: level(key) < least or level(key) <= beyond)
        return keys[: min(end, cut.top or end)]

    def hits(self, evaluation: Evaluation) -> list[Hit]:
        """Ranked if their degrees are numbers, and otherwise in document order."""
        scale, origin = evaluation.setting.scale, evaluation.tree.origin
        keys = self._ranked() if scale.is_numeric else sorted(self._degrees)
        shown = float if scale.is_numeric else scale.shown
        degrees = map(shown, map(self._degrees.__getitem__, keys))
        with collector_paused():
            hits = list(map(Hit, degrees, evaluation.view.nodes_at(keys), repeat(origin)))
        for key, hit in zip(keys, hits, strict=True) if self._notes else ():
            hit.factors = evaluation.factors(self._notes.get((key, self._degrees[key]), []))
        return hits
