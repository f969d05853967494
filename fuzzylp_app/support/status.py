"""How a command ends: its exit status (grep's) and its messages."""

import atexit
import errno
import gc
import os
import sys
import threading
from contextlib import suppress
from typing import NoReturn

from fuzzylp.errors import FuzzyLPError, PrologUnavailableError
from fuzzylp.limits import SYSTEM_MEMORY_RAN_OUT, system_can_give
from fuzzylp.output.controls import printable

FOUND = 0
NOTHING_FOUND = 1
FAILED = 2
INTERRUPTED = 130

# More than a library, or the stack of a thread, asks for at once.
_AMPLE_MEMORY = 128 * 2**20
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


def warn(problem: object) -> None:
    report(problem, "warning")


def report_failure(error: Exception) -> None:
    """Tell the user why a command stopped."""
    if _is_for_want_of_memory(error):
        error.__traceback__ = None  # Its frames hold the memory that writing needs.
        report(SYSTEM_MEMORY_RAN_OUT)
    elif isinstance(error, FuzzyLPError):
        report(error)
    elif isinstance(error, OSError):
        report(f"{error.filename}: " * bool(error.filename) + str(error.strerror or error))
    elif os.environ.get("FUZZYLP_TRACEBACK"):
        raise error
    else:
        report(f"internal error: {error!r} (FUZZYLP_TRACEBACK=1 shows where)")


def _is_for_want_of_memory(error: Exception) -> bool:
    """Libraries that cannot load, start a thread or allocate each fail in a way of their own."""
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    if isinstance(error, FuzzyLPError) and not isinstance(error, PrologUnavailableError):
        return False
    return isinstance(error, MemoryError) or not system_can_give(_AMPLE_MEMORY)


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


def owns_process() -> bool:
    return _owns_process


def leave(status: int) -> NoReturn:
    """Exit without tearing down Prolog and the documents, which only takes time."""
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(status)


def abandon(status: int, message: str) -> NoReturn:
    """Exit without a lock or a buffer, which a stuck thread may hold."""
    with suppress(OSError):
        # Another process may have drawn the line, so it is wiped wherever there could be one.
        wipe = _WIPE_LINE if os.isatty(2) and os.environ.get("TERM") != "dumb" else ""
        os.write(2, (wipe + message).encode())
    os._exit(status)
