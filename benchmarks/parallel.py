"""How much faster two jobs rank 200 files than one."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.documents import write_books
from benchmarks.timing import FUZZYLP, best_times, print_table, run_process

FILES = 200
# Each command's question, and the books in each file: enough that start-up does not dominate.
WORK = {
    "xpath": ("[DEEP=0.9; DOWN=0.9]//book[@year > 2000 avg @price < 30]/title", 4000),
    "search": ("author 1234", 2000),
    "match": ("<book><title/><author/><year/></book>", 500),
}
HEADER = ("Command", "Files", "MB", "One job, s", "Two jobs, s", "Times faster")


def rows(rounds: int) -> Iterator[tuple[object, ...]]:
    for name, (question, books) in WORK.items():
        yield name, FILES, *_measured(name, question, books, rounds)


def _measured(name: str, question: str, books: int, rounds: int) -> tuple[float, ...]:
    """Whole processes, each keeping the best 100, whose outputs must be the same."""
    with TemporaryDirectory() as folder:
        paths = [write_books(Path(folder, f"{seed:03}.xml"), books, seed) for seed in range(FILES)]
        outputs = {jobs: Path(folder, f"{jobs}.out") for jobs in (1, 2)}
        command = [FUZZYLP, name, question, folder, "--top", "100", "--jobs"]
        runs = {n: partial(run_process, [*command, str(n)], out) for n, out in outputs.items()}
        times = best_times(runs, rounds)
        if outputs[1].read_bytes() != outputs[2].read_bytes():
            raise SystemExit(f"{name} gives other answers with two jobs")
        megabytes = sum(path.stat().st_size for path in paths) / 1e6
    return megabytes, times[1], times[2], times[1] / times[2]


def print_speed_ups(rounds: int) -> None:
    print_table(HEADER, rows(rounds))
