"""The small TOML files that go with a query, each entry with its place."""

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from fuzzylp.errors import InputError, Place

_ERROR_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")


@dataclass(frozen=True)
class TomlFile:
    text: str
    name: str

    def entries(self, advice: str) -> dict[str, Any]:
        """`advice` ends the message of a syntax error, and says how an entry is written."""
        try:
            return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            problem = _ERROR_PLACE.sub("", str(error))
            message = f"{problem[:1].lower()}{problem[1:]}; {advice}"
            raise InputError(message, self._place_of_error(str(error))) from None
        except RecursionError:
            raise InputError(f"this file nests too deeply; {advice}", Place(self.name)) from None

    def place_of(self, key: str) -> Place:
        written = rf"""^[ \t\[]*["']?({re.escape(key)})["']?[ \t]*[=.\]]"""
        found = re.search(written, self.text, re.MULTILINE)
        return Place.in_text(self.name, self.text, *found.span(1)) if found else Place(self.name)

    def _place_of_error(self, message: str) -> Place:
        found = _ERROR_PLACE.search(message)
        if not (found and found[1]):
            return Place.in_text(self.name, self.text, len(self.text.rstrip()))
        line = int(found[1])
        return Place(self.name, line, int(found[2]), self.text.split("\n")[line - 1])
