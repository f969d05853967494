"""`name[:type],...`: which of a file's columns are read, in what order, and as what."""

import csv
from typing import NamedTuple

from fuzzylp.data.cells import Number

TYPES = ("text", "number", "integer", "degree")


class Column(NamedTuple):
    """With no `kind`, each cell is what it looks like."""

    name: str
    kind: str = ""


def parse_columns(text: str) -> list[Column]:
    columns = []
    for item in next(csv.reader([text], skipinitialspace=True)) or [""]:
        name, _, kind = item.strip().rpartition(":")
        columns.append(Column(name, kind) if name and kind in TYPES else Column(item.strip()))
    return columns


def as_number(value: Number | str, kind: str) -> Number | None:
    """Whole if it can be, so that 1 and 1.0 are one value. None if it is not of that kind."""
    if isinstance(value, str):  # A code with a leading zero.
        return int(value) if value.isdecimal() and len(value) < 300 else None
    if isinstance(value, int) or (value.is_integer() and abs(value) < 2**53):
        return int(value)
    return value if kind == "number" else None
