"""Unknowns that take any real value: degrees, and the corners of fuzzy sets."""

import re
from typing import Any, NamedTuple

from fuzzylp.lattice import Lattice
from fuzzylp.syntax.tree import Atom, Connective, Formula, Operator, Rule, Span
from fuzzylp.terms import Struct, Term
from fuzzylp.tuning.unknowns import Unknown, Unknowns, holds_unknown

_CORNERS = {"left": 2, "right": 2, "tri": 3, "trap": 4, "gauss": 2}


class UnknownSet(NamedTuple):
    """`membership(value, ...)`. A shoulder's `form` is its side."""

    value: Term
    form: str
    corners: list[Unknown | float]


class RealUnknowns(Unknowns):
    """`sets` are by the span of the connective that takes the place of their `membership`."""

    def __init__(self, lattice: Lattice) -> None:
        super().__init__(lattice)
        self.sets: dict[Span, UnknownSet] = {}

    def formula(self, formula: Formula) -> Formula:
        match formula:
            case Atom("membership", (value, Struct(form, corners))) if holds_unknown(*corners):
                return self._set(value, [form, *corners][form == "fs" :], formula.span)
            case Atom(name, arguments, span) if name != "call" and holds_unknown(*arguments):
                raise span.problem("an unknown in here is neither a degree nor a corner of a set")
        return super().formula(formula)

    def _rule(self, rule: Rule) -> Rule:
        self.formula(rule.head)
        return super()._rule(rule)

    def _set(self, value: Term, shape: list[Any], span: Span) -> Formula:
        form, *written = shape
        are_plain = all(isinstance(each, int | float) or _is_unknown(each) for each in written)
        if not (are_plain and _CORNERS.get(str(form)) == len(written)):
            raise span.problem(
                "learn finds the corners of tri, trap, fs and gauss, each of which must be a "
                "number or an unknown"
            )
        places = re.compile(r"#\w+").finditer(span.source.text, span.start, span.end)
        found = [
            self.unknown(Operator("@", each[0][1:]), 0, Span(span.source, *each.span()))
            for each in places
        ]
        named = {each.name[1:]: each for each in found}
        corners = [named[each.args[0]] if _is_unknown(each) else float(each) for each in written]
        self.sets[span] = UnknownSet(value, form, corners)
        operands = Atom("=", (value, value), span), Connective(found[0].stand_in, (), span)
        return Connective(Operator("&"), operands, span)


def _is_unknown(term: Term) -> bool:
    return isinstance(term, Struct) and term.name == "#" and len(term.args) == 1
