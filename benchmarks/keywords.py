"""What a keyword search's time depends on: python -m benchmarks.keywords [SAMPLES]."""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from lxml import etree

from benchmarks.documents import DBLP, XMARK
from benchmarks.growth import print_growth, repeated, samples_folder
from benchmarks.timing import best_times, print_table
from xpath_frontend import Document

QUERIES = {DBLP: "data analysis 2013", XMARK: '"united states" creditcard'}
PLANTED = "xyzzy plugh"
HITS = (10, 100, 1000)


def with_planted_words(content: bytes) -> Document:
    """A document in which `xyzzyN` and `plughN` both occur in N evenly spaced texts."""
    root = etree.fromstring(content)
    texts = [element for element in root.iter(etree.Element) if (element.text or "").strip()]
    for hits in HITS:
        for element in texts[:: len(texts) // hits][:hits]:
            element.text = f"{element.text} {planted(hits)}"
    return Document.from_lxml(root)


def planted(hits: int) -> str:
    return " ".join(f"{word}{hits}" for word in PLANTED.split())


def indexed_rows(samples: Path) -> Iterator[list[object]]:
    for name in QUERIES:
        documents = {size: with_planted_words(repeated(samples / name, size)) for size in (1, 10)}
        for hits in HITS:
            runs = {size: partial(each.search, planted(hits)) for size, each in documents.items()}
            # These first runs build the indexes.
            answers = [len(run()) for run in runs.values()]
            seconds = best_times(runs, 7, time.process_time)
            yield [name, hits, *answers, seconds[1] * 1000, seconds[10] * 1000]


def main() -> None:
    samples = samples_folder()
    queries = {
        name: {
            f"`{keywords}`{' --relevance' * relevance}": partial(
                Document.search, keywords=keywords, relevance=relevance
            )
            for relevance in (False, True)
        }
        for name, keywords in QUERIES.items()
    }
    print_growth(queries, samples)
    header = ["Indexed document", "Hits", "Answers", "Answers at 10×", "CPU ms", "CPU ms at 10×"]
    print_table(header, indexed_rows(samples))


if __name__ == "__main__":
    main()
