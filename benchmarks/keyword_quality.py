"""The keyword paper's experiment: python -m benchmarks.keyword_quality [SAMPLES].

The samples are made fuzzy, and ten needs are each put as a structured query and as keywords. The
structured query's answers count as the right ones. A model wrote the needs and the structured
queries, then the keywords, and changed none of them after seeing an answer. The keywords with
field names came later, and name the fields of the structured query.
"""

import random
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from lxml import etree

from benchmarks.documents import DBLP, XMARK
from benchmarks.growth import repeated, samples_folder
from benchmarks.timing import print_table
from xpath_frontend import Document

SEEDS = (1, 2, 3)
THRESHOLD = 0.5
UNCERTAIN_ELEMENTS = 0.1
UNCERTAIN_VALUES = 0.1


class Need(NamedTuple):
    name: str
    structured: str
    keywords: str
    with_fields: str


def has(path: str, word: str) -> str:
    """A condition: some text at the path holds a word, whatever the case of its first letter."""
    return f"{path}//text()[contains(., '{word}') or contains(., '{word.capitalize()}')]"


NEEDS = {
    DBLP: [
        Need(
            "Works by Toru Ishida",
            "/dblp/*[author = 'Toru Ishida']",
            '"toru ishida"',
            'author:"toru ishida"',
        ),
        Need(
            "Works of 2013 on clustering",
            f"/dblp/*[{has('title', 'clustering')} and year = 2013]",
            "clustering 2013",
            "title:clustering year:2013",
        ),
        Need(
            "Works on data analysis",
            f"/dblp/*[{has('title', 'data')} and {has('title', 'analysis')}]",
            "data analysis",
            "title:data title:analysis",
        ),
        Need(
            "Works on user interfaces",
            f"/dblp/*[{has('title', 'user')} and {has('title', 'interface')}]",
            "user interfaces",
            "title:user title:interfaces",
        ),
        Need(
            "Springer's books of 2010",
            "/dblp/book[publisher = 'Springer' and year = 2010]",
            "book springer 2010",
            "book publisher:springer year:2010",
        ),
    ],
    XMARK: [
        Need(
            "People from college with a phone",
            "//person[profile/education = 'College' and phone]",
            "college phone",
            "education:college phone",
        ),
        Need(
            "People in the United States with a credit card",
            "//person[address/country = 'United States' and creditcard]",
            'person "united states" creditcard',
            'person country:"united states" creditcard',
        ),
        Need(
            "Items in the United States for cash",
            f"//item[location = 'United States' and {has('payment', 'cash')}]",
            'item "united states" cash',
            'item location:"united states" payment:cash',
        ),
        Need(
            "Featured open auctions with a reserve",
            f"//open_auction[{has('type', 'featured')} and reserve]",
            "open_auction featured reserve",
            "open_auction type:featured reserve",
        ),
        Need(
            "Closed Dutch auctions",
            f"//closed_auction[{has('type', 'dutch')}]",
            "closed_auction dutch",
            "closed_auction type:dutch",
        ),
    ],
}


def made_fuzzy(content: bytes, seed: int) -> Document:
    """Some elements get a possibility, and some values get a rival from a namesake."""
    chance, root = random.Random(seed), etree.fromstring(content)
    elements = list(root.iterdescendants(etree.Element))
    values: dict[object, list[str]] = {}
    for element in elements:
        if element.text and not len(element):
            values.setdefault(element.tag, []).append(element.text)

    def val(text: str | None = None) -> etree._Element:
        element = etree.Element("Val", Poss=str(chance.randint(30, 100) / 100))
        element.text = text
        return element

    for element in elements:
        if element.text and not len(element) and chance.random() < UNCERTAIN_VALUES:
            kind = chance.choice(["disjunctive", "conjunctive"])
            rivals = [val(element.text), val(chance.choice(values[element.tag]))]
            etree.SubElement(element, "Dist", type=kind).extend(rivals)
            element.text = None
        # A long list of records stays certain, or one draw would decide them all.
        if len(element) < 50 and chance.random() < UNCERTAIN_ELEMENTS:
            wrapper = val()
            element.addprevious(wrapper)
            wrapper.tail, element.tail = element.tail, None
            wrapper.append(element)
    return Document.from_lxml(root)


class Quality(NamedTuple):
    right: float
    precision: float
    recall: float
    precision_with_partial: float
    recall_with_partial: float
    precision_with_fields: float
    recall_with_fields: float


def quality(document: Document, need: Need) -> Quality:
    right = {hit.node for hit in document.xpath(need.structured, poss=True, threshold=THRESHOLD)}
    if not right:
        raise SystemExit(f"nothing meets the need: {need.name}")
    scores = []
    for keywords, complete in (
        (need.keywords, True),
        (need.keywords, False),
        (need.with_fields, True),
    ):
        hits = document.search(keywords, complete=complete, threshold=THRESHOLD)
        both = len(right.intersection(hit.node for hit in hits))
        scores += [both / len(hits) if hits else 0.0, both / len(right)]
    return Quality(len(right), *scores)


def averaged(qualities: list[Quality]) -> Quality:
    return Quality(*map(fmean, zip(*qualities, strict=True)))


def f_measure(precision: float, recall: float) -> float:
    return 2 * precision * recall / (precision + recall) if precision else 0.0


def row(label: str, keywords: str, scores: Quality) -> list[object]:
    complete, with_partial, with_fields = scores[1:3], scores[3:5], scores[5:]
    figures = [*complete, f_measure(*complete), f_measure(*with_partial), f_measure(*with_fields)]
    return [label, keywords, round(scores.right), *(f"{figure:.2f}" for figure in figures)]


def rows() -> Iterator[list[object]]:
    for name, needs in NEEDS.items():
        content = repeated(samples_folder() / name, 1)
        documents = [made_fuzzy(content, seed) for seed in SEEDS]
        scores = [averaged([quality(each, need) for each in documents]) for need in needs]
        for need, score in zip(needs, scores, strict=True):
            yield row(need.name, f"`{need.keywords}`", score)
        yield row(f"**{name}**", "", averaged(scores))


if __name__ == "__main__":
    header = ["Need", "Keywords", "Right answers", "Precision", "Recall", "F", "F with partial"]
    header.append("F with field names")
    print_table(header, rows())
