"""CSV files as people and spreadsheets write them."""

from __future__ import annotations

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from fuzzylp.errors import FuzzyLPError, InputError, Place, raise_problems
from fuzzylp.support.files import FilePath, read_text
from fuzzylp.terms import Term

_DELIMITERS = "\t;,|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\n')
_SAMPLED_CHARACTERS = 20_000
_MOST_PROBLEMS = 20
# No-break spaces, the minus sign, and the wide digits of East Asian keyboards.
_LOOK_ALIKES = str.maketrans("\u00a0\u202f−０１２３４５６７８９．", "  -0123456789.")

# A leading zero marks a code, such as 007, which stays text.
_WHOLE = "(?:0|[1-9][0-9]{0,299})"
_EXPONENT = "(?:[eE][-+][0-9]{1,2}|(?<=[.,][0-9])[eE][0-9]{1,2})?"
_NUMBERS = {
    mark: re.compile(
        rf"-?(?:(?:{_WHOLE}|[1-9][0-9]{{0,2}}(?:[{group}'’ ][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]+)?|[{mark}][0-9]+){_EXPONENT}"
    )
    for mark, group in (".,", ",.")
}
_NUMBER_STARTS = frozenset("0123456789-.,")

_Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Table:
    """Each row is its line number, its arguments, and its cell in the column named degree."""

    arity: int
    rows: list[tuple[int, tuple[Term, ...], Term | None]]


def read_table(path: FilePath, warnings: list[InputError]) -> Table:
    name, text = os.fspath(path), read_text(path).translate(_LOOK_ALIKES)
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(text, candidate))
    header, lines = _header_and_body(_lines(text, delimiter, name), name, warnings)
    columns = [
        index
        for index in range(len(header))
        if header[index] or any(index < len(cells) and cells[index] for _, cells in lines)
    ]
    named = [index for index in columns if header[index].casefold() == "degree"]
    if len(named) > 1:
        raise InputError("two columns are named degree", Place(name))
    _check_widths(lines, columns[-1] + 1, name)
    values = _values(lines, delimiter, name)
    columns = [index for index in columns if index not in named]
    rows = [
        (
            line,
            tuple([values.get(cells[index], cells[index]) for index in columns]),
            _degree(cells[named[0]], values) if named else None,
        )
        for line, cells in lines
    ]
    table = Table(len(columns), rows)
    warnings.extend(_texts_among_numbers(table, name))
    return table


def _texts_among_numbers(table: Table, name: str) -> Iterator[InputError]:
    """The first such cell of each column: `n/a` or `$12` would silently match no number."""
    for index in range(table.arity):
        texts = [(line, row[index]) for line, row, _ in table.rows if isinstance(row[index], str)]
        if texts and len(texts) * 2 < len(table.rows):
            line, cell = texts[0]
            message = f"row {line}: {cell!r} is text, in a column of numbers ({len(texts)} in all)"
            yield InputError(message, Place(name, line))


def _lines(text: str, delimiter: str, name: str, *, strict: bool = True) -> list[_Line]:
    """The rows that are not empty, each with the line that it starts on."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines, line = [], 1
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                lines.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"this is not CSV: {error}", Place(name, line)) from None
    if strict and lines and text.count('"') % 2 and "\n" in lines[-1][1][-1]:
        raise InputError("a quote in this row is never closed", Place(name, lines[-1][0]))
    return lines


def _fitness(text: str, delimiter: str) -> tuple[bool, int, bool]:
    """A delimiter fits if it splits off a degree column, and many rows alike."""
    rows = [cells for _, cells in _lines(text[:_SAMPLED_CHARACTERS], delimiter, "", strict=False)]
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    has_degree = any(len(cells) > 1 and _names_degree(cells) for cells in rows)
    return has_degree, max(widths.values(), default=0), not widths and delimiter == ","


def _names_degree(cells: list[str]) -> bool:
    return "degree" in map(str.casefold, cells)


def _header_and_body(
    lines: list[_Line], name: str, warnings: list[InputError]
) -> tuple[list[str], list[_Line]]:
    """The header is the first row that is not a title: a lone cell above wider rows."""
    if not lines:
        raise InputError("this file has no header and no rows", Place(name))
    filled = [sum(map(bool, cells)) for _, cells in lines[:100]]
    is_wide = sum(count > 1 for count in filled) * 2 > len(filled) or filled[-1] > 1
    start = next((i for i, count in enumerate(filled) if count > 1), 0) if is_wide else 0
    # A wider title, such as "Roads, 2024", still stands above the row that names the degree.
    weighted = (i for i, (_, cells) in enumerate(lines[: start + 5]) if _names_degree(cells))
    start = next(weighted, start)
    (line, header), body = lines[start], lines[start + 1 :]
    if _names_degree(header):
        return header, body
    if any(pattern.fullmatch(cell) for cell in header for pattern in _NUMBERS.values()):
        warnings.append(
            InputError(
                "this row holds a number, so it is read as a fact, not as a header",
                Place(name, line),
            )
        )
        return ["" if not cell else "column" for cell in header], lines[start:]
    if not set(filter(None, header)).isdisjoint(cell for _, cells in body for cell in cells):
        warnings.append(
            InputError(
                "this row is read as the header; if it is a fact, add a header above it",
                Place(name, line),
            )
        )
    return header, body


def _check_widths(lines: list[_Line], width: int, name: str) -> None:
    problems: list[FuzzyLPError] = [
        InputError(
            f"row {line} has {len(cells)} cells, but the header has {width}", Place(name, line)
        )
        for line, cells in lines
        if len(cells) != width and (len(cells) < width or any(cells[width:]))
    ]
    raise_problems(problems[:_MOST_PROBLEMS])


def _values(lines: list[_Line], delimiter: str, name: str) -> dict[str, Term]:
    """The number in each cell that holds one. 1,234 is read as the file's other numbers are."""
    cells = {cell.rstrip("% ") for _, row in lines for cell in row if cell[:1] in _NUMBER_STARTS}
    readings = {
        mark: {cell for cell in cells if pattern.fullmatch(cell)}
        for mark, pattern in _NUMBERS.items()
    }
    by_point, by_comma = readings["."] - readings[","], readings[","] - readings["."]
    unclear = {cell for cell in readings["."] & readings[","] if "," in cell or "." in cell}
    if bool(by_point) != bool(by_comma):
        usual = "." if by_point else ","
    elif doubtful := {cell for cell in unclear if by_point or "," in cell or delimiter == ";"}:
        line, cell = next(
            (line, cell) for line, row in lines for cell in row if cell.rstrip("% ") in doubtful
        )
        message = f"row {line}: {cell} is unclear: end a fraction with a 0, or drop the separator"
        raise InputError(message, Place(name, line))
    else:
        usual = "."
    other = "," if usual == "." else "."
    return {cell: _number(cell, mark) for mark in (other, usual) for cell in readings[mark]}


def _number(cell: str, mark: str) -> int | float:
    if cell.isdigit():
        return int(cell)
    text = re.sub(rf"[^-+0-9eE{mark}]", "", cell).replace(mark, ".")
    return int(text) if text.lstrip("-").isdigit() else float(text)


def _degree(cell: str, values: dict[str, Term]) -> Term:
    if cell.endswith("%") and isinstance(share := values.get(cell.rstrip("% ")), int | float):
        return share / 100
    return values.get(cell, cell)
