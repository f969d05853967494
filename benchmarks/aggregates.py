"""An average for each item over a file of ratings, against the time that loading it takes."""

import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import fmean

from benchmarks.timing import best_times, print_table
from fuzzylp import Program

RULES = """
item(Item) <- rating(_, Item, _).
average(Item, Mean) <- item(Item) & aggregate_all(mean(Stars), rating(_, Item, Stars), Mean).
"""


def write_ratings(path: Path, count: int, items: int) -> dict[str, float]:
    """Returns each item's average."""
    chance = random.Random(1)
    stars: dict[str, list[int]] = {}
    with path.open("w") as out:
        out.write("user,item,stars\n")
        for _ in range(count):
            item, given = f"i{chance.randrange(items)}", chance.randint(1, 5)
            stars.setdefault(item, []).append(given)
            out.write(f"u{chance.randrange(1000)},{item},{given}\n")
    return {item: fmean(given) for item, given in stars.items()}


def averages(program: Program) -> dict[str, float]:
    answers = program.query("average(Item, Mean)", best=True)
    return {answer.bindings["Item"]: answer.bindings["Mean"] for answer in answers}


def against_loading(
    scratch: Path, rounds: int, count: int = 100_000
) -> Iterator[tuple[str, float, float, float, float]]:
    for items in (count // 1000, count // 50, count // 10):
        wanted = write_ratings(path := scratch / "ratings.csv", count, items)
        load = partial(Program, RULES, facts={"rating": path})
        average = partial(averages, load())
        assert average() == wanted
        work: dict[str, Callable[[], object]] = {"load": load, "average": average}
        clock = best_times(work, rounds)
        processor = best_times(work, rounds, time.process_time)
        ratios = [each["average"] / each["load"] for each in (clock, processor)]
        yield f"{items:,}", clock["load"], clock["average"], ratios[0], ratios[1]


def print_averages(scratch: Path, rounds: int) -> None:
    header = ("Items", "Loading, s", "Averaging, s", "× loading", "× loading, processor time")
    print_table(header, against_loading(scratch, rounds))
