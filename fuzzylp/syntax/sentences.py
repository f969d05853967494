"""Where the sentences of a text start and end.

Each is parsed by itself, so one run reports every syntax error, and plain facts, which make up
most of any large file, can skip the general parser.
"""

import re
from collections.abc import Iterator

from fuzzylp.syntax.tree import Source, Span

_COMMENT = r"%[^\n]*+|/\*[\s\S]*?\*/"
_QUOTED = "|".join(
    rf"{quote}(?:[^{quote}\\\n]|\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|[\s\S]))*+{quote}" for quote in "'\"`"
)
_OPAQUE = rf"0'(?:\\.|''|.)|\w++|{_QUOTED}|{_COMMENT}|/\*[\s\S]*+"
_FULL_STOP = r"\.(?=[\s%$]|/\*|\Z)"
_ESCAPE = re.compile(rf"\$(?:{_OPAQUE}|[^$])*+\$")

_SENTENCE = re.compile(
    rf"""
    (?:\s++|{_COMMENT})*+
    (   {_ESCAPE.pattern}
    |   (?=[\s\S])(?:{_OPAQUE}|=\.\.|(?!{_FULL_STOP})[\s\S])*+\.?
    )?
    """,
    re.VERBOSE,
)


def sentences(source: Source) -> Iterator[Span]:
    """Each `$ ... $`, and each stretch up to a full stop or the end of the text."""
    for match in _SENTENCE.finditer(source.text):
        if match[1]:
            yield Span(source, *match.span(1))


def is_escape(sentence: Span) -> bool:
    return _ESCAPE.fullmatch(sentence.source.text, sentence.start, sentence.end) is not None
