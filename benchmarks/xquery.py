"""How a fuzzy XQuery's time grows with its document: python -m benchmarks.xquery [SAMPLES]."""

from functools import partial
from pathlib import Path

from lxml import etree

from benchmarks.documents import DBLP, XMARK
from benchmarks.growth import print_growth, repeated, samples_folder
from xpath_frontend import Document

QUERIES = {
    DBLP: {
        "selection": """
            for $p in doc()
            where $p/year = #fs(right, 2000, 2012)# and count($p/author) = #tri(1,3,6)# priority 0.5
            return $p/title""",
        "order by, constructor": """
            for $p in /dblp/*[author] where $p/year >= #tri(2000, 2005, 2010)#
            order by $p/year descending, $p/title
            return <paper year="{$p/year}">{$p/title, $p/author[1]}</paper>""",
        "join": """
            for $p in /dblp/*, $book in /dblp/*
            where $p/crossref = $book/@key and $book/year = #fs(right, 1990, 2012)#
            return <in book="{$book/title}">{$p/title}</in>""",
    },
    XMARK: {
        "selection": """
            for $p in /site/people/person
            where $p/profile/age = #fs(left, 20, 40)#
               or $p/profile/@income = #fs(right, 30000, 90000)# priority 0.8
            threshold 0.5 return $p/name""",
        "join": """
            for $p in //person, $a in //closed_auction
            where $a/buyer/@person = $p/@id and $a/price = #fs(right, 20, 200)#
            return <sale>{$p/name, $a/price}</sale>""",
        "nested join": """
            for $p in //person let $bids := //bidder[personref/@person = $p/@id]
            where count($bids) = #fs(right, 0, 5)#
            return <bidder name="{$p/name}">{
                for $b in $bids where $b/increase = #fs(right, 5, 30)# return $b/increase
            }</bidder>""",
    },
}
# What the joins compare: elements, each with its attribute, or None for its text.
JOINED_ON: dict[str, list[tuple[str, str | None]]] = {
    DBLP: [("*", "key"), ("*/crossref", None)],
    XMARK: [("people/person", "id"), (".//buyer", "person"), (".//personref", "person")],
}


def enlarged(sample: Path, times: int) -> bytes:
    """Each copy of the records gets keys of its own, or a join's result would itself be square."""
    root = etree.fromstring(repeated(sample, times))
    for path, attribute in JOINED_ON[sample.name]:
        elements = root.findall(path)
        for place, element in enumerate(elements):
            copy = place * times // len(elements)
            if attribute is None:
                element.text = f"{element.text}.{copy}"
            else:
                element.set(attribute, f"{element.get(attribute)}.{copy}")
    return etree.tostring(root)


def main() -> None:
    queries = {
        name: {label: partial(Document.xquery, query=query) for label, query in labelled.items()}
        for name, labelled in QUERIES.items()
    }
    print_growth(queries, samples_folder(), enlarged)


if __name__ == "__main__":
    main()
