"""Dates as ISO 8601 and RSS write them, read as days since 1970 in UTC."""

import re
from datetime import UTC, datetime
from functools import lru_cache

_ISO = re.compile(r"\d{4}-(\d\d-\d\d|W\d\d)|\d{8}T", re.ASCII)
_YEAR_OR_MONTH = re.compile(r"(\d{4})(?:-(\d\d))?", re.ASCII)
_ZONED_DAY = re.compile(r"(?<=^\d{4}-\d\d-\d\d)(?=Z$|[+-]\d\d:\d\d$)", re.ASCII)
_RSS = re.compile(r"(?:[A-Za-z]+,? )?\d\d? [A-Za-z]{3,9} \d{2,4}( \d\d?:\d\d.{0,20})?", re.ASCII)
_SECONDS_A_DAY = 86_400


@lru_cache(maxsize=4096)
def moment_of(text: str) -> datetime | None:
    """A whole date, with or without a time and a zone."""
    text = " ".join(text.split())
    try:
        if _ISO.match(text):
            text = text.upper().removesuffix(" UTC").removesuffix(" GMT")
            return datetime.fromisoformat(_ZONED_DAY.sub("T00:00", text))
        if found := _RSS.fullmatch(text):
            from email.utils import parsedate_to_datetime

            return parsedate_to_datetime(text if found[1] else f"{text} 00:00")
    except (ValueError, OverflowError):
        pass
    return None


def days_of(text: str) -> float | None:
    """A year or a month alone stands for its first day."""
    if found := _YEAR_OR_MONTH.fullmatch(text.strip()):
        text = f"{found[1]}-{found[2] or '01'}-01"
    if (moment := moment_of(text)) is None:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / _SECONDS_A_DAY
