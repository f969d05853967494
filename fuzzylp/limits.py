"""Limits on the size of what users write, and on the time and memory of a run."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path

from fuzzylp.errors import InputError, MemoryLimitError, TimeLimitError

MAX_QUERY_BYTES = 64 * 1024
MAX_NESTING = 200

SYSTEM_MEMORY_RAN_OUT = "the system's memory ran out (see ulimit -v, or the container's limit)"


@dataclass(frozen=True)
class Limits:
    """`deadline` is on the monotonic clock; `max_memory` bounds the whole process, in bytes."""

    timeout: float | None = None
    deadline: float | None = None
    max_memory: int | None = None
    # Why the work in hand needs much memory. The last one ends the memory limit's message.
    reasons: list[str] = field(default_factory=list)
    is_wanted: Callable[[], bool] | None = None

    def check(self, process: int | None = None) -> None:
        """Raise if a limit has been passed, by this process or by the one with that id."""
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise TimeLimitError(f"stopped at the time limit of {self.timeout:g} s (--timeout)")
        if self.is_wanted is not None and not self.is_wanted():
            raise TimeLimitError("stopped, because nobody waits for the answer any more")
        if self.max_memory is not None and resident_memory(process) > self.max_memory:
            raise self.memory_error()

    def within(self, other: "Limits") -> "Limits":
        """The tighter of each limit."""
        limits = self
        if other.deadline is not None and (self.deadline is None or other.deadline < self.deadline):
            limits = replace(limits, timeout=other.timeout, deadline=other.deadline)
        if other.max_memory is not None and other.max_memory < (self.max_memory or math.inf):
            limits = replace(limits, max_memory=other.max_memory)
        return limits

    def memory_error(self) -> MemoryLimitError:
        size = format_size(self.max_memory or 0)
        message = f"stopped at the memory limit of {size} (--max-memory)"
        return MemoryLimitError(": ".join([message, *self.reasons[-1:]]))


_current: ContextVar[Limits | None] = ContextVar("limits", default=None)


def current_limits() -> Limits:
    return _current.get() or Limits()


def limited(
    timeout: float | None = None, max_memory: int | None = None
) -> AbstractContextManager[Limits]:
    """Limit the work started in this block, lazy results included. The tighter limit wins."""
    if timeout is not None and not timeout > 0:
        raise InputError(f"a timeout must be a positive number of seconds, not {timeout}")
    deadline = None if timeout is None else time.monotonic() + timeout
    return limited_as(Limits(timeout, deadline, max_memory))


@contextmanager
def limited_as(other: Limits) -> Iterator[Limits]:
    limits = current_limits().within(other)
    token = _current.set(limits)
    try:
        yield limits
    finally:
        _current.reset(token)


@contextmanager
def while_wanted(is_wanted: Callable[[], bool]) -> Iterator[None]:
    """Stop the work in this block as soon as `is_wanted` says no, where Ctrl-C cannot reach it."""
    token = _current.set(replace(current_limits(), is_wanted=is_wanted))
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def memory_reason(reason: str) -> Iterator[None]:
    """Add a reason to the message, if this block passes the memory limit."""
    reasons = current_limits().reasons
    reasons.append(reason)
    try:
        yield
    finally:
        reasons.remove(reason)


def resident_memory(process: int | None = None) -> int:
    """The bytes that a process, by default this one, holds in RAM; 0 if the system does not say."""
    if sys.platform == "linux":
        pages = Path(f"/proc/{process or 'self'}/statm").read_bytes().split()[1]
        return int(pages) * os.sysconf("SC_PAGE_SIZE")
    if sys.platform == "darwin":
        import ctypes

        # `struct proc_taskinfo` has 96 bytes, and starts with the virtual and the resident size.
        task_info, proc_pidtaskinfo = (ctypes.c_uint64 * 12)(), 4
        ctypes.CDLL(None).proc_pidinfo(
            process or os.getpid(), proc_pidtaskinfo, ctypes.c_uint64(0), task_info, 96
        )
        return int(task_info[1])
    return 0


def system_can_give(size: int) -> bool:
    """Whether so many more bytes can be had. The trial touches none of them."""
    try:
        bytes(size)
    except (MemoryError, OverflowError):
        return False
    return True


def format_size(size: int) -> str:
    return f"{size / 2**30:.3g} GB" if size >= 2**30 else f"{size / 2**20:.4g} MB"


_DEEP_RECURSION = 100_000
_recursion_lock = threading.Lock()
_usual_recursion_limits: list[int] = []


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Room to walk the deepest tree that fits in a query, such as thousands of `or`s."""
    with _recursion_lock:
        _usual_recursion_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_DEEP_RECURSION, sys.getrecursionlimit()))
    try:
        yield
    finally:
        with _recursion_lock:
            sys.setrecursionlimit(_usual_recursion_limits.pop())
