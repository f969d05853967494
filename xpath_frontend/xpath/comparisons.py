"""Lowering `=`, `<` and the rest, as XPath 1.0 (section 3.4) has them for each pair of types."""

import re
from dataclasses import replace
from typing import Literal

from fuzzylp.terms import Struct, struct
from xpath_frontend.model.nodes import normalised
from xpath_frontend.values.amounts import plain_number
from xpath_frontend.values.dates import days_of, moment_of
from xpath_frontend.xpath.lowered import (
    CHANGING,
    Caution,
    Condition,
    Each,
    Lowered,
    Nodes,
    Scalar,
    applied,
    as_condition,
    as_number,
    as_string,
    constant,
    constant_of,
    measured,
    tested,
)
from xpath_frontend.xpath.scope import Scope

MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_LIKE_A_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d|\d/\d{4}|[^\W\d]{3}.*\b(19|20)\d\d$")
_OF_STRINGS = {"=": "same", "!=": "different"}


def compared(operator: str, left: Lowered, right: Lowered, scope: Scope) -> Condition:
    if isinstance(left, Condition) or isinstance(right, Condition):
        degrees = _degree(operator, left, right), _degree(operator, right, left)
        return tested(struct("compare", operator), *degrees)
    # What has one value goes first, so that it is worked out once.
    if isinstance(left, Nodes) and (isinstance(right, Scalar) or not right.uses & CHANGING):
        operator, left, right = MIRRORED[operator], right, left
    if not _is_number(left) and not _is_number(right):
        if not scope.strict and (as_written := _compared_as_written(operator, left, right, scope)):
            return as_written
        if operator in _OF_STRINGS:
            return _compared_strings(operator, left, right, scope)
    if shortcut := _attribute_shortcut(operator, left, right):
        return shortcut
    numbers = [
        scope.each_value("number", side) if isinstance(side, Nodes) else as_number(side)
        for side in (left, right)
    ]
    return tested(struct("compare", operator), *numbers)


def _is_number(value: Lowered) -> bool:
    return isinstance(value, Scalar) and value.kind == "number"


def _degree(operator: str, side: Lowered, other: Lowered) -> Scalar:
    """One side of a comparison with a condition.

    In XPath, `c = 2` asks whether both are true. Beside a fuzzy `c`, a number is a degree.
    """
    is_degree = _is_number(side) and isinstance(other, Condition) and not other.crisp
    if isinstance(side, Scalar) and (is_degree or operator not in _OF_STRINGS):
        return applied("number", "rounded_degree", side) if is_degree else as_number(side)
    condition = as_condition(side)
    number = as_number(condition)
    return number if condition.crisp else applied("number", "rounded_degree", number)


def _compared_as_written(
    operator: str, left: Lowered, right: Lowered, scope: Scope
) -> Condition | None:
    """Where the dialect compares dates or texts, and XPath 1.0 has only equal texts and numbers."""
    literals = [text for side in (left, right) if isinstance(text := constant_of(side), str)]
    if any(plain_number(text) is not None for text in literals):
        return None
    is_equation = operator in _OF_STRINGS
    # A month alone is too like a code, such as 1234-05, to make an equation one of dates.
    if any((moment_of(text) if is_equation else days_of(text)) is not None for text in literals):
        return tested(struct("compare", operator), _days(left, scope), _days(right, scope))
    if is_equation:
        return None
    how = struct("text" if literals else "loose", operator)
    compared = tested(struct("compare", how), _strings(left, scope), _strings(right, scope))
    advice = 'is compared as text, not as a date; write a date like "2025-04-01"'
    doubts = {Caution(f'"{text}" {advice}') for text in literals if _LIKE_A_DATE.search(text)}
    return replace(compared, uses=compared.uses | doubts)


def _days(value: Lowered, scope: Scope) -> Each | Scalar:
    if isinstance(value, Nodes):
        return scope.each_value("days", value)
    if isinstance(text := constant_of(value), str) and (days := days_of(text)) is not None:
        return as_number(constant(days))
    return applied("number", struct("reading", "days"), as_string(value))


def _compared_strings(operator: str, left: Lowered, right: Lowered, scope: Scope) -> Condition:
    first, second = _strings(left, scope), _strings(right, scope)
    is_join = operator == "=" and not first.uses & CHANGING and second.uses & CHANGING
    if is_join and isinstance(first, Each) and not scope.explain:
        table = Scalar("string", struct("table", first.kind, list(first.nodes.steps)), first.uses)
        join = measured("listed", table, second)
        crisp = first.nodes.crisp and (isinstance(second, Scalar) or second.nodes.crisp)
        return Condition(join.term, join.uses, crisp)
    return tested(struct("compare", _OF_STRINGS[operator]), first, second)


def _strings(value: Lowered, scope: Scope) -> Each | Scalar:
    kind: Literal["string", "normalised"] = "string" if scope.strict else "normalised"
    if isinstance(value, Nodes):
        return scope.each_value(kind, value)
    if scope.strict:
        return as_string(value)
    if isinstance(text := constant_of(value), str):
        return as_string(constant(normalised(text)))
    return applied("string", "normalize-space", as_string(value))


def _attribute_shortcut(operator: str, left: Lowered, right: Lowered) -> Condition | None:
    match constant_of(left), right:
        case float(number), Nodes(
            steps=(Struct("axis", ("attribute", Struct("attribute", (name,)))),)
        ):
            return Condition(struct("attribute", name, MIRRORED[operator], number), right.uses)
    return None
