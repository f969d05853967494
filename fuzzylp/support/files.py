"""Reading the text files that users write, however their editor saved them."""

import codecs
import os
import re
import stat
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
_drained_pipes: set[tuple[int, int]] = set()


def read_text(path: FilePath) -> str:
    """A file's text, with `\\n` as its only line end."""
    return decode_text(read_bytes(path), os.fspath(path))


def read_bytes(path: FilePath) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content, found = file.read(), os.fstat(file.fileno())
    except OSError as error:
        raise unreadable(path, error) from None
    if stat.S_ISFIFO(found.st_mode):
        if not content and (found.st_dev, found.st_ino) in _drained_pipes:
            message = "this is needed again, but a pipe can be read only once; save it as a file"
            raise InputError(message, Place(os.fspath(path)))
        _drained_pipes.add((found.st_dev, found.st_ino))
    return content


def unreadable(path: FilePath, error: OSError) -> InputError:
    reason = (error.strerror or str(error)).lower()
    return InputError(f"cannot read this file: {reason}", Place(os.fspath(path)))


def decode_text(content: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark."""
    encoding = evident_encoding(content) or _narrow_encoding(content, name)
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


def _narrow_encoding(content: bytes, name: str) -> str:
    """Any bytes pass for Windows-1252, so it is taken only where nothing speaks against it."""
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        place = Place(name, content.count(b"\n", 0, error.start) + 1)
    else:
        return "utf-8"
    runs = re.findall(rb"[\x80-\xff]+", content)
    stray = [run for run in runs if "\ufffd" in run.decode("utf-8", "replace")]
    if 2 * len(stray) <= len(runs):
        raise InputError("this UTF-8 text has a byte of another encoding; retype it", place)
    # Western words have an accent here and there; other scripts have nothing else.
    if 2 * sum(len(run) for run in runs if len(run) >= 4) > sum(map(len, runs)):
        raise InputError("this is neither UTF-8 nor Windows-1252 text; save it as UTF-8", place)
    return "windows-1252"
