"""Finding the delimiter and the header of a CSV file. No row is passed over in silence."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from fuzzylp.data.cells import looks_numeric
from fuzzylp.errors import InputError, Place

_DELIMITERS = "\t;,|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\n')
_SAMPLED_ROWS = 100
_SAMPLED_CHARACTERS = 1_000_000
_MOST_TITLES = 5

_Row = tuple[int, list[str]]


class Header(NamedTuple):
    """`cells` may be the first fact's, if `is_fact`. `line` is where they stand."""

    delimiter: str
    line: int
    cells: list[str]
    is_fact: bool = False


def rows_of(text: str, delimiter: str) -> Iterator[_Row]:
    """Each row, with the line that it starts on."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for cells in reader:
        yield line, cells
        line = reader.line_num + 1


def find_header(text: str, name: str, warnings: list[InputError], wanted: list[str]) -> Header:
    """The first row with all the `wanted` names is the header. A file with none gets them."""
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, rows = declared[1], _sample(text[declared.end() - 1 :], declared[1])
    else:
        samples = {delimiter: _sample(text, delimiter) for delimiter in _DELIMITERS}
        delimiter = max(samples, key=lambda each: _fitness(samples[each], each))
        rows = samples[delimiter]
    if not rows:
        raise InputError("this file has no header and no rows", Place(name))
    names = set(map(str.casefold, wanted))
    for line, cells in rows if wanted else ():
        if names.issubset(map(str.casefold, cells)):
            return Header(delimiter, line, cells)
    titles = _titles([cells for _, cells in rows])
    (line, cells), body = rows[titles], [cells for _, cells in rows[titles + 1 :]]

    def warn(message: str, line: int) -> None:
        warnings.append(InputError(message, Place(name, line)))

    for title, _ in rows[:titles]:
        warn(f"this row is skipped as a title, and row {line} is read as the header", title)
    # pandas and R leave the first cell empty, above the labels of the rows.
    is_over_labels = not cells[0] and all(row[0] for row in body)
    if not (names_degree(cells) or is_over_labels) and any(map(looks_numeric, cells)):
        if len(wanted) == len(cells) and names.isdisjoint(map(str.casefold, cells)):
            return Header(delimiter, line, wanted, is_fact=True)
        warn("this row holds a number, so it is read as a fact, not as a header", line)
        return Header(delimiter, line, cells, is_fact=True)
    if not names_degree(cells) and any({*cells} & {*row} - {""} for row in body):
        warn("this row is read as the header; if it is a fact, add a header above it", line)
    return Header(delimiter, line, cells)


def names_degree(cells: list[str]) -> bool:
    return "degree" in map(str.casefold, cells)


def _sample(text: str, delimiter: str) -> list[_Row]:
    rows: list[_Row] = []
    with suppress(csv.Error):
        filled = (row for row in rows_of(text[:_SAMPLED_CHARACTERS], delimiter) if any(row[1]))
        for line, cells in islice(filled, _SAMPLED_ROWS):
            rows.append((line, [cell.strip() for cell in cells]))
    return rows


def _fitness(rows: list[_Row], delimiter: str) -> tuple[bool, int, bool]:
    """A delimiter fits if it splits a degree column off the header, and many rows alike."""
    split = [cells for _, cells in rows]
    widths = Counter(len(cells) for cells in split if len(cells) > 1)
    has_degree = bool(widths) and len(header := split[_titles(split)]) > 1 and names_degree(header)
    return has_degree, max(widths.values(), default=0), not widths and delimiter == ","


def _titles(rows: list[list[str]]) -> int:
    """How many rows stand above the header: lone cells above wider rows, or above the degrees."""
    filled = [sum(map(bool, cells)) for cells in rows]
    for index, (cells, below) in enumerate(pairwise(rows[: _MOST_TITLES + 2])):
        if names_degree(cells):
            column = [cell.casefold() for cell in cells].index("degree")
            if not index or any(map(looks_numeric, below[column : column + 1])):
                return index
    if not (sum(count > 1 for count in filled) * 2 > len(filled) or filled[-1] > 1):
        return 0
    return next(i for i, cells in enumerate(rows) if filled[i] > 1 or not cells[0])
