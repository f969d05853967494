"""Numbers as people write them: `1.5E3`, `$1,299.00`, `1.299,00 €`, `120px`, `1:09:50`."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_CURRENCY = r"[A-Z]{0,2}[$¢£¥₠-⃀฿￥]|[A-Z]{3}(?= )|USD|EUR|GBP|kr\.?|Rs\.?|Fr\.?"
_AMOUNT = re.compile(
    rf"(?P<sign>[+-]?)(?:(?P<currency>{_CURRENCY}) ?)?(?P<later_sign>[+-]?)"
    r"(?P<digits>[.,]?[0-9]+(?:[.,'’ ][0-9]+)*)(?P<exponent>[eE][+-]?[0-9]+)?(?:[.,][-–])?"
    r" ?(?P<unit>[^\d\s.,:+-][^\d\s:]*(?: [^\d\s:]+)?)?"
)
# Leaving these out would be wrong by a factor, and `M` may as well be metres.
_MULTIPLIER = re.compile(r"(k|K|M|B|bn|mn|Mio|Mrd|thousand|million|billion)\b")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,'’ ])(?:\d{2,3}\1)*\d{3}")
_DURATION = re.compile(r"(?:(\d{1,9}):)?(\d{1,9}):([0-5]\d)", re.ASCII)
_FRACTION = re.compile(r"(.*)([.,])(\d+)")


class Amount(NamedTuple):
    """It `is_ambiguous` if its one separator could be that of decimals or that of thousands."""

    number: float
    unit: str = ""
    is_ambiguous: bool = False


def plain_number(text: str) -> float | None:
    """A number with at most a sign and an exponent. No-break spaces may group its digits."""
    text = text.strip().replace("−", "-")
    text = re.sub("(?<=[0-9])[\u00a0\u202f](?=[0-9]{3}(?![0-9]))", "", text)
    return float(text) if _PLAIN.fullmatch(text) else None


@lru_cache(maxsize=4096)
def amount_of(text: str) -> Amount | None:
    if (number := plain_number(text)) is not None:
        return Amount(number) if math.isfinite(number) else None
    if duration := _DURATION.fullmatch(text.strip()):
        hours, minutes, seconds = map(int, duration.groups("0"))
        return Amount(3600.0 * hours + 60 * minutes + seconds)
    found = _AMOUNT.fullmatch(" ".join(text.replace("−", "-").split()))
    if not found or _MULTIPLIER.match(found["unit"] or "") or not (read := _read(found["digits"])):
        return None
    digits, is_ambiguous = read
    number = plain_number(found["sign"] + found["later_sign"] + digits + (found["exponent"] or ""))
    if number is None or not math.isfinite(number):
        return None
    return Amount(number, found["currency"] or found["unit"] or "", is_ambiguous)


def _read(digits: str) -> tuple[str, bool] | None:
    """The digits with only a decimal point, and whether that was a guess."""
    if digits.isdigit():
        return digits, False
    if grouped := _GROUPED.fullmatch(digits):
        is_ambiguous = grouped[1] in ".," and digits.count(grouped[1]) == 1
        is_point = is_ambiguous and grouped[1] == "."
        return digits if is_point else digits.replace(grouped[1], ""), is_ambiguous
    if found := _FRACTION.fullmatch(digits):
        whole, separator, fraction = found.groups()
        if (not whole or whole.isdigit() or _GROUPED.fullmatch(whole)) and separator not in whole:
            return f"{re.sub('[^0-9]', '', whole)}.{fraction}", False
    return None
