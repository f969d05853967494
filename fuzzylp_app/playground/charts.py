"""The fuzzy sets that a program's rules name, as curves for the page to draw."""

import math
from collections import defaultdict
from contextlib import suppress

from fuzzylp import Program
from fuzzylp.syntax.printer import print_term
from fuzzylp.syntax.tree import Atom, Rule, variables, walk
from fuzzylp.terms import Struct, Term
from fuzzylp.values.fuzzy_sets import BadShape, FuzzySet, read_shape
from fuzzylp_app.playground.protocol import Json

_MEMBERSHIP = ("membership", 2)
_MOST_CHARTS, _MOST_CURVES = 20, 12
_SIGMAS = [step / 4 for step in range(-14, 15)]

_Points = list[tuple[float, float]]


def charts_of(program: Program) -> list[Json]:
    """One for the sets that a predicate puts on one of its arguments."""
    groups: dict[tuple[str, int], list[tuple[str, _Points]]] = defaultdict(list)
    for rule in [] if _MEMBERSHIP in program.predicates else program.script.rules:
        for call in (part for part in walk(rule.body) if isinstance(part, Atom)):
            if call.predicate == _MEMBERSHIP and (points := _outline(call.args[1])):
                head, value = rule.head, call.args[0]
                place = head.args.index(value) if value in head.args else -len(groups) - 1
                groups[head.name, place].append((_label(rule), points))
    charts = [_chart(name, curves[:_MOST_CURVES]) for (name, _), curves in groups.items()]
    return charts[:_MOST_CHARTS]


def _label(rule: Rule) -> str:
    return " ".join(print_term(w) for w in rule.head.args if not variables(w)) or rule.head.name


def _outline(shape: Term) -> _Points:
    match shape:
        case Struct("gauss", (int() | float() as centre, int() | float() as sigma)) if sigma > 0:
            return [(centre + z * sigma, math.exp(-z * z / 2)) for z in _SIGMAS]
    with suppress(BadShape):
        if isinstance(corners := read_shape(print_term(shape)), FuzzySet):
            return list(zip(corners, (0, 1, 1, 0), strict=True))
    return []


def _chart(name: str, curves: list[tuple[str, _Points]]) -> Json:
    finite = [x for _, points in curves for x, _ in points if math.isfinite(x)]
    margin = (max(finite) - min(finite)) / 8 or 1
    low, high = min(finite) - margin, max(finite) + margin

    def curve(label: str, points: _Points) -> Json:
        shown = [(min(max(x, low), high), degree) for x, degree in points]
        peak = [x for x, degree in shown if degree == 1]
        corners = [x for x, degree in points if degree in (0, 1) and math.isfinite(x)]
        return {"label": label, "points": shown, "peak": sum(peak) / len(peak), "corners": corners}

    return {"name": name, "low": low, "high": high, "curves": [curve(*each) for each in curves]}
