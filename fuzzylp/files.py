"""Reading the text files that users write, however their editor saved them."""

import codecs
import os
from pathlib import Path

from fuzzylp.errors import InputError, Place

FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DOS_END_OF_FILE = "\x1a"


def read_text(path: FilePath) -> str:
    """A file's text, with `\\n` as its only line end."""
    return decode_text(read_bytes(path), os.fspath(path))


def read_bytes(path: FilePath) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: FilePath, error: OSError) -> InputError:
    reason = (error.strerror or str(error)).lower()
    return InputError(f"cannot read this file: {reason}", Place(os.fspath(path)))


def decode_text(content: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark."""
    encoding = evident_encoding(content) or ("utf-8" if is_utf8(content) else "windows-1252")
    try:
        text = normalise_text(content.decode(encoding))
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        message = f"this is not {encoding.upper()} text; save the file as UTF-8"
        raise InputError(message, Place(name, line)) from None
    if "\0" in text:
        raise InputError("this is a binary file, not text", Place(name))
    return text


def normalise_text(text: str) -> str:
    """Drop the marks that editors put around a text, and unify its line ends."""
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def evident_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, give away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    zeros_first, zeros_second = start[0::2].count(0), start[1::2].count(0)
    if max(zeros_first, zeros_second) * 16 > len(start):
        return "utf-16-be" if zeros_first > zeros_second else "utf-16-le"
    return None


def is_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True
