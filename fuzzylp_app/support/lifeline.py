"""Having the system end a child process with its parent, whatever the child is doing."""

import os
import signal
import sys


def attach(line: int, child: int) -> None:
    """Kill the child, which holds this reading end of a pipe, when the writing end closes.

    Only Linux can. Nothing may be written to the pipe.
    """
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(line, fcntl.F_SETOWN, child)
        fcntl.fcntl(line, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(line, fcntl.F_SETFL, os.O_ASYNC)
