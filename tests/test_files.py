import pytest

from fuzzylp.errors import InputError, Place
from fuzzylp.output.spreadsheets import inert
from fuzzylp.support.cache import cached
from fuzzylp.support.files import decode_text, read_text

TEXT = "café(€).\nb.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_loads_alike_however_it_was_saved(encoding, line_end):
    assert decode_text(TEXT.replace("\n", line_end).encode(encoding), "f") == TEXT


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.fpl: cannot read this file: no such file"):
        read_text(tmp_path / "absent.fpl")


def test_a_pipe_that_was_read_is_not_taken_for_an_empty_file(piped):
    pipe = piped("a.")
    assert read_text(pipe) == "a."
    with pytest.raises(InputError, match="a pipe can be read only once"):
        read_text(pipe)
    assert read_text(piped("")) == ""


def test_bytes_of_no_encoding_are_refused_with_their_line():
    with pytest.raises(InputError, match="f:2: this is not WINDOWS-1252"):
        decode_text(b"a.\n\x81", "f")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("café.\nthé.\n".encode() + b"na\xefve.", "f:3: this UTF-8 text has a byte of another"),
        ("a.\n城市(北京).".encode("gbk"), "f:2: this is neither UTF-8 nor Windows-1252"),
        ("город(москва).".encode("cp1251"), "f:1: this is neither UTF-8 nor Windows-1252"),
    ],
)
def test_another_encoding_is_not_taken_for_windows_1252(content, message):
    with pytest.raises(InputError, match=message):
        decode_text(content, "f")


def test_a_caret_stands_under_wide_characters():
    assert Place.in_text("q", "日本 x", 3).excerpt() == "  日本 x\n       ^"


@pytest.mark.parametrize(
    ("cell", "written"),
    [("=1+1", "'=1+1"), (" @a", "' @a"), ("-x", "'-x"), ("-1.5", "-1.5"), ("a=b", "a=b")],
)
def test_formulas_are_inert(cell, written):
    assert inert(cell) == written


def test_the_cache_is_used_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cached("k", [b"source"], lambda: b"first") == b"first"
    assert cached("k", [b"source"], lambda: b"second") == b"first"
    [entry] = (tmp_path / "fuzzylp").iterdir()
    entry.write_bytes(entry.read_bytes()[:-1])
    assert cached("k", [b"source"], lambda: b"third") == b"third"
    assert cached("k", [b"changed"], lambda: b"fourth") == b"fourth"


def test_an_unwritable_cache_does_no_harm(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert cached("k", [], lambda: b"made") == b"made"
