"""How much faster two jobs rank 200 files than one. Run `python -m benchmarks.parallel`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks.documents import write_books
from benchmarks.timing import FUZZYLP, best_times, print_table, run_process

QUESTIONS = {
    "xpath": "[DEEP=0.9; DOWN=0.9]//book[@year > 2000 avg @price < 30]/title",
    "search": "author 1234",
    "match": "<book><title/><author/><year/></book>",
}
HEADER = ("Command", "Files", "MB", "One job, s", "Two jobs, s", "Times faster")


def rows(files: int = 200, books: int = 4000, rounds: int = 3) -> Iterator[tuple[object, ...]]:
    """Whole processes, each keeping the best 100, whose outputs must be the same."""
    with TemporaryDirectory() as scratch:
        (folder := Path(scratch, "books")).mkdir()
        paths = [write_books(folder / f"{seed:04}.xml", books, seed) for seed in range(files)]
        size = sum(path.stat().st_size for path in paths) / 1e6
        outputs = {jobs: Path(scratch, f"{jobs}.out") for jobs in (1, 2)}
        for name, question in QUESTIONS.items():
            command = [FUZZYLP, name, question, str(folder), "--top", "100", "--jobs"]
            runs = {n: partial(run_process, [*command, str(n)], out) for n, out in outputs.items()}
            times = best_times(runs, rounds)
            if outputs[1].read_bytes() != outputs[2].read_bytes():
                raise click.ClickException(f"{name} gives other answers with two jobs")
            yield name, files, size, times[1], times[2], times[1] / times[2]


@click.command()
@click.option("--files", default=200, show_default=True)
@click.option("--books", default=4000, show_default=True, help="In each file.")
@click.option("--rounds", default=3, show_default=True)
def main(files: int, books: int, rounds: int) -> None:
    """Time xpath, search and match over a folder, with one job and with two."""
    print_table(HEADER, rows(files, books, rounds))


if __name__ == "__main__":
    main()
