"""Paired timing: contenders take turns, so a busy machine slows them alike."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

FUZZYLP = str(Path(sys.executable).with_name("fuzzylp"))

# Containers often set these, and each slows some contenders more than others.
_ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if name not in ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
}

Name = TypeVar("Name")


def best_times(
    contenders: Mapping[Name, Callable[[], object]],
    rounds: int = 3,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[Name, float]:
    """Each contender's least time in seconds, since noise only ever adds."""
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, work in contenders.items():
            start = clock()
            work()
            best[name] = min(best[name], clock() - start)
    return best


def children_time() -> float:
    """A clock of the processor time, user and system, of the processes that have been run."""
    times = os.times()
    return times.children_user + times.children_system


def run_process(command: Sequence[str | Path], output: Path | None = None) -> None:
    with (output or Path(os.devnull)).open("wb") as out:
        finished = subprocess.run(command, stdout=out, env=_ENVIRONMENT)
    if finished.returncode not in (0, 1):
        finished.check_returncode()


def peak_memory(command: Sequence[str | Path]) -> int:
    """In bytes. A child's peak starts at its parent's size, so a small process goes between."""
    between = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output([sys.executable, "-c", between, *command], env=_ENVIRONMENT)
    return int(peak) * (1 if sys.platform == "darwin" else 1024)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, a row at a time, with floats to three digits."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()
