"""What each part of an XML query's run costs, against the least that it could."""

import sys
import time
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from unittest.mock import patch

from lxml import etree

from benchmarks.contests import Command, books_contest, race
from benchmarks.documents import write_books
from benchmarks.timing import (
    FUZZYLP,
    best_times,
    children_time,
    peak_memory,
    print_table,
    run_process,
)
from benchmarks.xpath import BOOKS
from xpath_frontend.store import native
from xpath_frontend.store.projection import Projection
from xpath_frontend.store.view import View

STREAMED_BOOKS = 2_100_000
_COLUMNS = ["On the clock, s", "Ratio", "Processor time, s", "Ratio"]


def _compared(ours: Command, theirs: Command, rounds: int) -> list[float]:
    runs = {"ours": partial(run_process, ours), "theirs": partial(run_process, theirs)}
    cells = []
    for clock in (time.perf_counter, children_time):
        times: Mapping[str, float] = best_times(runs, rounds, clock)
        cells += [times["ours"], times["ours"] / times["theirs"]]
    return cells


def processor_time(scratch: Path, rounds: int) -> None:
    books = write_books(scratch / "books.xml", BOOKS)
    rows = []
    for least in (0.1, 0.5, 0.9):
        commands = books_contest(least).commands(books)
        race({name: commands[name] for name in ("fuzzylp", "lxml")}, scratch, rounds=0)
        rows.append([least, *_compared(commands["fuzzylp"], commands["lxml"], rounds)])
    print_table(["FILTER, against the lxml script", *_COLUMNS], rows)


def formats(scratch: Path, rounds: int) -> None:
    xml = books_contest(0.1).commands(write_books(scratch / "books.xml", BOOKS))["fuzzylp"]
    print_table(
        ["Format, against xml", *_COLUMNS],
        ([name, *_compared([*xml, "--format", name], xml, rounds)] for name in ("jsonl", "csv")),
    )


def streaming(scratch: Path, rounds: int) -> None:
    """With DEEP, no answer has degree 1, so every record has to be looked at."""
    file = write_books(scratch / "streamed.xml", STREAMED_BOOKS)
    query = "[DEEP=0.9]" + books_contest(0).fuzzy.partition("]")[2]
    ours: Command = [FUZZYLP, "xpath", query, file, "--top", "100"]
    bare: Command = [sys.executable, Path(__file__).with_name("peers") / "iterparse.py", file]
    row = [file.stat().st_size >> 20, *_compared(ours, bare, rounds), peak_memory(ours) >> 20]
    print_table(["MB, against iterparse", *_COLUMNS, "Peak memory, MB"], [row])
    file.unlink()


def loaders(scratch: Path, rounds: int) -> None:
    """Processor time, on a tree that is parsed already."""
    if reason := native.why_unavailable():
        raise SystemExit(f"the native loader is unusable: {reason}")
    top = etree.parse(write_books(scratch / "books.xml", BOOKS)).getroot()

    def load(projection: Projection, *, private: bool = False, reason: str | None = None) -> None:
        with patch.object(native, "why_unavailable", lambda: reason):
            View(top, "books", projection, private=private).call("system", "succ", 0)

    rows = []
    for name, projection in {
        "What the query needs": Projection(frozenset({"book", "title"}), attributes=True),
        "Everything": Projection(attributes=True, everything=True),
    }.items():
        runs = {
            "Python": partial(load, projection, reason="it is being compared"),
            "file": partial(load, projection, private=True),
            "Document": partial(load, projection),
        }
        python, *others = best_times(runs, rounds, time.process_time).values()
        rows.append([name, python, *(each / python for each in others)])
    print_table(["Loading", "In Python, s", "Native ÷ that", "The same for a Document"], rows)
