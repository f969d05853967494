"""Ranked XPath against its peers, and how it grows."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.contests import CONTESTS, Command, books_contest, race
from benchmarks.documents import write_books, write_repeated
from benchmarks.timing import FUZZYLP, best_times, peak_memory, print_table, run_process
from fuzzylp.support.resources import resource
from xpath_frontend import Document

BOOKS = 100_000
SIZES = (1_000, 10_000, 100_000, 1_000_000)
SAMPLE_BYTES = 12 * 2**20
PEERS = ("lxml", "Saxon", "BaseX")


def against_peers(scratch: Path, samples: Path, rounds: int) -> None:
    """Whole processes; each ratio is fuzzylp's time over the peer's."""
    books = write_books(scratch / "books.xml", BOOKS)
    entries = [(f"Books, FILTER={least}", books_contest(least), books) for least in (0.1, 0.5, 0.9)]
    for contest in CONTESTS if samples.is_dir() else ():
        sample, file = samples / contest.sample, scratch / contest.sample
        if not file.exists():
            write_repeated(sample, SAMPLE_BYTES // sample.stat().st_size + 1, file)
        entries.append((contest.name, contest, file))

    def rows() -> Iterator[list[object]]:
        for name, contest, file in entries:
            times = race(contest.commands(file), scratch, rounds)
            ratios = [
                times["fuzzylp"] / times[peer] if peer in times else "absent" for peer in PEERS
            ]
            yield [name, file.stat().st_size / 2**20, times["fuzzylp"], *ratios]

    print_table(["Query", "MB", "fuzzylp, s", *(f"× {peer}" for peer in PEERS)], rows())


def growth(scratch: Path, rounds: int, plot: Path | None) -> None:
    """The sizes take turns too, for a machine's speed can drift between one and the next."""
    runs: dict[tuple[int, str], Callable[[], object]] = {}
    for size in SIZES:
        commands = books_contest(0.1).commands(write_books(scratch / f"{size}.xml", size))
        commands = {name: commands[name] for name in ("fuzzylp", "lxml")}
        if size <= BOOKS:
            race(commands, scratch, rounds=0)
        runs |= {(size, name): partial(run_process, run) for name, run in commands.items()}
    times: dict[int, dict[str, float]] = {size: {} for size in SIZES}
    for (size, name), seconds in best_times(runs, rounds).items():
        times[size][name] = seconds
    print_table(
        ["Books", "fuzzylp, s", "× a tenth of the books", "× lxml"],
        (
            [
                f"{size:,}",
                ours := taken["fuzzylp"],
                ours / times[size // 10]["fuzzylp"] if size // 10 in times else "",
                ours / taken["lxml"],
            ]
            for size, taken in times.items()
        ),
    )
    if plot is not None:
        _draw(times, plot)


def _draw(times: dict[int, dict[str, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for name in times[BOOKS]:
        seconds = [taken[name] for taken in times.values()]
        axes.loglog(list(times), seconds, "o-", label=name, linewidth=3 if name == "fuzzylp" else 1)
    axes.set(xlabel="books", ylabel="seconds, whole process", title="The books query")
    axes.grid(which="both", alpha=0.2)
    axes.legend()
    figure.savefig(path, dpi=110)


def pruning(scratch: Path, rounds: int) -> None:
    """The paper's sweep of DEEP and FILTER, with the document loaded."""
    document = Document.from_file(write_books(scratch / "books.xml", BOOKS))
    query = books_contest(0).fuzzy.partition("]")[2]
    filters = (0.1, 0.3, 0.5, 0.7, 0.9)
    document.xpath(query)

    def rows() -> Iterator[list[object]]:
        for deep in (1, 0.9, 0.5):
            runs = {r: partial(document.xpath, f"[FILTER={r};DEEP={deep}]{query}") for r in filters}
            times = best_times(runs, rounds)
            yield [deep, times[0.1], *(times[0.1] / times[least] for least in filters[1:])]

    print_table(
        ["DEEP", "FILTER=0.1, s", *(f"× faster at {least}" for least in filters[1:])], rows()
    )


def start_up(rounds: int) -> None:
    hotels = resource("fuzzylp_app.examples", "hotels.xml")
    commands: dict[str, Command] = {
        "fuzzylp": [FUZZYLP, "xpath", "//hotel[services/pool avg services/metro]/@name", hotels],
        "imports": [sys.executable, "-c", "import lxml.etree, lark, click"],
    }
    times = best_times(
        {name: partial(run_process, run) for name, run in commands.items()}, 5 * rounds
    )
    row = [times["fuzzylp"], times["imports"], times["fuzzylp"] / times["imports"]]
    print_table(["Query on hotels.xml, s", "Importing lxml, lark and click, s", "Ratio"], [row])


def larger_than_memory(scratch: Path, gigabytes: float) -> None:
    """With DEEP, no answer has degree 1, so every record has to be looked at."""
    books_per_gigabyte = 2**30 * BOOKS // write_books(scratch / "books.xml", BOOKS).stat().st_size
    file = write_books(scratch / "huge.xml", int(gigabytes * books_per_gigabyte))
    query = "[DEEP=0.9]" + books_contest(0).fuzzy.partition("]")[2]
    peaks = []
    run: Command = [FUZZYLP, "xpath", query, file, "--top", "100"]
    [seconds] = best_times({"": lambda: peaks.append(peak_memory(run))}, 1).values()
    print_table(
        ["MB", "--top 100, s", "Peak memory, MB"],
        [[file.stat().st_size >> 20, seconds, peaks[0] >> 20]],
    )
    file.unlink()
