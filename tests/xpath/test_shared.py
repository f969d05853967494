"""The papers' results, jaxen's XPath 1.0 suite, and real documents."""

import re

import pytest
from lxml import etree

from fuzzylp import FuzzyLPError
from tests.xpath.oracle import assert_selects_as_lxml
from xpath_frontend import Document

BEYOND_XPATH_1 = re.compile(r"\b(evaluate|document|upper-case|lower-case|ends-with)\(")

REAL_DOCUMENTS = {
    "dblp-sample.xml": ("author", "//*[year > 2000 and not(ee)]/@key"),
    "jats-pone.0046493.xml": ("xref", "//sec[title]/p[1]/text()"),
    "maven-parent-pom.xml": ("version", "//*[local-name() = 'plugin'][last()]/*"),
    "much_ado.xml": ("LINE", "//SPEECH[SPEAKER = 'BEATRICE']/following-sibling::SPEECH[1]/SPEAKER"),
    "pr-xml-shift_jis.xml": ("p", "//head[contains(., '文書')]/.."),
    "pr-xml-utf-16.xml": ("p", "//head[contains(., '文書')]/.."),
    "pr-xml-utf-8.xml": ("p", "//head[contains(., '文書')]/.. | /*//comment()"),
    "tei-emilia-galotti.xml": ("speaker", "//*[@who = '#emilia']/*[1]"),
    "tei-revizor.xml": ("speaker", "//*[@xml:id][starts-with(normalize-space(), 'Х')]"),
    "xbrl-fb-20131231.xml": ("instant", "/*/*[@decimals < 0 and . > 1000000000]/@contextRef"),
    "xmark-auction.xml": ("keyword", "//person[@id = /site/*/*/buyer/@person]/name"),
}


@pytest.mark.cases("xpath.jsonl")
def test_case(case, check_case):
    check_case(case)


def test_every_real_document_is_asked(shared):
    assert {file.name for file in shared.glob("data/docs/*.xml")} == REAL_DOCUMENTS.keys()


@pytest.mark.parametrize("name", REAL_DOCUMENTS)
def test_a_real_document_agrees_with_lxml(name, shared, cli):
    file = shared / "data" / "docs" / name
    element, crisp = REAL_DOCUMENTS[name]
    document = Document.from_file(file)
    plain = etree.parse(file, etree.XMLParser(load_dtd=True, resolve_entities=True))
    assert document.xpath("string(/)")[0].value == plain.xpath("string(/*)")
    assert assert_selects_as_lxml(document, crisp, strict=True)
    assert assert_selects_as_lxml(document, f"//{element}", f"//*[local-name() = '{element}']")

    ranked = cli("xpath", f"[DEEP=0.9]//{element}[@* avg text()]", file, "--format", "jsonl")
    wanted = []
    for each in plain.iter(f"{{*}}{element}"):
        degree = (bool(each.attrib) + each.xpath("boolean(text()[normalize-space()])")) / 2
        wanted += [degree * 0.9 ** len(list(each.iterancestors()))] * bool(degree)
    assert [record["rsv"] for record in ranked.records] == pytest.approx(sorted(wanted)[::-1])


def jaxen_assertions(folder):
    suite = etree.parse(folder / "xml" / "test" / "tests.xml")
    for context in suite.iterfind("document/context"):
        document = Document.from_file(folder / context.getparent().get("url"))
        options = {
            "strict": True,
            "namespaces": {prefix: uri for prefix, uri in context.nsmap.items() if prefix},
            "variables": {
                etree.QName(name).localname: value for name, value in context.items() if "}" in name
            },
        }
        for assertion in context.iterchildren("test", "valueOf"):
            if not BEYOND_XPATH_1.search(assertion.get("select")):
                yield document, context.get("select"), assertion, options


def check_jaxen(document, start, assertion, options):
    select = assertion.get("select")
    if assertion.tag == "valueOf":
        [found] = document.xpath(f"string({select})", context=start, **options)
        assert found.value == (assertion.text or ""), select
    elif assertion.get("exception"):
        with pytest.raises(FuzzyLPError):
            document.xpath(select, context=start, **options)
    else:
        hits = document.xpath(select, context=start, **options)
        assert len(hits) == int(assertion.get("count", len(hits))), select
        for inner in assertion.iterchildren("valueOf"):
            for hit in hits if not BEYOND_XPATH_1.search(inner.get("select")) else ():
                check_jaxen(document, hit, inner, options)


def test_the_jaxen_suite(shared):
    checked = 0
    for document, context, assertion, options in jaxen_assertions(shared / "data" / "jaxen"):
        starts = document.xpath(context, **options)
        assert starts, context
        for start in starts:
            check_jaxen(document, start, assertion, options)
        claims = assertion.xpath("self::*[@count or @exception] | descendant-or-self::valueOf")
        checked += sum(not BEYOND_XPATH_1.search(claim.get("select")) for claim in claims)
    assert checked == 271
