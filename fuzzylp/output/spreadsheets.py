"""Writing CSV that a spreadsheet shows and does not run."""

import csv
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TextIO

from fuzzylp.output.controls import printable

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
# Cells that need neither quotes nor an apostrophe, each after a NUL.
_PLAIN_CELLS = re.compile(r"(?:\0\w[\w.+-]*+)*+", re.ASCII)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def inert(cell: str) -> str:
    """Put an apostrophe before what would be a formula. A signed number stays a number."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def write_csv(out: TextIO, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Write each row as it comes. CSV has no escapes, so only a terminal is spared controls."""
    _write_rows(out, chain([header], rows))


def write_csv_columns(
    out: TextIO, header: Sequence[str], blocks: Iterable[Sequence[Sequence[str]]]
) -> None:
    """The same for blocks of columns. Most hold only words and numbers, which are just joined."""
    write_csv(out, header, [])
    for columns in blocks:
        rows = zip(*columns, strict=True)
        if all(_are_plain(column) for column in columns):
            out.write("\r\n".join(map(",".join, rows)) + "\r\n")
        else:
            _write_rows(out, rows)


def _are_plain(cells: Sequence[str]) -> bool:
    joined = "\0" + "\0".join(cells)
    return joined.count("\0") == len(cells) and bool(_PLAIN_CELLS.fullmatch(joined))


def _write_rows(out: TextIO, rows: Iterable[Sequence[str]]) -> None:
    written = (lambda cell: printable(inert(cell))) if out.isatty() else inert
    csv.writer(out).writerows(map(written, row) for row in rows)
