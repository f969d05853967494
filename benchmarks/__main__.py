"""The tables and the plot of docs/performance.md."""

import argparse
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import aggregates, alternatives, learning, overheads, parallel, rules, tables, xpath
from benchmarks.documents import SAMPLES

PARTS: dict[str, Callable[[argparse.Namespace, Path], None]] = {
    "peers": lambda given, scratch: xpath.against_peers(scratch, given.samples, given.rounds),
    "processor": lambda given, scratch: overheads.processor_time(scratch, given.rounds),
    "formats": lambda given, scratch: overheads.formats(scratch, given.rounds),
    "streaming": lambda given, scratch: overheads.streaming(scratch, given.rounds),
    "loaders": lambda given, scratch: overheads.loaders(scratch, given.rounds),
    "growth": lambda given, scratch: xpath.growth(scratch, given.rounds, given.plot),
    "pruning": lambda given, scratch: xpath.pruning(scratch, given.rounds),
    "start": lambda given, _: xpath.start_up(given.rounds),
    "memory": lambda given, scratch: xpath.larger_than_memory(scratch, given.gigabytes),
    "jobs": lambda given, _: parallel.print_speed_ups(min(given.rounds, 3)),
    "rules": lambda given, _: rules.print_comparisons(given.rounds),
    "tables": lambda given, scratch: tables.print_comparisons(scratch, given.rounds),
    "aggregates": lambda given, scratch: aggregates.print_averages(scratch, given.rounds),
    "learning": lambda given, scratch: learning.print_comparisons(scratch, given.rounds),
    "alternatives": lambda given, scratch: alternatives.print_alternatives(scratch, given.rounds),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parser.add_argument("--samples", type=Path, default=SAMPLES, help="the DBLP and XMark folder")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--gigabytes", type=float, default=1.0, help="the size of the huge file")
    parser.add_argument("--plot", type=Path, help="where to draw the growth")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"there is no part named {min(unknown)}")
    with TemporaryDirectory() as scratch:
        for name in given.parts or PARTS:
            PARTS[name](given, Path(scratch))


if __name__ == "__main__":
    main()
