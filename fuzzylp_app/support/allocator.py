"""Tuning glibc's allocator for XML trees, in a process that exists only for one command."""

import sys

from fuzzylp_app.support import status
from fuzzylp_app.support.watchdog import system_limits_memory

_M_MXFAST = 1
_M_TOP_PAD = -2
_HEAP_OF_A_THREAD = 64 * 2**20


def suit_to_trees() -> None:
    import ctypes

    if not status.owns_process() or sys.platform != "linux":
        return
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        # Fast bins would scatter a batch's nodes, and then each walk over them waits on memory.
        set_option(_M_MXFAST, 0)
        # A thread's heap would grow by a system call for each page. The padding is never touched.
        if not system_limits_memory():
            set_option(_M_TOP_PAD, _HEAP_OF_A_THREAD)
