"""Where a text comes from, and changing parts of it."""

import os
import re
from collections.abc import Iterable
from typing import TypeAlias

from fuzzylp.support.files import normalise_text, read_text
from fuzzylp.syntax.tree import Source, Span

TextOrPath: TypeAlias = str | os.PathLike[str]


def source_of(given: TextOrPath, name: str) -> Source:
    """A `str` is the text itself, which messages call `name`; a `Path` is its file."""
    if isinstance(given, str):
        return Source(name, normalise_text(given))
    return Source(os.fspath(given), read_text(given))


def rewritten(source: Source, changes: Iterable[tuple[Span, str]]) -> str:
    """A text with some spans replaced, so its comments and layout are kept."""
    pieces, position = [], 0
    for span, text in sorted(changes):
        pieces += [source.text[position : span.start], text]
        position = span.end
    return "".join([*pieces, source.text[position:]])


def blanked(text: str, start: int, end: int) -> str:
    """A text with spaces in place of a stretch, so that all else keeps its line and column."""
    return text[:start] + re.sub(".", " ", text[start:end]) + text[end:]
