"""Control characters in documents and file names: never on a terminal, and never lost."""

import csv
import io
import re
import sys
from unittest.mock import patch

import pytest
from lxml import etree

from fuzzylp_app import main

TEXT = "a\x7f\x9b\x85b"
NAME = "n\x1b\x07\x9b"
XML = f'<r><e k="{TEXT}">{TEXT}<!--<?{TEXT}--><?pi <!--{TEXT}?>{TEXT}</e></r>'


class Screen(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TERM", "dumb")
    for name, text in {
        "d.xml": XML,
        f"{NAME}.xml": XML,
        "p.fpl": "q(X) <- p(X).",
        f"{NAME}.fpl": f"p('{TEXT}').",
    }.items():
        (tmp_path / name).write_text(text, encoding="utf-8")


def on_screen(*arguments, typed=""):
    screen = Screen()
    with patch.multiple(sys, stdout=screen, stderr=screen, stdin=io.StringIO(typed)):
        main.run(arguments)
    return screen.getvalue().replace("\r\n", "\n")


def in_formats(formats, *arguments):
    return [[*arguments, "--format", each] for each in formats.split()]


@pytest.mark.parametrize(
    "arguments",
    [
        *in_formats("xml text jsonl csv tv", "xpath", "//e", "d.xml", f"{NAME}.xml"),
        *in_formats("xml text jsonl csv", "xquery", "<x>{//e}</x>", "d.xml"),
        *in_formats("xml text jsonl csv", "search", "k", f"{NAME}.xml"),
        *in_formats("xml text jsonl csv dot", "match", "<r><e/></r>", f"{NAME}.xml"),
        *in_formats("text jsonl csv", "run", f"{NAME}.fpl", "-g", "p(X)"),
        *in_formats("text jsonl dot html", "trace", "p.fpl", f"{NAME}.fpl", "-g", "q(X)"),
        ["xpath", "//e", f"missing{NAME}"],
        ["xquery", "1", f"{NAME}.xml"],
        ["xquery", "1", "d.xml", NAME],
    ],
    ids=ascii,
)
def test_a_terminal_is_shown_their_codes(arguments):
    shown = on_screen(*arguments)
    assert not re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f]", shown)
    assert re.search(r"\\x9b|\\u009b|&#155;", shown, re.IGNORECASE), shown


def test_the_repl_shows_their_codes():
    shown = on_screen("repl", typed=f":xml {NAME}.xml\n:xpath //@k\n")
    assert shown.startswith("opened n\\x1b\\x07\\x9b.xml\n")
    assert "a\\x7f\\x9b\\x85b" in shown


def test_piped_xml_reads_back_the_same(cli):
    out = cli("xpath", "//e", "d.xml").out
    [element] = etree.fromstring(out)
    del element.attrib["rsv"]
    assert etree.tostring(element, encoding="unicode", with_tail=False) == XML[3:-4]
    assert out.count(TEXT) == 2


def test_piped_jsonl_and_csv_read_back_the_same(cli):
    arguments = "xpath", "//@k", f"{NAME}.xml", "--format"
    [record] = cli(*arguments, "jsonl").records
    [row] = csv.DictReader(io.StringIO(cli(*arguments, "csv").out))
    assert (record["text"], record["file"]) == (row["text"], row["file"]) == (TEXT, f"{NAME}.xml")
