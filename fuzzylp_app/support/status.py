"""How a command ends: its exit status (grep's), its messages, and the stop of last resort."""

import atexit
import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from fuzzylp.errors import FuzzyLPError, LimitError
from fuzzylp.limits import Limits
from fuzzylp.output.controls import printable

FOUND = 0
NOTHING_FOUND = 1
FAILED = 2
INTERRUPTED = 130

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.5
_owns_process = False
# A line that is being redrawn on the terminal, and must be wiped before any message.
_transient_lock = threading.RLock()
_transient_shown = False
_WIPE_LINE = "\r\x1b[K"


def report(problem: object, kind: str = "error") -> None:
    """Tell the user of an error, a warning or a hint, on standard error."""
    with suppress(OSError):
        sys.stdout.flush()
    with _transient_lock:
        show_transient("")
        for each in problem.problems if isinstance(problem, FuzzyLPError) else [problem]:
            print(printable(f"{kind}: {each}"), file=sys.stderr)


def show_transient(line: str) -> None:
    """Show a line on standard error, a terminal, in place of the last one."""
    global _transient_shown
    with _transient_lock, suppress(OSError):
        if line or _transient_shown:
            _transient_shown = bool(line)
            sys.stderr.write(_WIPE_LINE + line)
            sys.stderr.flush()


def own_process() -> None:
    """The process exists only for the command: tune it, and let the watchdog end it."""
    global _owns_process
    _owns_process = True
    # A run is short and makes few cycles, but millions of objects that the collector would scan.
    gc.set_threshold(200_000, 50, 50)
    # Prolog's thread needs the interpreter briefly and often, and should not wait long for it.
    sys.setswitchinterval(0.0005)


def leave(status: int) -> NoReturn:
    """Exit without tearing down Prolog and the documents, which only takes time."""
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)


@contextmanager
def watchdog(limits: Limits) -> Iterator[None]:
    """End the process if a limit or Ctrl-C goes unheeded, as it does inside a long C call."""
    if not _owns_process or sys.platform == "win32":
        yield
        return
    signals, wakeup = os.pipe()
    os.set_blocking(signals, False)
    os.set_blocking(wakeup, False)
    previous = signal.set_wakeup_fd(wakeup)
    finished = threading.Event()
    threading.Thread(target=_watch, args=(limits, signals, finished), daemon=True).start()
    try:
        yield
    finally:
        finished.set()
        signal.set_wakeup_fd(previous)


def _watch(limits: Limits, signals: int, finished: threading.Event) -> None:
    while not finished.wait(_POLL_SECONDS):
        with suppress(BlockingIOError):
            if signal.SIGINT in os.read(signals, 64) and not finished.wait(_GRACE_SECONDS):
                _abandon(INTERRUPTED)
        try:
            limits.check()
        except LimitError as error:
            if not finished.wait(_GRACE_SECONDS):
                _abandon(FAILED, f"error: {error}\n")


def _abandon(status: int, message: str = "") -> NoReturn:
    """Exit without a lock or a buffer, which the stuck thread may hold."""
    with suppress(OSError):
        os.write(2, (_WIPE_LINE * _transient_shown + message).encode())
    os._exit(status)
