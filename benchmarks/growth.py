"""How the time of whole runs grows, from a sample to ten times its size."""

import io
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from benchmarks.documents import SAMPLES, write_repeated
from benchmarks.timing import best_times, print_table
from xpath_frontend import Document
from xpath_frontend.answers.ranked import Ranked
from xpath_frontend.answers.writers import write_answers

SIZES = (1, 5, 10)
ROUNDS = 3

Query = Callable[[Document], Sequence[Ranked]]
Enlarge = Callable[[Path, int], bytes]


def samples_folder() -> Path:
    return Path(sys.argv[1]) if len(sys.argv) > 1 else SAMPLES


def repeated(sample: Path, times: int) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        return write_repeated(sample, times, Path(folder, sample.name)).read_bytes()


def print_growth(
    queries: Mapping[str, Mapping[str, Query]], samples: Path, enlarge: Enlarge = repeated
) -> None:
    """`queries` has, for each sample's file name, the queries by their labels."""
    header = ["Document", "Query", "Answers", "CPU ms", *(f"Time at {n}×" for n in SIZES[1:])]
    print_table(header, _rows(queries, samples, enlarge))


def _rows(
    queries: Mapping[str, Mapping[str, Query]], samples: Path, enlarge: Enlarge
) -> Iterator[list[object]]:
    for name, labelled in queries.items():
        contents = {size: enlarge(samples / name, size) for size in SIZES}
        for label, query in labelled.items():
            runs = {size: partial(_answer, content, query) for size, content in contents.items()}
            if not (count := runs[1]()):
                sys.exit(f"{label} has no answers in {name}")
            seconds = best_times(runs, ROUNDS, time.process_time)
            ratios = [seconds[size] / seconds[1] for size in SIZES[1:]]
            yield [name, label, count, round(seconds[1] * 1000), *ratios]


def _answer(content: bytes, query: Query) -> int:
    """Parse, index, query and write, and count the answers."""
    hits = query(Document.from_string(content))
    write_answers(hits, "jsonl", io.StringIO())
    return len(hits)
