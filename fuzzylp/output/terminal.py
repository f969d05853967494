"""Colour and degree bars, for a terminal only."""

import os
from typing import NamedTuple, TextIO

_BAR_CELLS = 6
_EIGHTHS = " ▏▎▍▌▋▊▉"
_GREEN, _YELLOW, _RED, _FAINT = 32, 33, 31, 2


class Palette(NamedTuple):
    bars: bool
    colour: bool

    @classmethod
    def of(cls, out: TextIO) -> "Palette":
        terminal = out.isatty()
        plain = bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"
        return cls(bars=terminal, colour=terminal and not plain)

    def degree(self, text: str, degree: float) -> str:
        """`text`, after a bar as long as a degree between 0 and 1."""
        if not self.bars or isinstance(degree, str):
            return text
        full, rest = divmod(max(1, round(degree * _BAR_CELLS * 8)), 8)
        bar = ("█" * full + _EIGHTHS[rest]).ljust(_BAR_CELLS)[:_BAR_CELLS]
        code = _GREEN if degree >= 2 / 3 else _YELLOW if degree >= 1 / 3 else _RED
        return self._paint(f"{bar} {text}", code)

    def faint(self, text: str) -> str:
        return self._paint(text, _FAINT)

    def _paint(self, text: str, code: int) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if self.colour and text else text
