"""`search --relevance` beside SQLite's FTS5: python -m benchmarks.relevance [SAMPLES].

FTS5 is told what the records are, and has a row for each; fuzzylp gets only the document.
"""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from functools import partial
from pathlib import Path
from statistics import fmean

from lxml import etree

from benchmarks.documents import DBLP
from benchmarks.growth import samples_folder
from benchmarks.needs import NEEDS, RECORDS, REGEX
from benchmarks.timing import print_table
from xpath_frontend import Document

Ranker = Callable[[str], Sequence[object]]


def fts5(records: list[etree._Element], joint: str) -> Ranker:
    """Porter's stems and BM25, over each record's texts and attribute values."""
    database = sqlite3.connect(":memory:")
    database.execute("create virtual table t using fts5(body, tokenize = 'porter unicode61')")
    texts = (" ".join(record.xpath(".//text() | .//@*")) for record in records)
    database.executemany("insert into t(rowid, body) values (?, ?)", enumerate(texts))

    def ranked(keywords: str) -> list[object]:
        query = f" {joint} ".join(f'"{word}"' for word in keywords.split())
        rows = database.execute("select rowid from t where t match ? order by bm25(t)", [query])
        return [records[number] for (number,) in rows]

    return ranked


def ours(document: Document, keywords: str, *, relevance: bool = True) -> list[object]:
    return [hit.node for hit in document.search(keywords, relevance=relevance)]


def in_files(records: list[etree._Element], size: int) -> Ranker:
    """The records dealt into documents of that size, whose answers are merged by degree."""
    originals: dict[object, object] = {}
    documents = []
    for start in range(0, len(records), size):
        top = etree.Element("file")
        top.extend(map(deepcopy, records[start : start + size]))
        originals |= dict(zip(top, records[start:], strict=False))
        documents.append(Document.from_lxml(top))

    def ranked(keywords: str) -> list[object]:
        hits = [hit for each in documents for hit in each.search(keywords, relevance=True)]
        return [originals.get(hit.node) for hit in sorted(hits, key=lambda hit: -hit.rsv)]

    return ranked


def precisions(ranking: Sequence[object], right: set[object]) -> tuple[float, float, float]:
    """The average precision, that of the first ten, and that of as many as there are right."""
    ranks = [rank for rank, answer in enumerate(ranking, 1) if answer in right]
    average = sum(found / rank for found, rank in enumerate(ranks, 1)) / len(right)
    at_ten, at_count = (sum(rank <= cut for rank in ranks) / cut for cut in (10, len(right)))
    return average, at_ten, at_count


def mistyped(keywords: str) -> str:
    """With the third and fourth letters of the longest word swapped."""
    word = max(keywords.split(), key=len)
    return keywords.replace(word, word[:2] + word[2:4][::-1] + word[4:])


def scores(samples: Path, name: str) -> Iterator[tuple[str, list[float]]]:
    """Each ranker's mean precisions, and its mean average precision with typos."""
    document = Document.from_file(samples / name)
    records = document.root.xpath(RECORDS[name])
    judged = {
        keywords: set(document.root.xpath(f"({RECORDS[name]})[{rule}]", namespaces=REGEX))
        for keywords, rule in NEEDS[name]
    }
    rankers: dict[str, Ranker] = {
        "`--relevance`": partial(ours, document),
        "FTS5, any word": fts5(records, "OR"),
        "FTS5, all words": fts5(records, "AND"),
        "The default order": partial(ours, document, relevance=False),
    }
    if name == DBLP:
        rankers |= {f"`--relevance`, files of {n}": in_files(records, n) for n in (100, 1)}
    for label, ranker in rankers.items():
        plain = [precisions(ranker(keywords), right) for keywords, right in judged.items()]
        typos = [precisions(ranker(mistyped(words)), right)[0] for words, right in judged.items()]
        yield label, [*map(fmean, zip(*plain, strict=True)), fmean(typos)]


if __name__ == "__main__":
    print_table(
        ["Document", "Ranking", "MAP", "P@10", "R-precision", "MAP with a typo"],
        (
            [name, label, *(f"{figure:.3f}" for figure in figures)]
            for name in NEEDS
            for label, figures in scores(samples_folder(), name)
        ),
    )
