"""Where a query's documents come from, and what its command prints."""

import pytest

from xpath_frontend import Document

PEOPLE = "<people><p xml:id='x' town='1'>Ana</p><p town='2'>Ben</p><p town='1'>Eva</p></people>"
TOWNS = "<towns n='2'>\n<t id='1' xml:id='x'>Novi Sad</t>\n<t id='2'>Songkhla</t></towns>"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (tmp_path / "people.xml").write_text(PEOPLE)
    (tmp_path / "towns.xml").write_text(TOWNS)
    monkeypatch.chdir(tmp_path)


def test_a_join_across_files_says_where_each_node_is_from(cli):
    query = "for $t in doc('towns.xml'), $p in //p where $p/@town = $t/@id return ($t, $p)"
    records = cli("xquery", query, "people.xml", "--format", "jsonl", "--top", 4).records
    assert [(each["text"], each["file"], each["path"], each["line"]) for each in records] == [
        ("Novi Sad", "towns.xml", "/towns/t[1]", 2),
        ("Ana", "people.xml", "/people/p[1]", 1),
        ("Novi Sad", "towns.xml", "/towns/t[1]", 2),
        ("Eva", "people.xml", "/people/p[3]", 1),
    ]


@pytest.mark.parametrize(
    ("path", "wanted"),
    [
        ("//p[2]/following::*", ["Eva"]),
        ("doc('towns.xml')//t[2]/preceding::*", ["Novi Sad"]),
        ("(/)/following-sibling::node() | doc('towns.xml')/preceding-sibling::node()", []),
        ("(//p | doc('towns.xml')//t)[/*/@n = 2]", ["Novi Sad", "Songkhla"]),
        ("doc('towns.xml')//t[. = id('x')] | id('x')", ["Ana", "Novi Sad"]),
        ("doc('towns.xml')//t[1] | doc('./towns.xml')//t[1]", ["Novi Sad"]),
    ],
)
def test_paths_keep_to_their_own_document(path, wanted):
    query = f"let $both := (doc('towns.xml'), /) return {path}"
    assert [hit.text for hit in Document.from_file("people.xml").xquery(query)] == wanted


def test_without_reading_files_every_name_means_the_document():
    query = "count(doc('towns.xml')//p | document('absent.xml')//p)"
    [answer] = Document.from_string(PEOPLE).xquery(query, read_files=False)
    assert answer.value == 3


def test_a_query_file_finds_documents_beside_it_first(cli, tmp_path):
    (folder := tmp_path / "queries").mkdir()
    (folder / "towns.xml").write_text("<near/>")
    (folder / "q.xq").write_text("name(doc('towns.xml')/*), name(doc('people.xml')/*), name(*)")
    outcome = cli("xquery", "-f", "queries/q.xq", "towns.xml", "--format", "jsonl")
    assert [record["value"] for record in outcome.records] == ["near", "people", "towns"]


def test_a_file_that_no_path_starts_in_gets_a_warning(cli):
    outcome = cli("xquery", "doc('towns.xml')//p", "people.xml")
    assert (outcome.status, outcome.out) == (1, "<result/>\n")
    assert outcome.err.splitlines() == [
        "warning: people.xml was not read: no path of the query starts in it",
        "warning: no element is named p",
    ]


def test_a_broken_document_is_reported_at_its_own_line(cli, tmp_path):
    (tmp_path / "towns.xml").write_text("<a>\n<b></a>")
    outcome = cli("xquery", "doc('towns.xml')")
    assert outcome.status == 2
    assert outcome.err.startswith("error: towns.xml:2:")


@pytest.mark.parametrize(
    ("output_format", "wanted"),
    [
        (
            "xml",
            [
                "<result>",
                '  <a rsv="1.0">Ben</a>',
                '  <result rsv="1.0">=1&lt;2</result>',
                "</result>",
            ],
        ),
        ("text", ["1.0       <a>Ben</a>", "1.0       =1<2"]),
    ],
)
def test_formats(output_format, wanted, cli):
    query = "for $p in //p[2] return (<a>{$p/text()}</a>, $text)"
    options = "--var", "text==1<2", "--format", output_format
    assert cli("xquery", query, *options, stdin=PEOPLE.encode()).out.splitlines() == wanted


def test_csv_keeps_a_formula_inert(cli):
    outcome = cli("xquery", "for $n in 1 return '=A1'", "--format", "csv")
    assert outcome.out.splitlines() == ["rsv,name,text,path,file,line,value", "1.0,,'=A1,,,,'=A1"]


@pytest.mark.parametrize("arguments", [[], ["-f", "q.xq", "1", "people.xml"]])
def test_the_query_is_given_in_one_way(arguments, cli):
    outcome = cli("xquery", *arguments)
    assert outcome.status == 2
    assert "-f" in outcome.err
