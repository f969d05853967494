"""A progress bar on standard error, for work that proves long, and only in a terminal."""

from __future__ import annotations

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from fuzzylp_app.support import status

if TYPE_CHECKING:
    from xpath_frontend.loading.sources import XmlSource

_PATIENCE_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_BAR_CELLS = 30

# The share of the work that is done, if that is known, and the words beside the bar.
Reading = Callable[[], tuple[float | None, str]]


def by_files(total: int, done: Callable[[], int]) -> AbstractContextManager[None]:
    return shown(lambda: (done() / total, f"{done()}/{total} files"))


@contextmanager
def by_bytes(source: XmlSource) -> Iterator[XmlSource]:
    """Follow the reading of the source that this gives."""
    size, done = source.size, 0

    def observe(_chunk: bytes, so_far: int) -> None:
        nonlocal done
        done = so_far

    def reading() -> tuple[float | None, str]:
        if size and done < size:
            return done / size, f"{done / 2**20:.0f}/{size / 2**20:.0f} MB"
        return None, "answering" if size else f"{done / 2**20:.0f} MB"

    if source.name == "<stdin>" and sys.stdin.isatty():
        yield source  # The document is being typed where the bar would be.
        return
    with shown(reading):
        yield source.observed(observe)


@contextmanager
def shown(reading: Reading) -> Iterator[None]:
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield
        return
    finished = threading.Event()
    painter = threading.Thread(target=_paint, args=(reading, finished), daemon=True)
    painter.start()
    try:
        yield
    finally:
        finished.set()
        painter.join()
        status.show_transient("")


def _paint(reading: Reading, finished: threading.Event) -> None:
    """Draws single lines, and leaves the cursor alone, so that no way of dying spoils the shell."""
    start = time.monotonic()
    if finished.wait(_PATIENCE_SECONDS):
        return
    from rich.console import Console
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    console = Console(stderr=True, highlight=False)
    while not finished.is_set():
        share, words = reading()
        elapsed = time.monotonic() - start
        clock = f"{elapsed * (1 - share) / share:.0f} s left" if share else f"{elapsed:.0f} s"
        row = Table.grid(padding=(0, 1))
        cells = max(1, min(_BAR_CELLS, console.width - len(words) - len(clock) - 3))
        row.add_column(width=cells)
        row.add_row(ProgressBar(None if share is None else 1, share or 0, cells), words, clock)
        with console.capture() as captured:
            console.print(row, width=console.width - 1)
        if _in_foreground():
            status.show_transient(captured.get().partition("\n")[0])
        finished.wait(_REDRAW_SECONDS)


def _in_foreground() -> bool:
    try:
        return sys.platform == "win32" or os.tcgetpgrp(sys.stderr.fileno()) == os.getpgrp()
    except OSError:  # The terminal does no job control for this process.
        return True
