"""libxml2's complaints, as errors that name the cause and the place."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from lxml import etree

from fuzzylp.errors import FuzzyLPError, InputError, LimitError, MemoryLimitError, Place
from fuzzylp.limits import SYSTEM_MEMORY_RAN_OUT
from xpath_frontend.loading.dtd import DtdResolver

MAX_DEPTH = 2000
MAX_TEXT_BYTES = 100 * 2**20

# Neither keeps a document from being read, as xmllint also holds.
_HARMLESS_DOMAINS = {"VALID", "DTD"}
_HARMLESS_TYPES = {"WAR_NS_URI"}
_WEB_PAGE = re.compile(rb"<(!doctype\s+html|html|head|body|div|table)\b", re.IGNORECASE)


class IllFormed(InputError):
    """A `fault` that --recover may mend. The message goes on to say what to do."""

    def __init__(self, message: str, place: Place | None = None, advice: str = "") -> None:
        super().__init__(message + advice, place)
        self.fault = message


def too_deep(place: Place) -> LimitError:
    return LimitError(f"elements nest deeper than the limit of {MAX_DEPTH:,} levels", place)


def too_long(place: Place) -> LimitError:
    return LimitError(f"a text is longer than the limit of {MAX_TEXT_BYTES >> 20} MB", place)


def first_error(log: Iterable[etree._LogEntry]) -> etree._LogEntry | None:
    for entry in log:
        harmless = entry.domain_name in _HARMLESS_DOMAINS or entry.type_name in _HARMLESS_TYPES
        if entry.level >= etree.ErrorLevels.ERROR and not harmless:
            return entry
    return None


def explain(
    entry: etree._LogEntry, place: Place, resolver: DtdResolver, start: bytes
) -> FuzzyLPError:
    """`start` is that of the document."""
    if entry.type_name == "ERR_NO_MEMORY":
        return MemoryLimitError(SYSTEM_MEMORY_RAN_OUT)
    message = entry.message.strip().splitlines()[0]
    if "amplification" in message or "entity nesting" in message:
        return LimitError("entities expand past the limit; this looks like an entity bomb", place)
    if "Excessive depth" in message:
        return too_deep(place)
    if entry.type_name == "ERR_INVALID_ENCODING":
        advice = "; save it as UTF-8, or give --encoding NAME, such as cp1252, or --recover"
        return IllFormed("these bytes are not in the document's encoding", place, advice)
    is_page = _WEB_PAGE.search(start[:1024])
    advice = "; --html reads a web page" if is_page else "; --recover reads what it can"
    if entry.type_name.endswith("UNDECLARED_ENTITY") and resolver.missing:
        need = f"it needs the DTD {resolver.missing[0]}, which is read only from beside the file"
        return IllFormed(f"{message}: {need}", place, advice)
    return IllFormed(f"ill-formed XML: {message}", place, advice)


def place_of(name: str, line: int, column: int, start: bytes, encoding: str) -> Place:
    """A place, with the text of its line if that lies in the `start` of the document."""
    place = Place(name, line or None, column or None)
    with suppress(LookupError):
        text = start.split(b"\n", line)[line - 1].decode(encoding, "replace")
        if column <= len(text) + 1:
            return replace(place, line_text=text)
    return place


def place_in_dtd(entry: etree._LogEntry) -> Place | None:
    """The place of an error, if it is in a DTD file. Only those have a name in lxml's log."""
    if (path := Path(entry.filename or "")).is_absolute() and path.is_file():
        return place_of(path.name, entry.line, entry.column, path.read_bytes(), "utf-8")
    return None
