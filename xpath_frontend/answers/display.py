"""Ranked answers as a notebook shows them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fuzzylp.output.display import SHOWN_ROWS, Html, data_frame, degree_cell, shortened, table, tag
from fuzzylp.support.degrees import format_degree
from xpath_frontend.answers.ranked import USUAL_FIELDS, Factor, Ranked

if TYPE_CHECKING:
    from pandas import DataFrame

# One document has one name, and a path ends in the node's.
_UNSHOWN_FIELDS = ("name", "file")


def results_frame(answers: Sequence[Ranked]) -> DataFrame:
    records = [answer.record() for answer in answers]
    return data_frame(_fields(records) or USUAL_FIELDS, records)


def results_html(answers: Sequence[Ranked], warnings: Sequence[str] = ()) -> str:
    shown = answers[:SHOWN_ROWS]
    records = [answer.record() for answer in shown]
    header = [field for field in _fields(records) if field not in _UNSHOWN_FIELDS]
    rows = [[_cell(field, record.get(field)) for field in header] for record in records]
    if any(answer.factors for answer in shown):
        header.append("factors")
        for row, answer in zip(rows, shown, strict=True):
            row.append(tag("details", tag("summary", "why"), _factors(answer.factors)))
    notes = [f"Warning: {warning}" for warning in warnings]
    if len(answers) > len(shown):
        notes.insert(0, f"The best {len(shown)} of {len(answers):,} answers.")
    return table(header, rows, notes)


def _fields(records: list[dict[str, Any]]) -> list[str]:
    """The fields that some answer has a value for."""
    names = (name for record in records for name, value in record.items() if value is not None)
    return list(dict.fromkeys(names))


def _cell(field: str, value: Any) -> str:
    if field == "rsv":
        return degree_cell(format_degree(value), None if isinstance(value, str) else value)
    if isinstance(value, list):
        value = ", ".join(map(str, value))
    text = "" if value is None else shortened(str(value))
    return tag("code", text) if field == "path" else text


def _factors(factors: Sequence[Factor]) -> Html:
    items = (
        tag("li", f"{format_degree(each.degree)} ", tag("code", each.label), _factors(each.parts))
        for each in factors
    )
    return tag("ul", *items) if factors else Html()
