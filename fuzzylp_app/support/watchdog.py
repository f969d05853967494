"""The stop of last resort, for a limit or a Ctrl-C that goes unheeded inside a long C call.

C code that holds Python's lock stops every thread, so under a limit the command runs in a child,
which its parent watches. A fork slows the start, so without a limit a thread does the watching.
"""

import os
import select
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from fuzzylp.errors import LimitError
from fuzzylp.limits import SYSTEM_MEMORY_RAN_OUT, Limits
from fuzzylp_app.support import lifeline, status

_POLL_SECONDS = 0.05
_GRACE_POLLS = 10
# The command's pipe of events carries the number of each signal that it gets, and then this.
_FINISHED = b"\0"

# An exit status and a message.
Ending = tuple[int, str]


@contextmanager
def watchdog(limits: Limits) -> Iterator[None]:
    """Enter it before Prolog or any thread has started, since it may fork."""
    if not status.owns_process() or sys.platform == "win32":
        yield
        return
    events, reporter = os.pipe()
    os.set_blocking(reporter, False)
    previous = signal.set_wakeup_fd(reporter)
    if limits.deadline or limits.max_memory or system_limits_memory():
        _continue_in_child(limits, events, reporter)
    else:
        threading.Thread(target=_watch_from_within, args=(limits, events), daemon=True).start()
    try:
        yield
    finally:
        signal.set_wakeup_fd(previous)
        os.write(reporter, _FINISHED)


def system_limits_memory() -> bool:
    """As `ulimit -v` and `-d` do. C libraries may crash at such a limit, without a word."""
    import resource

    kinds = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)


def _watch_from_within(limits: Limits, events: int) -> None:
    if ending := _overdue(limits, events, os.getpid()):
        status.abandon(*ending)


def _continue_in_child(limits: Limits, events: int, reporter: int) -> None:
    """Only the child returns."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt_once)
    line, held = os.pipe()
    if not (child := os.fork()):
        os.close(held)
        return
    signal.set_wakeup_fd(-1)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: _pass_on(received, child))
    lifeline.attach(line, child)
    os.close(reporter)
    if ending := _overdue(limits, events, child):
        os.kill(child, signal.SIGKILL)
        status.abandon(*ending)
    _end_as(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def _interrupt_once(number: int, _frame: object) -> NoReturn:
    """The child hears of one Ctrl-C twice: from the terminal, and from its parent."""
    signal.signal(number, lambda *_: None)
    raise KeyboardInterrupt


def _pass_on(number: int, child: int) -> None:
    with suppress(ProcessLookupError):
        os.kill(child, number)


def _overdue(limits: Limits, events: int, process: int) -> Ending | None:
    """Wait until the command ends, or has had its time to heed a limit or Ctrl-C."""
    ending: Ending | None = None
    grace = _GRACE_POLLS
    while grace:
        if select.select([events], [], [], _POLL_SECONDS)[0]:
            happened = os.read(events, 64)
            if not happened or _FINISHED in happened:
                return None
            if signal.SIGINT in happened:
                ending = status.INTERRUPTED, ""
        try:
            limits.check(process)
        except LimitError as error:
            ending = ending or (status.FAILED, f"error: {error}\n")
        grace -= ending is not None
    return ending


def _end_as(code: int) -> NoReturn:
    """End as the child did. A negative code is the signal that killed it."""
    if -code in (signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS) and system_limits_memory():
        cause = f"error: crashed, most likely because {SYSTEM_MEMORY_RAN_OUT}\n"
        status.abandon(status.FAILED, cause)
    if code < 0:
        with suppress(OSError):  # SIGKILL has no handler to reset.
            signal.signal(-code, signal.SIG_DFL)
        signal.raise_signal(-code)
    os._exit(code)
