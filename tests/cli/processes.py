"""Running `fuzzylp` as a process of its own, in a session of its own."""

import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

FUZZYLP = [sys.executable, "-m", "fuzzylp_app"]
PATIENCE = 30

# On `flat_document(3000)` this takes far longer than any test waits.
ENDLESS_QUERY = "//a[count(following::a[count(preceding::a[position() > @n]) < 0]) + @n < 0]"


def flat_document(size):
    return "<r>" + "".join(f'<a n="{number}"/>' for number in range(size)) + "</r>"


@contextmanager
def started(*arguments, command=FUZZYLP, **options):
    """A process that leads its own group, all of which is killed when the block ends."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    line = [*command, *map(str, arguments)]
    with subprocess.Popen(line, start_new_session=True, **pipes | options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def finished(*arguments, **options):
    with started(*arguments, **options) as process:
        out, err = process.communicate(timeout=PATIENCE)
    return process.returncode, out.decode(), err.decode()


def wait_until(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return found


def _status_fields(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def group_of(leader):
    """The ids of the living processes in a group."""
    members = []
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            state, _, group, *_ = _status_fields(folder.name)
            if int(group) == leader.pid and state != "Z":
                members.append(int(folder.name))
    return members


def cpu_seconds(pid):
    user, system = _status_fields(pid)[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def runs_prolog(pid):
    with suppress(OSError):
        return "libswipl" in Path(f"/proc/{pid}/maps").read_text()
    return False


def wait_until_busy(pid):
    """Until the process has started Prolog and then worked for a while."""
    wait_until(lambda: runs_prolog(pid))
    before = cpu_seconds(pid)
    wait_until(lambda: cpu_seconds(pid) > before + 0.5)


def interrupt(process):
    """Press Ctrl-C. It must take effect within a second, and quietly."""
    os.killpg(process.pid, signal.SIGINT)
    ending = process.wait(timeout=1), process.stderr and process.stderr.read()
    assert ending in ((130, b""), (130, None)), ending


class Terminal:
    """A pseudo-terminal. `line` is the end to give to a process."""

    def __init__(self):
        self._screen, self.line = os.openpty()
        self._shown = b""

    def shown(self):
        while select.select([self._screen], [], [], 0.02)[0]:
            self._shown += os.read(self._screen, 65536)
        return self._shown.decode(errors="replace")

    def type(self, keys):
        os.write(self._screen, keys.encode())

    def close(self):
        os.close(self._screen)
        os.close(self.line)
