"""A lattice's connectives, read from its own clauses, and fuzzy sets, over columns of numbers."""

import operator
from collections.abc import Callable
from typing import Any

import autograd.numpy as np
from autograd.extend import defvjp, primitive

from fuzzylp.compiler.inlining import Template
from fuzzylp.plain_prolog.source import functor
from fuzzylp.terms import Struct, Term, Var

_FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    **{(name, 1): getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "tanh")},
    ("-", 1): operator.neg,
    ("float", 1): lambda number: number,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): np.divide,
    ("**", 2): np.power,
    ("^", 2): np.power,
    ("min", 2): np.minimum,
    ("max", 2): np.maximum,
}
_TESTS = {"<": "lt", ">": "gt", "=<": "le", ">=": "ge", "=:=": "eq", "=\\=": "ne"}


class NoGradient(Exception):
    """Its argument is the part of a clause that cannot be followed."""


@primitive  # type: ignore[untyped-decorator]
def tamed(column: Any) -> Any:
    """The same, with no slope where there is no finite one, as for a square root at 0."""
    return column


defvjp(tamed, lambda *_: lambda slope: np.where(np.isfinite(slope), slope, 0.0))


def connected(template: Template, operands: list[Any]) -> Any:
    """A connective's result, which is NaN where its clause fails."""
    *parameters, result = template.parameters
    known = dict(zip(parameters, map(tamed, operands), strict=True))
    holds = _run(template.body, known)
    return _number(result, known) if holds is True else np.where(holds, known[result], np.nan)


def _run(goal: Term, known: dict[Var, Any]) -> Any:
    """Where a goal succeeds. Both branches of a choice are worked out."""
    match goal:
        case Struct("," | "->", (first, second)):
            return _run(first, known) & _run(second, known)
        case Struct(";", (first, second)):
            left, right = dict(known), dict(known)
            is_left, is_right = _run(first, left), _run(second, right)
            for each in (left.keys() & right.keys()) - known.keys():
                known[each] = np.where(is_left, left[each], right[each])
            return is_left | is_right
        case Struct("is" | "=", (Var() as name, value)) if name not in known:
            known[name] = _number(value, known)
            return True
        case Struct(name, (left, right)) if name in _TESTS:
            return getattr(operator, _TESTS[name])(_number(left, known), _number(right, known))
    raise NoGradient(functor(goal))


def _number(term: Term, known: dict[Var, Any]) -> Any:
    match term:
        case int() | float():
            return float(term)
        case Var() if term in known:
            return known[term]
        case Struct(name, arguments) if function := _FUNCTIONS.get((name, len(arguments))):
            return function(*[_number(each, known) for each in arguments])
    raise NoGradient(functor(term) or "a free variable")


def membership(form: str, value: Any, corners: list[Any]) -> Any:
    corners = [tamed(each + 0 * value) for each in corners]
    if form == "gauss":
        return np.exp(-(((value - corners[0]) / corners[1]) ** 2) / 2)
    rising = 1.0 if form == "left" else _slope(value, *corners[:2])
    return rising * (1.0 if form == "right" else _slope(-value, -corners[-1], -corners[-2]))


def _slope(value: Any, low: Any, high: Any) -> Any:
    return np.where(value >= high, 1.0, np.where(value > low, (value - low) / (high - low), 0.0))
