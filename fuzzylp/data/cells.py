"""Which cells of a table are numbers. Every other cell stays the text that it is."""

import math
import re
from collections.abc import Iterable

# No-break spaces, the minus sign, and the wide digits of East Asian keyboards.
_LOOK_ALIKES = str.maketrans("\u00a0\u202f−０１２３４５６７８９．％", "  -0123456789.%")
_STARTS = frozenset("0123456789-.,−０１２３４５６７８９．")

# A leading zero marks a code, such as 007, which stays text.
_WHOLE = "(?:0|[1-9][0-9]{0,299})"
_WITH_MARK = {
    mark: re.compile(
        rf"-?(?:(?:{_WHOLE}|[1-9][0-9]{{0,2}}(?:[{group}'’ ][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]+)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}
_SIGN = "[$£¥\u20a0-\u20bf]"
_PRICE = re.compile(rf"(?P<before>{_SIGN})\s*(?P<late>.+)|(?P<early>.+?)\s*(?P<after>{_SIGN})")
_THOUSANDS = re.compile(r",(?=[0-9]{3}(?![0-9]))")

Number = int | float


class UnclearNumber(Exception):
    """A cell such as 1,234, in a file that does not show what its comma is."""


def looks_numeric(cell: str) -> bool:
    return any(readings(cell).values())


def readings(cell: str) -> dict[str, list[Number]]:
    """For each decimal mark, the number that a cell then is, if any. A percentage counts."""
    text = cell.strip().translate(_LOOK_ALIKES).rstrip("% ")
    return {
        mark: [number]
        if pattern.fullmatch(text) and math.isfinite(number := _number(text, mark))
        else []
        for mark, pattern in _WITH_MARK.items()
    }


class Numbers:
    """The numbers among the distinct cells of a file, which has one decimal mark.

    `values` leaves out percentages, which `shares` has. `foreign` have the other mark.
    """

    def __init__(self, cells: Iterable[str], delimiter: str) -> None:
        self.values: dict[str, Number] = {}
        self.shares: dict[str, float] = {}
        found = {}
        for cell in cells:
            if cell.isdigit() and cell.isascii() and cell[0] != "0" and len(cell) < 20:
                self.values[cell] = int(cell)
            elif cell.lstrip()[:1] in _STARTS:
                found[cell] = readings(cell)
        mark = _decimal_mark(found, delimiter)
        self.foreign = [
            cell for cell, read in found.items() if not read[mark] and any(read.values())
        ]
        for cell, read in found.items():
            for number in read[mark]:
                if cell.rstrip().endswith(("%", "％")):
                    self.shares[cell] = number / 100
                else:
                    self.values[cell] = number


def _decimal_mark(found: dict[str, dict[str, list[Number]]], delimiter: str) -> str:
    by_point = sum(bool(read["."] and not read[","]) for read in found.values())
    by_comma = sum(bool(read[","] and not read["."]) for read in found.values())
    if bool(by_point) != bool(by_comma):
        return "." if by_point else ","
    for cell, read in found.items():
        is_twofold = read["."] and read[","] and read["."] != read[","]
        if is_twofold and (by_point or "," in cell or delimiter == ";"):
            raise UnclearNumber(cell)
    return "," if by_comma > by_point and delimiter != "," else "."


def _number(text: str, mark: str) -> Number:
    plain = re.sub(rf"[^-+0-9eE{mark}]", "", text).replace(mark, ".")
    return int(plain) if plain.lstrip("-").isdigit() else float(plain)


def without_currency(cells: Iterable[str]) -> dict[str, str]:
    """The prices among some cells, less their sign. None, if they are in several currencies."""
    prices = {cell: found for cell in cells if (found := _PRICE.fullmatch(cell.strip()))}
    if len({found["before"] or found["after"] for found in prices.values()}) > 1:
        return {}
    amounts = {cell: found["late"] or found["early"] for cell, found in prices.items()}
    # With these signs in front, a comma before three digits only parts the thousands.
    return {
        cell: _THOUSANDS.sub("", amount) if prices[cell]["before"] in ("$", "£", "¥") else amount
        for cell, amount in amounts.items()
    }
