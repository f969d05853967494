"""`name[:type],...`: which of a file's columns are read, in what order, and as what."""

import csv
from collections.abc import Iterator

from fuzzylp.data.cells import Number
from fuzzylp.data.headers import Header
from fuzzylp.errors import InputError, Place

_TYPES = ("text", "number", "integer", "degree")


def parse_columns(text: str) -> Iterator[tuple[str, str]]:
    """Each name with its type, which is empty if a cell is to be what it looks like."""
    for item in next(csv.reader([text], skipinitialspace=True)) or [""]:
        name, _, kind = item.strip().rpartition(":")
        yield (name, kind) if name and kind in _TYPES else (item.strip(), "")


def column_index(name: str, header: Header, file: str) -> int:
    found = [i for i, cell in enumerate(header.cells) if cell.casefold() == name.casefold()]
    if len(found) != 1:
        known = f"{', '.join(header.cells)}; the types are {', '.join(_TYPES)}"
        message = f"{len(found) or 'no'} columns are named {name!r}: the header has {known}"
        raise InputError(message, Place(file, header.line))
    return found[0]


def as_number(value: Number | str, kind: str) -> Number | None:
    """Whole if it can be, so that 1 and 1.0 are one value. None if it is not of that kind."""
    if isinstance(value, str):  # A code with a leading zero.
        return int(value) if value.isdecimal() and len(value) < 300 else None
    if isinstance(value, int) or (value.is_integer() and abs(value) < 2**53):
        return int(value)
    return value if kind == "number" else None
