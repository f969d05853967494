"""How a blind query's time grows with its document: python -m benchmarks.blind [SAMPLES]."""

from functools import partial

from benchmarks.documents import DBLP, XMARK
from benchmarks.growth import Query, print_growth, samples_folder
from xpath_frontend import Document

CHAPTER = "<incollection><author/><author/><title>data</title></incollection>"
ITEM = "<item><description><keyword/></description><mail><date/></mail></item>"
SALE = "<closed_auction><buyer><education>College</education></buyer></closed_auction>"


def query(pattern: str, **settings: object) -> Query:
    return partial(Document.match, pattern=pattern, **settings)  # type: ignore[arg-type]


QUERIES = {
    DBLP: {
        "Chapters, isomorphism": query(CHAPTER, matching="isomorphism"),
        "One chapter under the root, by size": query(f"<dblp>{CHAPTER}</dblp>", structure="size"),
    },
    XMARK: {
        "Items, simulation": query(ITEM, matching="simulation"),
        "One item under the root, auto weights": query(f"<site>{ITEM}</site>", weights="auto"),
        "Sales by their buyer, links": query(SALE, links=True),
        "Items, similar names": query(ITEM.upper(), similar_names=True),
    },
}

if __name__ == "__main__":
    print_growth(QUERIES, samples_folder())
