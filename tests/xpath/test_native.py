"""The modules in C, held equal to the Python that they stand in for, and kept from harm."""

import gc
import io
import random
import signal
import sys
import threading

import pytest
from lxml import etree

from fuzzylp.bridge import engine
from fuzzylp.errors import LimitError, TimeLimitError
from fuzzylp.limits import limited, while_wanted
from fuzzylp.output.json_lines import json_text
from fuzzylp.support.degrees import rounded
from tests.cli.processes import finished
from tests.xpath import generate
from xpath_frontend import Document, store
from xpath_frontend.answers import markup
from xpath_frontend.answers.writers import write_answers
from xpath_frontend.loading import sources
from xpath_frontend.loading.ahead import ReadAhead
from xpath_frontend.model import paths, shortcuts
from xpath_frontend.store import native
from xpath_frontend.store.projection import Projection
from xpath_frontend.store.view import View

EVERYTHING = Projection(attributes=True, everything=True)
DTD = '<!DOCTYPE a [<!ENTITY e "é<b/>"><!ENTITY t "ñ"><!ATTLIST b k CDATA "default">]>'
ODDITIES = [
    "<![CDATA[<x>]]>",
    "<![CDATA[]]>",
    "&e;",
    "&t;",
    "東京 😀\x85&#13;",
    "<!---->",
    "<b i='' j='x&t;y' xml:lang='é'/>",
    "<c xmlns='urn:d'><a>1</a><a xmlns=''>2</a></c>",
    "<ñ>[]</ñ><a.b-c>&lt;</a.b-c>",
    "<c>" + "<a>1</a>" * 120 + "</c>",
    "<c>" + '<a>"\\</a>' * 12 + "</c>",
]


@pytest.fixture(scope="module")
def table_of():
    module = engine.Module()
    module.load('table(Text) :- b_getval(xml_nodes, Table), format(string(Text), "~q", [Table]).')
    return lambda view: view.call(module.name, "table")[0]


def random_top(rng):
    first, *rest = generate.document(rng, rng.random() < 0.5, rng.randint(2, 5)).split("</")
    xml = first + "".join(f"{rng.choice(ODDITIES) * (rng.random() < 0.3)}</{each}" for each in rest)
    if rng.random() < 0.2:
        return etree.HTML(xml)
    flags = ("resolve_entities", "strip_cdata", "attribute_defaults")
    parser = etree.XMLParser(**{flag: rng.random() < 0.5 for flag in flags})
    top = etree.fromstring(f"<?before it?>{DTD}{xml}", parser)
    # Editing leaves texts in pieces, and empty ones.
    if rng.random() < 0.2:
        etree.strip_tags(top, "c")
        rng.choice(list(top.iter(etree.Element))).text = ""
    return rng.choice(list(top.iter(etree.Element))) if rng.random() < 0.2 else top


def random_projection(rng):
    names = [frozenset(rng.sample([*"abc", "ñ", "z"], rng.randint(0, most))) for most in (3, 1, 1)]
    return Projection(*names, *(rng.random() < share for share in (0.7, 0.2, 0.2)))


def loaded(view, table_of):
    return table_of(view), view.nodes_at(list(range(1, view.size + 1)))


def test_a_checkout_has_both_modules(cli):
    assert "XML loader      native\n" in cli("doctor").out
    assert shortcuts.bare_text(etree.XML("<a>x</a>")) == "x"


@pytest.mark.parametrize("seed", range(6))
def test_the_native_terms_and_nodes_equal_the_reference(seed, table_of, monkeypatch):
    rng = random.Random(seed)
    for _ in range(60):
        top, *others = (random_top(rng) for _ in range(rng.choice([1, 1, 1, 2])))
        arguments = top, "d", random_projection(rng)
        ours = loaded(View(*arguments, others=others, private=rng.random() < 0.5), table_of)
        with monkeypatch.context() as patch:
            patch.setattr(native, "why_unavailable", lambda: "it is being compared")
            assert ours == loaded(View(*arguments, others=others), table_of), etree.tostring(top)


def written(top, query, output_format):
    write_answers(Document.from_lxml(top).xpath(query), output_format, out := io.StringIO())
    return out.getvalue()


@pytest.mark.parametrize("seed", range(4))
def test_the_shortcuts_change_no_output(seed, monkeypatch):
    rng = random.Random(seed)
    for _ in range(40):
        top, query = random_top(rng), rng.choice(["//a", "//*[not(*)]", "//node()", "//b/@*"])
        ours = [written(top, query, name) for name in ("xml", "jsonl")]
        with monkeypatch.context() as patch:
            patch.setattr(markup, "bare_text", lambda _: None)
            patch.setattr(paths, "last_steps", lambda node, _: (node, ""))
            assert ours == [written(top, query, name) for name in ("xml", "jsonl")]
        hits = Document.from_lxml(top).xpath(query)
        fields = ("name", "text", "path", "file", "line")
        records = [
            {"rsv": rounded(hit.rsv)} | {field: getattr(hit, field) for field in fields}
            for hit in hits
        ]
        assert ours[1] == "".join(f"{json_text(record)}\n" for record in records)


@pytest.mark.parametrize("seed", range(4))
def test_a_path_by_shortcut_is_the_one_by_numbering(seed, monkeypatch):
    rng = random.Random(seed)
    tops = [random_top(rng) for _ in range(30)]
    tops.append(etree.XML("<a>" + "<long-name><b/>" * 200 + "</long-name>" * 200 + "</a>"))
    shortened = 0
    for top in tops:
        for leaf in top.xpath(".//*[not(*)]")[::3]:
            shortened += bool(shortcuts.last_steps(leaf, top)[1])
            ours = paths.PathIndex(top).path(leaf)
            with monkeypatch.context() as patch:
                patch.setattr(paths, "last_steps", lambda node, _: (node, ""))
                assert ours == paths.PathIndex(top).path(leaf)
    assert shortened


def test_without_the_native_loader_python_answers_and_doctor_says_why(cli, monkeypatch):
    monkeypatch.delattr(store, "_native", raising=False)
    monkeypatch.setitem(sys.modules, "xpath_frontend.store._native", None)
    monkeypatch.setattr(native, "why_unavailable", native.why_unavailable.__wrapped__)
    assert "the native one is unusable: it was not built" in cli("doctor").out
    assert '<b rsv="1.0">x</b>' in cli("xpath", "//b", stdin=b"<a><b>x</b></a>").out
    assert "2,000 levels" in cli("xpath", "//b", stdin=b"<a>" * 2001 + b"</a>" * 2001).err


@pytest.mark.parametrize("chunk_size", [5000, 2**20], ids=["streamed", "whole"])
@pytest.mark.parametrize("options", [[], ["--top=1"]])
def test_nesting_is_limited_where_nothing_is_loaded(cli, monkeypatch, chunk_size, options):
    monkeypatch.setattr(sources, "CHUNK_SIZE", chunk_size)
    for depth, status in (1999, 0), (2000, 2):
        xml = f"<r>{'<b/>' * 999}{'<a>' * depth}{'</a>' * depth}</r>"
        assert cli("xpath", "/r/b", *options, stdin=xml.encode()).status == status


def test_depth_and_width_need_no_recursion():
    top = lowest = etree.Element("a")
    line = [lowest := etree.SubElement(lowest, "a") for _ in range(100_000)]
    attributes = " ".join(f"n{number}=''" for number in range(9999))
    wide = etree.XML(f"<a {attributes}>{'<b/>' * 100_000}</a>")
    for each in (top, wide):
        view = View(each, "d", EVERYTHING)
        assert view.call("xml_tree", "service", ["prefix", 100_002])[0] == ""
        assert view.node(100_002) is (line[-1] if each is top else wide[-1])
    while line:  # lxml frees a line of nodes in quadratic time, unless it starts from the lowest.
        line.pop()


def many(count=30_000):
    return etree.XML("<r>" + "<a i='1'>x<b>y</b>z</a>" * count + "</r>")


def test_nodes_that_leave_a_users_tree_stay_sound():
    top = many(50)
    document = Document.from_lxml(top)
    assert len(document.xpath("//a[@i][. = 'xyz']/b")) == 50
    top.clear()
    gc.collect()
    overwriting = [etree.XML("<n><o>p</o></n>") for _ in range(500)]
    hits = document.xpath("//a[@i][. = 'xyz']/b")
    assert [(hit.name, hit.text) for hit in hits] == [("b", "y")] * 50
    assert overwriting


def test_a_tree_that_changes_between_selecting_and_building(table_of):
    top = many(50)
    view = View(top, "d", EVERYTHING)
    etree.strip_attributes(top, "i")
    etree.strip_elements(top, "b")
    etree.Element("elsewhere").extend(top[:25])
    top.clear()
    # The table shows each b once by itself, and once under each of its three ancestors.
    assert table_of(view).count("element(b,[],") == 4 * 50


def test_a_tree_that_another_thread_changes_during_the_load():
    top = many(10_000)
    view = View(top, "d", EVERYTHING)

    def change():
        for number, child in enumerate(top[::-1]):
            child.clear()
            child.tag = f"n{number}"
            top.remove(child)

    (changing := threading.Thread(target=change)).start()
    assert view.call("system", "succ", 0)[0] == 1
    changing.join()
    assert view.node(5).text == "y"


@pytest.mark.parametrize("private", [False, True])
@pytest.mark.parametrize("error", [TimeLimitError, KeyboardInterrupt])
def test_a_load_can_be_stopped_and_tried_again(private, error):
    def is_wanted():
        if error is KeyboardInterrupt:
            signal.raise_signal(signal.SIGINT)
        return False

    top = many(100_000)
    with pytest.raises(error), while_wanted(is_wanted):
        # Pulses come twenty times a second, so one soon falls in a load.
        while True:
            (view := View(top, "d", EVERYTHING, private=private)).call("system", "succ", 0)
    assert view.call("system", "succ", 0)[0] == 1


def test_a_load_keeps_to_the_memory_limit():
    view = View(many(), "d", EVERYTHING)
    with pytest.raises(LimitError, match="memory limit of 4 MB"), limited(max_memory=4 * 2**20):
        view.call("system", "succ", 0)
    assert view.call("system", "succ", 0)[0] == 1


def test_a_file_that_is_read_ahead_gives_the_same_answers_and_errors(cli, tmp_path):
    xml = etree.tostring(many(50_000))
    for content, query in (xml, "//a[position() > 49998]/b"), (xml[:-3], "//b"), (xml, "//b["):
        (file := tmp_path / "many.xml").write_bytes(content)
        assert ReadAhead.if_worthwhile(sources.XmlSource.of_file(file))
        ahead, piped = cli("xpath", query, file), cli("xpath", query, stdin=content)
        assert (ahead.status, ahead.out) == (piped.status, piped.out)
        assert ahead.err.replace(str(file), "<stdin>") == piped.err


def test_the_first_query_may_come_from_a_thread_that_did_not_start_prolog():
    code = """
from concurrent.futures import ThreadPoolExecutor
from fuzzylp import Program
from xpath_frontend import Document
Program("p.")
print(len(ThreadPoolExecutor().submit(Document.from_string("<a/>").xpath, "/a").result()))
"""
    assert finished(command=[sys.executable, "-c", code]) == (0, "1\n", "")
