"""Writing CSV that a spreadsheet shows and does not run."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from fuzzylp.output.controls import printable

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def inert(cell: str) -> str:
    """Put an apostrophe before what would be a formula. A signed number stays a number."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def write_csv(out: TextIO, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Write each row as it comes. CSV has no escapes, so only a terminal is spared controls."""
    written = (lambda cell: printable(inert(cell))) if out.isatty() else inert
    writer = csv.writer(out)
    writer.writerow(map(written, header))
    writer.writerows(map(written, row) for row in rows)
