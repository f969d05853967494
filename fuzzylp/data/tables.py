"""CSV files as people, spreadsheets, pandas and R write them."""

import csv
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

from fuzzylp.data.cells import Numbers, UnclearNumber, without_currency
from fuzzylp.data.columns import as_number, column_index, parse_columns
from fuzzylp.data.headers import Header, find_header, names_degree, rows_of
from fuzzylp.errors import InputError, Place, raise_problems
from fuzzylp.limits import current_limits
from fuzzylp.support.files import FilePath, read_text
from fuzzylp.support.pacing import checked
from fuzzylp.terms import Term

_MOST_PROBLEMS = 20
_GAPS = "has empty cells, which are the text ''; number(X) passes over them"
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
_TOTAL = re.compile(r"\W*((grand )?totals?|sum)\W*", re.IGNORECASE)
_SOME_LINES = re.compile(r".{1,100000}[^\n]*\n?", re.DOTALL)

# The columns below the header, the different cells of each, and the line of each row.
_Body = tuple[list[list[str]], list[dict[str, str]], Sequence[int]]


@dataclass(frozen=True)
class Table:
    """`columns` are the arguments, and `names` their header's cells, if there is a header.

    `degrees` is the column named degree, and `lines` has the line of each row.
    """

    names: list[str] | None
    columns: list[list[Term]]
    degrees: list[Term] | None
    lines: Sequence[int]


def read_table(path: FilePath, warnings: list[InputError], picked: str | None = None) -> Table:
    wanted = [] if picked is None else list(parse_columns(picked))
    name, text = os.fspath(path), read_text(path)
    with _cells_of_any_length(len(text)):
        header = find_header(text, name, warnings, names := [each for each, _ in wanted])
        columns, distinct, lines = _plain_body(text, header) or _body(text, header, name, warnings)
    if not lines:
        warnings.append(InputError("this file has a header, but no rows", Place(name)))
    used = [(i, "") for i, cells in enumerate(distinct) if header.cells[i] or any(cells)]
    used = [(column_index(each, header, name), kind) for each, kind in wanted] or used
    used = [(i, kind or "degree" * names_degree([header.cells[i]])) for i, kind in used]
    if len(named := [i for i, kind in used if kind == "degree"]) > 1:
        raise InputError("two columns are named degree", Place(name))
    if names_degree(header.cells) and not (named or names_degree(names)):
        warnings.append(InputError("the column named degree is left out", Place(name)))

    titles = list(header.cells)
    for at, (index, kind) in enumerate(used):
        if kind in ("number", "integer") and (plain := without_currency(distinct[index])):
            # A copy, since the same column may be picked as text too.
            used[at] = len(columns), kind
            columns.append(cells := list(map(plain.get, columns[index], columns[index])))
            distinct.append(dict(zip(cells, cells, strict=True)))
            titles.append(titles[index])

    def about(cell: str, message: str, *among: int) -> InputError:
        line = lines[min(columns[i].index(cell) for i in among or read if cell in distinct[i])]
        return InputError(f"row {line}: {message}", Place(name, line))

    try:
        read = [i for i, kind in used if kind != "text"]
        numbers = Numbers(chain.from_iterable(distinct[i] for i in read), header.delimiter)
    except UnclearNumber as unclear:
        message = f"{unclear} is unclear: end a fraction with a 0, or drop the separator"
        raise about(str(unclear), message) from None
    for cell in numbers.foreign[:1]:
        warnings.append(about(cell, f"{cell} is text, as the file's decimal mark is the other one"))
    trimmed = _trimmed(distinct, text)
    values = trimmed | numbers.values
    quantities = values | numbers.shares
    arguments: list[list[Any]] = []
    for index, kind in (each for each in used if each[1] != "degree"):
        meanings: dict[str, Any] = trimmed if kind == "text" else values
        if kind in ("number", "integer"):
            meanings = {c: as_number(quantities.get(c, c), kind) for c in distinct[index]}
            if "" in meanings:
                del meanings[""]
                warnings.append(about("", f"the column {titles[index]} {_GAPS}", index))
            for cell in (cell for cell in meanings if meanings[cell] is None):
                raise about(cell, f"{cell!r} is no {kind}, in column {titles[index]}", index)
        if meanings.keys().isdisjoint(distinct[index]):
            arguments.append(columns[index])
        else:
            arguments.append(list(map(meanings.get, columns[index], columns[index])))
            warnings += () if kind else _text_among_numbers(arguments[-1], lines, name)
    if _ends_in_totals(columns, arguments):
        message = "this row adds up the others, but is read as data; delete it, or sums double"
        warnings.append(InputError(message, Place(name, lines[-1])))
    return Table(
        None if header.is_fact else [titles[i] for i, kind in used if kind != "degree"],
        arguments,
        list(map(quantities.get, columns[named[0]], columns[named[0]])) if named else None,
        lines,
    )


@contextmanager
def _cells_of_any_length(longest: int) -> Iterator[None]:
    usual = csv.field_size_limit()
    csv.field_size_limit(min(max(usual, longest), 2**31 - 1))
    try:
        yield
    finally:
        csv.field_size_limit(usual)


def _plain_body(text: str, header: Header) -> _Body | None:
    """The fast way, where every line is a full row that only needs splitting."""
    width, first, delimiter = (
        len(header.cells),
        header.line + (not header.is_fact),
        header.delimiter,
    )
    body = "".join(text.split("\n", first - 1)[first - 1 :]).rstrip("\n")
    # A file may have a thousand different cells in a million rows: keep one copy of each.
    distinct: list[dict[str, str]] = [{} for _ in range(width)]
    columns: list[list[str]] = [[] for _ in range(width)]
    for found in _SOME_LINES.finditer(body):
        current_limits().check()
        lines = found[0].removesuffix("\n").split("\n")
        joined = delimiter.join(["", *lines])
        cells = joined.split(delimiter)[1:]
        are_full = set(map(str.count, lines, repeat(delimiter))) == {width - 1}
        if '"' in joined or f"{delimiter} " in joined or not (are_full and all(cells[::width])):
            return None
        for index, column in enumerate(columns):
            column += map(distinct[index].setdefault, part := cells[index::width], part)
    return columns, distinct, range(first, first + len(columns[0]))


def _body(text: str, header: Header, name: str, warnings: list[InputError]) -> _Body:
    width, first = len(header.cells), header.line + (not header.is_fact)
    least = 1 + max(index for index, cell in enumerate(header.cells) if cell or not index)
    flat: list[str] = []
    lines, empty, problems = [], [], []
    for line, cells in checked(rows_of(text, header.delimiter)):
        if line < first:
            continue
        if len(cells) != width or not cells[0]:
            if not any(map(str.strip, cells)):
                empty += [line] * (len(cells) > 1 or cells == [""])
                continue
            if len(cells) < least or any(map(str.strip, cells[width:])):
                message = f"row {line} has {len(cells)} cells, but the header has {least}"
                problems.append(InputError(message, Place(name, line)))
            cells = (cells + [""] * width)[:width]
        flat += cells
        lines.append(line)
    if lines and text.count('"') % 2 and "\n" in "".join(flat[-width:]):
        raise InputError("a quote in this row is never closed", Place(name, lines[-1]))
    raise_problems(problems[:_MOST_PROBLEMS])
    if among := [line for line in empty if lines and line < lines[-1]]:
        message = f"this row is skipped, as all its cells are empty ({len(among)} in all)"
        warnings.append(InputError(message, Place(name, among[0])))
    columns = [flat[index::width] for index in range(width)]
    return columns, [dict(zip(column, column, strict=True)) for column in columns], lines


def _trimmed(distinct: list[dict[str, str]], text: str) -> dict[str, Any]:
    """The cells that have blanks around them, without those, unless they stand in quotes."""
    if " " not in text and "\t" not in text:
        return {}
    padded = [cell for cells in distinct for cell in cells if cell != cell.strip(" \t")]
    quoted = {found.replace('""', '"') for found in _QUOTED.findall(text)} if padded else set()
    return {cell: cell.strip(" \t") for cell in padded if cell not in quoted}


def _text_among_numbers(
    column: list[Term], lines: Sequence[int], name: str
) -> Iterator[InputError]:
    """The first such cell: `n/a` or `$12` would silently match no number."""
    kinds = list(map(type, column))
    if 0 < (texts := kinds.count(str)) < len(column) / 2:
        line, cell = lines[kinds.index(str)], column[kinds.index(str)]
        message = f"row {line}: {cell!r} is text, in a column of numbers ({texts} in all)"
        yield InputError(message, Place(name, line))


def _ends_in_totals(columns: list[list[str]], arguments: list[list[Any]]) -> bool:
    """Whether the last row says Total, and has the sum of a column to bear that out."""
    if not any(_TOTAL.fullmatch(cell) for column in columns for cell in column[-1:]):
        return False
    numbers = ([each for each in column if isinstance(each, int | float)] for column in arguments)
    totals = [(each[-1], sum(each[:-1])) for each in numbers if len(each) > 2]
    return any(1000 * abs(shown - exact) <= abs(shown) for shown, exact in totals)
