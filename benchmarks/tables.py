"""Best paths over CSV files, against DuckDB. Whole processes, which write every answer as CSV."""

import csv
import random
import sys
from collections.abc import Iterator
from functools import partial
from math import isclose
from pathlib import Path

from benchmarks.rules import PROGRAMS
from benchmarks.timing import FUZZYLP, best_times, peak_memory, print_table, run_process

_DUCKDB = """
import sys, duckdb
query, file, start = sys.argv[1:]
duckdb.execute("SET enable_progress_bar = false")
duckdb.execute(f"COPY ({query}) TO '/dev/stdout' (FORMAT csv)", {"file": file, "start": start})
"""

Command = list[str | Path]
Row = tuple[str, str, float, float, int]


def write_graph(path: Path, edges: int) -> Path:
    """Five edges from each node, to random ones, weighted 0.50 to 0.99."""
    chance, nodes = random.Random(1), edges // 5
    with path.open("w") as out:
        out.write("from,to,degree\n")
        for edge in range(edges):
            out.write(f"n{edge // 5},n{chance.randrange(nodes)},{chance.randint(50, 99) / 100}\n")
    return path


def fuzzylp(program: str, graph: Path, start: str, *options: str) -> Command:
    goal = f"route({start or 'X'}, Y)"
    arguments = ["--facts", f"road={graph}", "-g", goal, "--best", "--format", "csv", *options]
    return [FUZZYLP, "run", PROGRAMS / f"{program}.fpl", *arguments]


def duckdb(graph: Path, start: str) -> Command:
    return [sys.executable, "-c", _DUCKDB, (PROGRAMS / "paths.sql").read_text(), graph, start]


def answers_of(command: Command, start: str, scratch: Path) -> dict[tuple[str, str], float]:
    run_process(command, output := scratch / "answers.csv")
    with output.open(newline="") as lines:
        rows = csv.DictReader(lines)
        return {(row.get("X", start), row["Y"]): float(row["degree"]) for row in rows}


def race(
    work: str, ours: Command, peer: str, theirs: Command, start: str, scratch: Path, rounds: int
) -> Row:
    found, wanted = (answers_of(each, start, scratch) for each in (ours, theirs))
    assert found and (len(found) == len(wanted) or "--top" in ours)
    assert all(isclose(degree, wanted[pair]) for pair, degree in found.items())
    seconds = best_times({0: partial(run_process, ours), 1: partial(run_process, theirs)}, rounds)
    return work, peer, seconds[0], seconds[0] / seconds[1], peak_memory(ours) // 2**20


def against_duckdb(scratch: Path, rounds: int, edges: int = 100_000) -> Iterator[Row]:
    for count, start in ((edges, "n0"), (edges // 40, ""), (edges * 10, "n0")):
        graph = write_graph(scratch / "graph.csv", count)
        work = f"{'From one node' if start else 'All pairs'}, {count:,} edges"
        ours, theirs = fuzzylp("routes", graph, start), duckdb(graph, start)
        yield race(work, ours, "DuckDB", theirs, start, scratch, rounds)


def against_left_recursion(scratch: Path, rounds: int, edges: int = 100_000) -> Iterator[Row]:
    graph = write_graph(scratch / "graph.csv", edges)
    left = fuzzylp("routes", graph, "n0")
    for work, ours in {
        "Right recursion": fuzzylp("routes_right", graph, "n0"),
        "Double recursion": fuzzylp("routes_double", graph, "n0"),
        "`--top 10`": fuzzylp("routes", graph, "n0", "--top", "10"),
    }.items():
        yield race(f"{work}, {edges:,} edges", ours, "Left recursion", left, "n0", scratch, rounds)


def print_comparisons(scratch: Path, rounds: int) -> None:
    rows = (
        row for part in (against_duckdb, against_left_recursion) for row in part(scratch, rounds)
    )
    print_table(("Work", "Peer", "fuzzylp, s", "× peer", "fuzzylp, MB"), rows)
