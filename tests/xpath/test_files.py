"""Folders, encodings, ill-formed files and web pages; and how answers name their files."""

import io
import random
import zipfile
from contextlib import chdir

import pytest
from lxml import etree

from fuzzylp.errors import InputError
from tests.xpath import generate
from xpath_frontend import Collection, Document
from xpath_frontend.loading import ahead, sources
from xpath_frontend.loading.recovery import Mender

COMMANDS = [("xpath", "//a"), ("search", "tea"), ("match", "<r><a>tea</a></r>")]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "1.xml").write_text("<r><a>tea</a><a/></r>")
    (tmp_path / "2.gpx").write_text("<other/>")
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "3.data").write_text("<a>three</a>")
    with chdir(tmp_path):
        yield tmp_path


@pytest.mark.parametrize("output_format", ["xml", "text", "jsonl", "csv"])
@pytest.mark.parametrize(
    "command", [*COMMANDS, ("xpath", "count(//a)"), ("xpath", "distinct-values(//a)")]
)
def test_among_several_files_every_format_names_the_file(command, output_format, cli, folder):
    assert "1.xml" in cli(*command, "1.xml", "2.gpx", "--format", output_format).out


def test_so_does_a_tv_tree(cli, folder):
    assert cli("xpath", "//a", "1.xml", "2.gpx", "--format", "tv").out.startswith("% '1.xml'\n")


def test_rules_and_labels_are_read_once_for_all_files(cli, folder, piped):
    files = "--rules", piped("half(_) with 0.5."), "--labels", piped("few = 'tri(0,1,2)'")
    query = "//a[half(.) and high(count(*))]"
    found = cli("xpath", query, "1.xml", "2.gpx", *files, "--format", "jsonl")
    assert [each["rsv"] for each in found.records] == [0.5, 0.5]


def test_an_element_keeps_its_own_file_attribute(cli, folder):
    (folder / 'a"&.xml').write_text("<r><a b='x file=' file='own'/><a b='x file='/></r>")
    wrapped, plain = etree.fromstring(cli("xpath", "//a", 'a"&.xml', "2.gpx").out)
    assert (wrapped.attrib, wrapped[0].get("file")) == ({"rsv": "1.0", "file": 'a"&.xml'}, "own")
    assert (plain.tag, plain.get("file")) == ("a", 'a"&.xml')


def test_a_folder_says_what_it_skipped(cli, folder):
    assert "skipped 1 file (.data); --include" in cli("xpath", "//a", ".").err
    assert Collection(".").files == ["1.xml", "2.gpx"]


@pytest.mark.parametrize("glob", ["*.data", "sub/*"])
def test_include_chooses_the_files(glob, cli, folder):
    outcome = cli("xpath", "//a", ".", "--include", glob, "--raw")
    assert (outcome.out, outcome.err) == ("three\n", "")


@pytest.mark.parametrize("file", [".", "1.xml"])
def test_an_include_that_can_choose_nothing_is_refused(file, cli, folder):
    assert cli("xpath", "//a", file, "--include", "*.kml").status == 2


@pytest.mark.parametrize("command", [("xpath", "/a"), ("xquery", "/a"), ("search", "чай")])
def test_raw_is_the_value_whole_and_unchanged(command, cli):
    text = f"  чай <&>\n{'x' * 300}\t"
    piped = f"<a><![CDATA[{text}]]></a>".encode("cp1251")
    assert cli(*command, "--encoding", "cp1251", "--raw", stdin=piped).out == f"{text}\n"
    assert cli(*command, "--encoding", "cp1251", "-0", stdin=piped).out == f"{text}\0"


@pytest.mark.parametrize("option", ["--format=csv", "--explain", "--encoding=rot13"])
def test_what_cannot_go_with_raw(option, cli, folder):
    assert cli("xpath", "//a", "1.xml", "--raw", option).status == 2


@pytest.mark.parametrize("is_streamed", [False, True])
def test_text_shows_start_tags_and_names(is_streamed, cli, monkeypatch):
    if is_streamed:
        monkeypatch.setattr(sources, "CHUNK_SIZE", 60)
        monkeypatch.setattr(ahead, "WHOLE_FILE_BYTES", 0)
    xml = "<f xmlns='u' xmlns:m='v'>" + "<e><t>x</t><m:i m:w='1 &lt;'/></e><o/>" * 9 + "</f>"
    lines = cli("xpath", "//e/*", "--format", "text", stdin=xml.encode()).out.splitlines()
    assert lines[-2:] == ["1.0       x  /f/e[9]/t", '1.0       <m:i m:w="1 &lt;"/>  /f/e[9]/m:i']
    paths = [line.rpartition(" ")[2] for line in lines]
    assert [len(Document.from_string(xml).xpath(path)) for path in paths] == [1] * 18


@pytest.mark.parametrize(
    ("broken", "mended"),
    [
        ("<r>R&D &amp; 1 < 2&nbsp;&x;</r>", "<r>R&amp;D &amp; 1 &lt; 2\u00a0&amp;x;</r>"),
        ("<r>\x1b&#27;<![CDATA[&\x1b]]></r>", "<r>\ufffd\ufffd&amp;\ufffd</r>"),
        ("<r><a><b>x</a></i><c>y", "<r><a><b>x</b></a><c>y</c></r>"),
        ("junk<r a=1 a='2' b='<'/><r>z</r>", '<r a="1" b="&lt;"><r>z</r></r>'),
        ("<r><p:a>x</p:a><!-- -- -->", '<r><p:a xmlns:p="p">x</p:a><!-- - - --></r>'),
        ("<!DOCTYPE r [<!ENTITY e 'E'>]><r>&e;&</r>", "<r>E&amp;</r>"),
    ],
)
def test_recovery_keeps_the_text(broken, mended):
    with pytest.raises(InputError, match="--recover"):
        Document.from_string(broken)
    document = Document.from_string(broken, recover=True)
    assert etree.tostring(document.root, encoding="unicode") == mended
    assert document.warnings[0].startswith("<string>:1:")


def test_recovery_keeps_the_lines():
    document = Document.from_string("x\n<r\na=1>&</b\n>\n<c/>", recover=True)
    assert document.xpath("//c")[0].line == 5


@pytest.mark.parametrize("seed", range(20))
def test_mending_a_sound_document_changes_nothing_in_it(seed):
    xml = generate.document(random.Random(seed), seed % 2 == 1, 3)
    sound, mended = etree.fromstring(xml), etree.fromstring(Mender(xml).mended())
    if (last := sound.getnext()) is not None:
        sound.append(last)
    assert etree.tostring(mended, method="c14n") == etree.tostring(sound, method="c14n")


def test_recovery_still_refuses_an_external_entity():
    xml = "<!DOCTYPE r [<!ENTITY e SYSTEM 'secret.txt'>]><r>& &e;</r>"
    with pytest.raises(InputError):
        Document.from_string(xml, recover=True)


@pytest.mark.parametrize("option", [[], ["--html"], ["--recover"]])
def test_a_zip_archive_is_named(option, cli):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.xml", "<a/>")
    assert "zip archive" in cli("xpath", "//a", *option, stdin=packed.getvalue()).err


def page(content, query):
    document = Document.from_string(content, html=True)
    return [hit.text for hit in document.xpath(query)], document.warnings


@pytest.mark.parametrize(
    ("label", "codec", "text"),
    [
        ("latin1", "cp1252", "€"),
        ("us-ascii", "cp1252", "é"),
        ("x-sjis", "cp932", "①"),
        ("ks_c_5601-1987", "cp949", "똠"),
        ("utf-16", "utf-8", "é"),
        ("no-such", "utf-8", "é"),
    ],
)
def test_a_charset_label_means_what_a_browser_takes_it_for(label, codec, text):
    content = f"<!-- <meta charset=koi8-r> --><meta charset={label}><p>{text}".encode(codec)
    assert page(content, "//p") == ([text], [])


def test_replaced_bytes_get_a_warning():
    found, [warning] = page(b"<meta charset=utf-8>\n<p>a\xffb", "//p")
    assert (found, warning[:11]) == (["a\ufffdb"], "<string>:2:")


@pytest.mark.parametrize(
    ("content", "query", "wanted"),
    [
        ("<table><tr><td>x</table>", "//table/tr", ["x"]),
        ("<p>a</body></html><p>b", "/html/body/p", ["a", "b"]),
        ("<p>" + "a<wbr>" * 3000, "count(//p/wbr)", ["3000"]),
        ("<script>'</html><wbr>'</script>", "//script", ["'</html><wbr>'"]),
        ("<i title='> </html><wbr>'>x</i>", "//@title", ["> </html><wbr>"]),
    ],
    ids=range(5),
)
def test_a_page_has_the_tree_that_its_author_meant(content, query, wanted):
    assert page(content, query)[0] == wanted
