import base64
import gzip

import pytest

from tests.playground.launching import errors

SHELF = '<shelf><book year="1999">Emma</book><box>old<book year="1815">Ada</book></box></shelf>'
PRIVATE = "kept-on-the-server"


def ask(server, query, document=SHELF, **request):
    return server.ask("query", document=document, query=query, outline=True, **request)


def ranking(reply):
    assert errors(reply) == []
    return [(hit["rsv"], hit["text"]) for hit in reply["hits"]]


def lit(reply):
    """For each hit, the name or else the text of each node that it lights."""
    nodes, pending = {}, [reply["outline"]["top"]]
    while pending:
        node = pending.pop()
        nodes[node["id"]] = node.get("name") or node["text"]
        pending += [*node.get("attributes", ()), *node.get("children", ())]
    return [[nodes.get(number) for number in hit["nodes"]] for hit in reply["hits"]]


def test_hits_point_at_their_nodes_of_every_kind(server):
    reply = ask(server, "/ | //box | //box/text() | //box//@year")
    assert lit(reply) == [["shelf"], ["box"], ["old"], ["year"]]


def test_a_hits_factors_multiply_out(server):
    _, deep = ask(server, "[DEEP=0.5]/shelf//book[@year < 1900 avg @year > 1900]")["hits"]
    assert deep["rsv"] == 0.25
    assert [factor["rsv"] for factor in deep["factors"] if factor["rsv"] < 1] == [0.5, 0.5]


def test_each_language_takes_its_texts(server):
    labels = 'old = "fs(left, 1800, 1900)"'
    flwor = "for $b in //book where $b/@year = #ling('old')# return <old>{$b/text()}</old>"
    reply = ask(server, flwor, language="xquery", labels=labels)
    assert (ranking(reply), lit(reply)) == ([(pytest.approx(0.85), "Ada")], [["book"]])
    reply = ask(server, "//book[old(@year)]", rules="old(Y) <- Y < 1900 with 0.4.")
    assert ranking(reply) == [(0.4, "Ada")]
    assert lit(ask(server, "ada 1815", language="search")) == [["shelf"]]
    pattern = {"query": "<box><book/></box>", "language": "match"}
    assert ranking(ask(server, **pattern, weights="book = 0.1")) < ranking(ask(server, **pattern))


def test_an_empty_result_has_suggestions(server):
    reply = ask(server, "/shelf/bok")
    assert reply["hits"] == []
    assert "/shelf/book" in [each["query"] for each in reply["suggestions"]]


@pytest.mark.parametrize(
    ("field", "text", "language"),
    [
        ("document", "<a>\n</b>", "xpath"),
        ("query", "//a[\n)", "xpath"),
        ("query", "for $a in //a\nreturn )", "xquery"),
        ("query", "<a>\n</b>", "match"),
        ("rules", "p(a).\nq <- ).", "xpath"),
        ("labels", "# Sets\nold = 'round'", "xpath"),
        ("weights", "a = 0.5\nb = heavy", "match"),
    ],
)
def test_an_error_names_its_field_and_line(server, field, text, language):
    query = "<a/>" if language == "match" else "/a"
    reply = ask(server, **{"query": query, "language": language, field: text})
    assert [(error["field"], error["line"]) for error in errors(reply)] == [(field, 2)]


@pytest.mark.parametrize(
    ("document", "total"), [(f"<a>{'<a/>' * 9000}</a>", 9001), ("<a>" * 1500 + "</a>" * 1500, 1500)]
)
def test_a_large_document_is_drawn_in_part_and_asked_whole(server, document, total):
    reply = ask(server, "//a", document)
    assert (reply["total"], len(reply["hits"]), reply["outline"]["cut"]) == (total, 500, True)


@pytest.fixture
def private_files(folder):
    (folder / "private.xml").write_text(f"<shelf>{PRIVATE}</shelf>")
    (folder / "private.dtd").write_text(f'<!ENTITY word "{PRIVATE}">')
    (folder / "private.toml").write_text("book = 0.5")
    (folder / "private.fpl").write_text("old(_).")
    return folder


@pytest.mark.parametrize("function", ["doc", "document"])
def test_doc_means_the_pasted_document(server, private_files, function):
    query = f'for $s in {function}("{private_files / "private.xml"}")/shelf return $s'
    assert ranking(ask(server, query, language="xquery")) == [(1.0, "EmmaoldAda")]


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE a SYSTEM "private.dtd">',
        '<!DOCTYPE a [<!ENTITY % part SYSTEM "FOLDER/private.dtd"> %part;]>',
        '<!DOCTYPE a [<!ENTITY word SYSTEM "FOLDER/private.xml">]>',
    ],
)
def test_a_doctype_reads_no_file(server, private_files, doctype):
    reply = ask(server, "/a", doctype.replace("FOLDER", str(private_files)) + "<a>&word;</a>")
    assert errors(reply)[0]["field"] == "document"
    assert PRIVATE not in str(reply)


@pytest.mark.parametrize(
    ("field", "name", "language"),
    [
        ("document", "private.xml", "xpath"),
        ("rules", "private.fpl", "xpath"),
        ("labels", "private.toml", "xpath"),
        ("weights", "private.toml", "match"),
    ],
)
def test_a_files_name_is_only_text(server, private_files, field, name, language):
    query = "<a/>" if language == "match" else "/a"
    reply = ask(server, query, **{"language": language, field: name})
    assert errors(reply)[0]["field"] == field


def test_rules_for_conditions_are_sandboxed(server):
    reply = ask(server, "//book[p(.)]", rules="p(X) <- {open(X, read, _)}, top.")
    assert "sandbox" in errors(reply)[0]["message"]


LATIN = '<?xml version="1.0" encoding="ISO-8859-15"?>\n<a>café €</a>'


@pytest.mark.parametrize(
    ("field", "content", "text"),
    [
        ("document", LATIN.encode("iso-8859-15"), LATIN),
        ("document", LATIN.replace("\n", "\r\n").encode("utf-16"), LATIN),
        ("document", gzip.compress(b"<a/>", mtime=0), "<a/>"),
        ("program", "p('café').\r\n".encode("windows-1252"), "p('café').\n"),
    ],
    ids=["declared", "utf-16", "gzip", "windows"],
)
def test_an_opened_file_is_decoded(server, field, content, text):
    reply = server.ask("decode", field=field, content=base64.b64encode(content).decode())
    assert reply["text"] == text


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"<a>caf\xe9</a>", "not UTF-8"), (gzip.compress(b" " * 2**23, mtime=0), "limit of 4 MB")],
    ids=["undeclared", "too large"],
)
def test_an_opened_file_is_refused(server, content, message):
    reply = server.ask("decode", content=base64.b64encode(content).decode())
    assert message in errors(reply)[0]["message"]
