"""The documents that benchmarks run on, at any size."""

import random
from collections.abc import Iterator
from copy import deepcopy
from pathlib import Path

from lxml import etree

# dblp-sample.xml (with dblp.dtd) and xmark-auction.xml; docs/performance.md names their sources.
SAMPLES = Path(__file__).parent.parent.parent / "shared" / "data" / "docs"
DBLP = "dblp-sample.xml"
XMARK = "xmark-auction.xml"

_DEEPEST_CITATION = 8


def write_books(path: Path, count: int, seed: int = 1) -> Path:
    """A bibliography like the fuzzy XPath paper's: books, some with publications of their own."""
    with path.open("w", encoding="utf-8") as out:
        out.write("<bib>\n")
        out.writelines(_books(count, random.Random(seed)))
        out.write("</bib>\n")
    return path


def _books(count: int, chance: random.Random) -> Iterator[str]:
    # For each open <publications>, how many more books it is to get.
    room: list[int] = []
    for number in range(count):
        year, cents = chance.randint(1990, 2012), chance.randint(1000, 5000)
        yield f'<book year="{year}" price="{cents / 100}"><title>Title number {number}</title>'
        yield f"<author>Author {chance.randrange(5000)}</author>"
        if room:
            room[-1] -= 1
        if len(room) < _DEEPEST_CITATION and chance.random() < 0.45:
            room.append(chance.randint(1, 3))
            yield "<publications>"
            continue
        yield "</book>\n"
        while room and not room[-1]:
            room.pop()
            yield "</publications></book>\n"
    yield "</publications></book>\n" * len(room)


def write_repeated(sample: Path, times: int, path: Path) -> Path:
    """A sample with its records repeated in place, and its entities written out."""
    parser = etree.XMLParser(load_dtd=True, resolve_entities=True, no_network=True)
    root = etree.parse(sample, parser).getroot()
    # XMark keeps its records in sections, and its items in regions.
    holders = [root] if root.tag != "site" else [*root.find("regions"), *root[1:]]  # type: ignore[misc]
    for holder in holders:
        records = list(holder)
        holder.extend(deepcopy(record) for _ in range(times - 1) for record in records)
    path.write_bytes(etree.tostring(root, encoding="utf-8"))
    return path
