"""Atoms and numbers as Prolog's `writeq` prints them, many at a time."""

import re
from collections.abc import Sequence
from typing import Any

from fuzzylp.bridge import engine

_WORD = re.compile(r"[a-z][A-Za-z0-9_]*")
_WORDS = re.compile(rf"(?:{_WORD.pattern} )*+")


def written_constants(constants: Sequence[Any]) -> Sequence[str]:
    """Prolog is asked only about the unusual ones, and once about each."""
    kinds = set(map(type, constants))
    if kinds == {int}:
        return list(map(str, constants))
    if kinds == {str}:
        joined = " ".join(constants) + " "
        if joined.count(" ") == len(constants) and _WORDS.fullmatch(joined):
            return constants
    unusual = {repr(each): each for each in constants if not _is_usual(each)}
    if not unusual:
        return list(map(str, constants))
    found = engine.call("malp_answers", "all_written", list(unusual.values()))
    texts = dict(zip(unusual, found, strict=True))
    return [texts.get(repr(each)) or str(each) for each in constants]


def _is_usual(constant: str | float) -> bool:
    if isinstance(constant, str):
        return bool(_WORD.fullmatch(constant))
    return not isinstance(constant, float) or 1e-4 <= abs(constant) < 1e15
