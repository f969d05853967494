"""Elements with very many attributes or namespaces, and names as the document writes them."""

import pytest
from lxml import etree

from xpath_frontend import Document
from xpath_frontend.loading import sources
from xpath_frontend.loading.reader import XmlReader
from xpath_frontend.model import nodes


def wide(count, written='a{0}="v{0}"'):
    return f"<r><e {' '.join(map(written.format, range(count)))}/></r>"


def test_each_of_sixty_thousand_attributes_is_found_again_by_its_key():
    document = Document.from_string(wide(60_000))
    hits = document.xpath("(//@* | //e/@*)[substring(name(), 2) = substring(., 2)]")
    assert [(hit.name, hit.node) for hit in hits] == [(f"a{n}", f"v{n}") for n in range(60_000)]
    assert [hit.text for hit in document.xpath(".", context=hits[-1])] == ["v59999"]


def test_thousands_of_namespaces_are_not_taken_for_attributes():
    document = Document.from_string(wide(5000, 'xmlns:p{0}="u{0}" p{0}:a="v{0}"'))
    hits = document.xpath("//e/namespace::* | //e/@*")
    uris, values = ([f"{letter}{n}" for n in range(5000)] for letter in "uv")
    assert [hit.text for hit in hits] == [nodes.XML_NAMESPACE, *uris, *values]
    assert hits[-1].path == "/r/e/@*[5000]"
    assert [hit.text for hit in document.xpath("//@*[name() = 'p4999:a']")] == ["v4999"]


@pytest.mark.parametrize(
    "arguments",
    [
        *(["xpath", "//@*", "--format", each] for each in ("xml", "text", "jsonl", "csv", "tv")),
        ["xpath", "//@*[name() != '']"],
        ["xquery", "<x>{//@*}</x>"],
        ["search", "a", "--format", "jsonl"],
        ["match", "<e a='v0'/>", "--format", "jsonl"],
    ],
)
def test_the_attributes_are_listed_as_often_for_many_as_for_few(cli, monkeypatch, arguments):
    listed = []
    make = nodes.AttributeTable.__init__
    monkeypatch.setattr(nodes.AttributeTable, "__init__", lambda *on: listed.append(make(*on)))

    def listings(count):
        listed.clear()
        xml = wide(count, 'xmlns:p{0}="u{0}" p{0}:a="v{0}"')
        assert cli(*arguments, stdin=xml.encode()).status == 0
        return len(listed)

    assert listings(300) == listings(3) > 0


def test_many_attributes_of_html_keep_their_values():
    xml = wide(100, 'a{0}="v{0}" bare{0} x:y{0}=""')
    element = etree.HTML(xml).find(".//e")
    assert nodes.attribute_items(element) == element.items()


SYNONYMS = [
    '<r xmlns:p="u" xmlns:q="u"><s>{}</s></r>'.format('<e q:a="1" p:b="2"><q:f/></e>' * 20),
    '<r xmlns:p="u"><s>{}</s></r>'.format('<e xmlns:q="u" q:a="1" p:b="2"><q:f/></e>' * 20),
    '<r xmlns="u" xmlns:p="u"><s>{}</s></r>'.format('<e xmlns:q="u" q:a="" p:b=""><q:f/></e>' * 20),
]


@pytest.mark.parametrize("xml", SYNONYMS)
@pytest.mark.parametrize("chunk_size", [70, 2**20], ids=["streamed", "whole"])
def test_a_name_has_the_prefix_that_was_written(cli, monkeypatch, xml, chunk_size):
    monkeypatch.setattr(sources, "CHUNK_SIZE", chunk_size)
    query = "//e[name(@*[1]) = 'q:a' and name(@*[2]) = 'p:b' and name(*) = 'q:f']"
    assert cli("xpath", query, stdin=xml.encode()).out.count("<q:f/>") == 20


def test_prefixes_in_separate_scopes_are_no_synonyms():
    xml = '<r xmlns:o="v"><a xmlns:p="u"><a xmlns:p="u"/></a><a xmlns:q="u" xmlns:o="v"/></r>'
    reader = XmlReader(sources.XmlSource.of_string(xml, name="d"))
    assert list(reader)
    assert not reader.has_synonyms


def test_a_copied_attribute_keeps_its_prefix_unless_that_is_taken():
    xml = '<r xmlns:p="u" xmlns:q="u" q:a="&lt;&#10;" xml:lang="es"><e xmlns:q="v" q:a="2"/></r>'
    [result] = Document.from_string(xml).xquery('<x own="0">{//@*}t</x>')
    assert result.xml() == (
        '<x rsv="1.0" xmlns:q="u" xmlns:q2="v" own="0" q:a="&lt;&#10;" xml:lang="es" q2:a="2">t</x>'
    )


@pytest.mark.parametrize(
    "address", ["http://[x/a.dtd", "http://é℀/a.dtd", "a%00.dtd", "x" * 300 + ".dtd", "loop.dtd"]
)
def test_a_dtd_with_a_malformed_address_matters_only_to_its_entities(cli, tmp_path, address):
    (tmp_path / "loop.dtd").symlink_to("loop.dtd")
    path = tmp_path / "d.xml"
    path.write_text(f'<!DOCTYPE a SYSTEM "{address}"><a/>')
    assert cli("xpath", "count(/a)", path, "--format", "text").out == "1\n"
    path.write_text(f'<!DOCTYPE a SYSTEM "{address}"><a>&e;</a>')
    assert "Entity 'e' not defined" in cli("xpath", "count(/a)", path).err


@pytest.mark.parametrize("chunk_size", range(60, 75))
def test_a_synonym_that_comes_late_keeps_its_prefix(cli, monkeypatch, chunk_size):
    monkeypatch.setattr(sources, "CHUNK_SIZE", chunk_size)
    late = '<s xmlns:p="u" xmlns:q="u">{}</s>'.format("<e><q:f/></e>" * 20)
    xml = f"<r>{'<e/>' * 50}{late}</r>"
    assert cli("xpath", "//e[name(*) = 'q:f']", stdin=xml.encode()).out.count("<q:f/>") == 20
