"""Files as people have them, and files that must be refused."""

import gzip
import subprocess
import sys

import pytest
from lxml import etree

from fuzzylp.errors import InputError, LimitError
from xpath_frontend import Document


def text_of(source, **options):
    load = Document.from_string if isinstance(source, str | bytes) else Document.from_file
    return load(source, **options).xpath("/*")[0].text


@pytest.mark.parametrize(
    ("text", "declared", "saved"),
    [
        ("é€", None, "utf-8-sig"),
        ("é€😀", None, "utf-16"),
        ("é€😀", "UTF-16", "utf-16-be"),
        ("é€", "UTF-32", "utf-32"),
        ("é€", "windows-1252", "cp1252"),
        ("é", "ISO-8859-1", "latin-1"),
        ("Ревизор", "KOI8-R", "koi8-r"),
        ("文書", "Shift_JIS", "shift_jis"),
        ("文書", "ISO-2022-JP", "iso2022_jp"),
        ("é", "IBM037", "cp037"),
        ("é", "cp437", "cp437"),
        # Saved anew by an editor, which left the declaration as it was.
        ("é€", "UTF-8", "utf-16"),
        ("é€", "UTF-16", "utf-8"),
        ("é€", "ISO-8859-1", "utf-8-sig"),
    ],
)
def test_encodings(text, declared, saved):
    declaration = f'<?xml version="1.0" encoding="{declared}"?>' if declared else ""
    assert text_of(f"{declaration}<a>{text}</a>".encode(saved)) == text


def test_a_string_ignores_the_declared_encoding():
    assert text_of('\n<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>') == "é"


def test_cdata_and_mixed_content():
    document = Document.from_string("<a>x<![CDATA[<y>]]>z<b>1</b>w<!--c-->v</a>")
    assert [hit.text for hit in document.xpath("/a/text()")] == ["x<y>z", "w", "v"]
    assert document.xpath("/a")[0].text == "x<y>z1wv"


def test_repeated_ids_and_odd_namespace_names_load():
    assert text_of("<a xmlns:p='a b'><b xml:id='1'/><b xml:id='1'/>x</a>") == "x"


def test_gzip_from_a_file_and_from_standard_input(cli, tmp_path):
    packed = gzip.compress(b"<a>x</a>")
    (tmp_path / "a.xml.gz").write_bytes(packed)
    assert text_of(tmp_path / "a.xml.gz") == "x"
    assert cli("xpath", "string(/a)", "--format", "text", stdin=packed).out == "x\n"
    assert "damaged" in cli("xpath", "/a", stdin=packed[:-6]).err


@pytest.mark.parametrize(
    "page",
    [
        "<p>é&nbsp;<br>x".encode(),
        "<p>é&nbsp;<br>x".encode("cp1252"),
        "<meta charset=iso-8859-15><p>é&nbsp;<br>x".encode("iso-8859-15"),
    ],
)
def test_html(page):
    assert text_of(page, html=True) == "é\u00a0x"


def test_html_answers_are_well_formed_xml(cli):
    page = b"<div @click='a<b' v:x=1><o:p>\x0c&amp;</o:p><!-- a -- b --><br></div>"
    [div] = etree.fromstring(cli("xpath", "--html", "//div", stdin=page).out)
    assert (div.get("rsv"), div.get("_x0040_click"), len(div)) == ("1.0", "a<b", 3)


@pytest.mark.parametrize("system", ["a.dtd", "http://localhost:1/dtds/a.dtd"])
def test_the_dtd_beside_a_file_gives_its_entities(tmp_path, system):
    (tmp_path / "a.dtd").write_text('<!ENTITY % more SYSTEM "more.ent"> %more;')
    (tmp_path / "more.ent").write_text('<!ENTITY e "&#233;">')
    (tmp_path / "a.xml").write_text(f'<!DOCTYPE a SYSTEM "{system}"><a>&e;</a>')
    assert text_of(tmp_path / "a.xml") == "é"


def test_a_missing_dtd_matters_only_to_an_entity():
    assert text_of('<!DOCTYPE a SYSTEM "gone.dtd"><a>x</a>') == "x"
    with pytest.raises(InputError, match=r"'e' not defined.*gone\.dtd"):
        text_of('<!DOCTYPE a SYSTEM "gone.dtd"><a>&e;</a>')


@pytest.mark.parametrize(
    "doctype",
    [
        '[<!ENTITY e SYSTEM "secret.txt">]',
        '[<!ENTITY e SYSTEM "secret.ent">]',
        '[<!ENTITY e SYSTEM "file://{folder}/secret.ent">]',
        '[<!ENTITY s SYSTEM "secret.ent"><!ENTITY e "&s;">]',
        'SYSTEM "general.dtd"',
        'SYSTEM "parameter.dtd"',
        'SYSTEM "../outside.dtd"',
    ],
)
def test_no_other_file_is_ever_read(cli, tmp_path, doctype):
    folder = tmp_path / "documents"
    folder.mkdir()
    for name in ("secret.txt", "secret.ent"):
        (folder / name).write_text("SECRET")
    (folder / "general.dtd").write_text('<!ENTITY e SYSTEM "secret.ent">')
    (folder / "parameter.dtd").write_text('<!ENTITY % s SYSTEM "secret.txt"><!ENTITY e "%s;">')
    (tmp_path / "outside.dtd").write_text('<!ENTITY e "SECRET">')
    (folder / "a.xml").write_text(f"<!DOCTYPE a {doctype.format(folder=folder)}><a>&e;</a>")
    outcome = cli("xpath", "/a", folder / "a.xml")
    assert "SECRET" not in outcome.out + outcome.err
    assert outcome.status == 2


def test_nothing_is_fetched(tmp_path):
    import socket

    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(InputError):
            text_of(f'<!DOCTYPE a SYSTEM "{url}/a.dtd" [<!ENTITY e SYSTEM "{url}/e">]><a>&e;</a>')
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    "replacement", ["é", "a phrase much longer than its reference", "<b>x</b>"]
)
@pytest.mark.parametrize("name", ["e", "longer-name"])
def test_ordinary_references_load(replacement, name):
    xml = f'<!DOCTYPE a [<!ENTITY {name} "{replacement}">]><a>' + f"&{name};" * 200_000 + "</a>"
    wanted = len(replacement.replace("<b>x</b>", "x")) * 200_000
    assert len("".join(Document.from_string(xml).root.itertext())) == wanted


def test_the_deepest_document_loads():
    [hit] = Document.from_string("<a>" * 2000 + "x" + "</a>" * 2000).xpath("//a[not(a)][. = 'x']")
    assert hit.path == "/a" * 2000


def laughs(first):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    return f'<!DOCTYPE a [<!ENTITY e0 "{first}">{entities}]><a>&e10;</a>'


PAST_A_LIMIT = {
    "laughs": (lambda: laughs("lol"), "entity bomb"),
    "elements": (lambda: laughs("<b/>"), "entity bomb"),
    "quadratic": (
        lambda: f'<!DOCTYPE a [<!ENTITY e "{"x" * 100_000}">]><a>{"&e;" * 100_000}</a>',
        "entity bomb",
    ),
    "just too deep": (lambda: "<a>" * 2001 + "</a>" * 2001, "2,000 levels"),
    "far too deep": (lambda: "<a>" * 1_000_000, "2,000 levels"),
    "text": (lambda: "<a>" + "x" * (100 * 2**20 + 1) + "</a>", "100 MB"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_past_a_limit_the_refusal_names_it_within_caps_on_memory_and_time(name):
    make, limit = PAST_A_LIMIT[name]
    capped = 'ulimit -v 1500000 -t 20 && exec "$0" -m fuzzylp_app xpath "//a[. = 1]"'
    finished = subprocess.run(
        ["bash", "-c", capped, sys.executable], input=make(), capture_output=True, text=True
    )
    assert (finished.returncode, finished.stdout) == (2, "")
    assert limit in finished.stderr


def test_html_has_the_same_limit_on_nesting():
    for depth in (2001, 5000):
        with pytest.raises(LimitError, match="2,000 levels"):
            Document.from_string("<div>" * depth, html=True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<a>\n  <b></a>", "bad.xml:2:10: ill-formed XML: Opening and ending tag mismatch"),
        (b"<a>\n<b>", "bad.xml:2:4: ill-formed XML"),
        (b"<a/><b/>", "bad.xml:1:5: ill-formed XML: Extra content"),
        (b"<p:a/>", "prefix p on a is not defined"),
        (b"<a>R&D</a>", "bad.xml:1:7"),
        (b"", "bad.xml: this document is empty"),
        (b"just words", "bad.xml:1:1: ill-formed XML"),
        (b"<a>caf\xe9</a>", "save it as UTF-8"),
        (b'<?xml version="1.0" encoding="klingon"?><a/>', "unknown encoding 'klingon'"),
        (None, "bad.xml: cannot read this file: no such file"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(cli, tmp_path, content, message):
    if content is not None:
        (tmp_path / "bad.xml").write_bytes(content)
    outcome = cli("xpath", "//a", tmp_path / "bad.xml")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_an_lxml_element_becomes_the_top_and_hits_hold_its_nodes():
    tree = etree.fromstring("<r><a i='1'>x<b/>y</a><b/></r>")
    document = Document.from_lxml(tree[0])
    assert [hit.node for hit in document.xpath("//b")] == [tree[0][0]]
    assert [hit.path for hit in document.xpath("//b/ancestor::*")] == ["/a"]
    assert [(hit.node, hit.node.getparent()) for hit in document.xpath("//@i | //text()[2]")] == [
        ("1", tree[0]),
        ("y", tree[0][0]),
    ]


@pytest.mark.parametrize("prolog", ["", "<?xml version='1.0'?>", "<?xml\nversion='1.0'?>"])
def test_the_reader_leaves_no_trace_in_a_document_or_in_an_errors_column(prolog):
    hits = Document.from_string(f"{prolog}<?start mine?><a/>").xpath("/node()")
    assert [(hit.name, hit.text) for hit in hits] == [("start", "mine"), ("a", "")]
    xml = f"{prolog}<a><b></a>"
    with pytest.raises(etree.XMLSyntaxError) as plain:
        etree.fromstring(xml)
    with pytest.raises(InputError, match="{}:{}: ill-formed".format(*plain.value.position)):
        Document.from_string(xml)


def test_a_repeated_byte_order_mark_is_skipped():
    assert text_of("\ufeff<?xml version='1.0'?><a>x</a>".encode("utf-8-sig")) == "x"
