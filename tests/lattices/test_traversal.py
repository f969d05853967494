"""The paper's rules over TV trees give the degrees of `fuzzylp xpath`."""

import pytest
from lxml import etree

from fuzzylp import Program
from fuzzylp.syntax.printer import print_term
from fuzzylp.terms import struct
from xpath_frontend import Document

POOL = "tree(exist([services, pool]), nil, nil)"
CHEAP = "tree(op(<, [price, text], 150), nil, nil)"
CENTRAL = "tree(op(=, [factors(0.5, 0.9), relativePath, close_to, text], 'Gran Via'), nil, nil)"
SUNNY = "tree(op(=, [factors(0.8, 0.7), relativePath, close_to, text], 'Sol'), nil, nil)"
CENTRAL_QUERY = "([DEEP=0.5;DOWN=0.9]//close_to/text() = 'Gran Via')"
SUNNY_QUERY = "([DEEP=0.8;DOWN=0.7]//close_to/text() = 'Sol')"
OLD = "tree(op(<, [attr(year)], 2000), nil, nil)"
LOW = "tree(op(<, [attr(price)], 26), nil, nil)"


def hotels(condition, tree):
    return "hotels", f"//hotel[{condition}]/@name", f"[relativePath, hotel, {tree}, attr(name)]"


QUERIES = [
    hotels(CENTRAL_QUERY, CENTRAL),
    hotels("services/pool avg price/text() < 150", f"tree(avg, {POOL}, {CHEAP})"),
    hotels(f"{SUNNY_QUERY} avg{{1,2}} price/text() < 150", f"tree(avg(1, 2), {SUNNY}, {CHEAP})"),
    *(
        hotels(f"{CENTRAL_QUERY} {name} {SUNNY_QUERY}", f"tree('{name}', {CENTRAL}, {SUNNY})")
        for name in ("and", "and+", "and-", "or", "or+", "or-")
    ),
    (
        "hotels",
        "[DEEP=0.5;DOWN=0.9]//close_to/text()",
        "[factors(0.5, 0.9), relativePath, close_to, text]",
    ),
    (
        "hotels",
        "/hotels[DOWN=0.7]/hotel[services/pool]/@name",
        f"[hotels, factors(1, 0.7), hotel, {POOL}, attr(name)]",
    ),
    ("bib", "[DEEP=0.9;DOWN=0.8]//title/text()", "[factors(0.9, 0.8), relativePath, title, text]"),
    (
        "bib",
        "[DEEP=0.9;DOWN=0.8]//book[@year<2000 avg @price<26]/title/text()",
        f"[factors(0.9, 0.8), relativePath, book, tree(avg, {OLD}, {LOW}), title, text]",
    ),
]


def value(text):
    text = " ".join(text.split())
    return (float(text) if "." in text else int(text)) if text[0].isdigit() else text


def term_of(element):
    attributes = [struct("=", name, value(text)) for name, text in element.attrib.items()]
    text = [value(element.text)] if (element.text or "").strip() else []
    return struct("element", element.tag, attributes, [*text, *map(term_of, element)])


def document_of(path):
    return struct("element", "root", [], [term_of(etree.parse(path).getroot())])


@pytest.fixture(scope="module")
def program(root):
    bib = print_term(document_of(root / "examples" / "bib.xml"))
    return Program(
        f"{(root / 'examples' / 'traversal.fpl').read_text()}document(bib, {bib}).", "tv"
    )


def test_the_example_holds_the_hotels_document(program, root):
    [answer] = program.query("document(hotels, Root)")
    assert answer.bindings["Root"] == document_of(root / "examples" / "hotels.xml")


@pytest.mark.parametrize(("name", "query", "path"), QUERIES)
def test_the_rules_agree_with_xpath(program, root, name, query, path):
    hits = Document.from_file(root / "examples" / f"{name}.xml").xpath(query)
    answers = program.query(f"selected({name}, {path}, Node)")
    found = sorted((each.bindings["Node"], round(each.degree.args[0], 9)) for each in answers)
    assert found == sorted((hit.text, round(hit.rsv, 9)) for hit in hits)
    assert found
