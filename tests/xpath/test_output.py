import csv
import io
import subprocess
import sys

from lxml import etree

from benchmarks.documents import write_books
from xpath_frontend.loading import sources

AWKWARD = """<r xmlns:p="urn:p"
    ><p:a rsv="mine" b="]]&gt; &quot;'">=SUM(1) &lt;b&gt; '). halt. %</p:a></r>"""


def test_xml_is_the_papers(cli):
    xml = b"<r><a i='x'>1<b/></a>tail<a/></r>"
    assert cli("xpath", "[DOWN=0.6666666]/r/a | //@i", stdin=xml).out == (
        "<result>\n"
        '  <a rsv="1.0" i="x">1<b/></a>\n'
        '  <result rsv="1.0">x</result>\n'
        '  <a rsv="0.666667"/>\n'
        "</result>\n"
    )


def test_no_answers_is_status_1_and_still_xml(cli):
    outcome = cli("xpath", "//a[2]", stdin=b"<a/>")
    assert (outcome.status, outcome.out) == (1, "<result/>\n")


def test_jsonl_has_the_documented_fields(cli):
    [record] = cli(
        "xpath", "//b[2]", "--format", "jsonl", stdin=b"<a><b/>\n<b> x\n y</b></a>"
    ).records
    assert record == {
        "rsv": 1.0,
        "name": "b",
        "text": "x y",
        "path": "/a/b[2]",
        "file": "<stdin>",
        "line": 2,
    }


def test_a_documents_text_stays_text(cli):
    source = etree.fromstring(AWKWARD)[0]

    def ask(query, *options):
        return cli("xpath", query, *options, stdin=AWKWARD.encode()).out

    wrapper, attribute, text = etree.fromstring(ask("//a | //@b | //text()", "--explain")).findall(
        "*"
    )
    assert (wrapper.get("rsv"), wrapper[0].attrib) == ("1.0", source.attrib)
    assert (attribute.text, text.text) == (source.get("b"), source.text)
    [row] = csv.DictReader(
        io.StringIO(ask("//a[. = $v]", "--var", f"v={source.text}", "--format", "csv"))
    )
    assert row["text"] == f"'{source.text}"
    assert r"'=SUM(1) <b> \'). halt. %'" in ask("//a", "--format", "tv")


def test_the_goal_is_shown_beside_the_answers(cli):
    outcome = cli("xpath", "[FILTER=0.5]/a", "--show-goal", stdin=b"<a/>")
    assert outcome.err.startswith("fuzzyXPath([root, axis(child, local(a))], Root, floor(0.4999")
    assert etree.fromstring(outcome.out)[0].tag == "a"


def test_the_tv_tree_has_the_factors_of_the_papers_figure_9(cli, root):
    query = '[DEEP=0.5;DOWN=0.9]//hotel[//close_to/text() = "Gran Via"]/@name'
    lines = cli("xpath", query, root / "examples" / "hotels.xml", "--format", "tv").out.splitlines()
    hotels = [line.split(",")[0] for line in lines if line.startswith("  tv")]
    assert hotels == ["  tv(0.5", *["  tv(0.9"] * 4]


def test_a_streamed_record_inherits_its_language_and_namespaces(cli, monkeypatch):
    xml = b"<r xml:lang='es' xmlns='urn:r' xmlns:p='urn:p'><s>" + b"<a>x</a>" * 40 + b"</s></r>"
    whole = cli("xpath", "//a[lang('es') and namespace::p]", stdin=xml).out
    monkeypatch.setattr(sources, "CHUNK_SIZE", 70)
    assert cli("xpath", "//a[lang('es') and namespace::p]", stdin=xml).out == whole
    assert len(etree.fromstring(whole)) == 40


def test_a_large_file_streams_in_little_memory_or_says_why_not(tmp_path):
    books = write_books(tmp_path / "books.xml", 250_000)

    def ask(query):
        command = [sys.executable, "-m", "fuzzylp_app", "xpath", query, books]
        return subprocess.run(
            [*command, "--top=2", "--max-memory=220M"], capture_output=True, text=True
        )

    assert ask("//book[@price > 49.9 avg @year < 1990]/title").stdout.count("<title") == 2
    refused = ask("//book[following-sibling::book]/title")
    assert refused.returncode == 2
    assert "220 MB (--max-memory): the query cannot be streamed, because it looks" in refused.stderr
