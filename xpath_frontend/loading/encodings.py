"""Settling a document's encoding before libxml2 sees it.

libxml2 reads most declared encodings itself. The rest, and files whose first bytes contradict
their declaration, as they do after an editor saves them anew, are turned into UTF-8 here.
"""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from lxml import etree

from fuzzylp.errors import InputError, Place
from fuzzylp.support.files import evident_encoding
from xpath_frontend.loading.problems import IllFormed
from xpath_frontend.loading.sources import XmlSource

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']""")
_WIDE = re.compile(r"utf-?(16|32)|ucs|unicode", re.I)
_EBCDIC_START = "<?xm".encode("cp037")


def narrow_chunks(source: XmlSource) -> tuple[str, Iterator[bytes]]:
    """The document's bytes in an encoding that extends ASCII, and that encoding's name."""
    chunks = source.chunks()
    head = next(chunks, b"")
    encoding = encoding_of(source, head)
    chunks = chain([head.removeprefix(codecs.BOM_UTF8)], chunks)
    if _WIDE.match(encoding) or head.startswith(_EBCDIC_START) or not _libxml2_knows(encoding):
        return "utf-8", _as_utf8(chunks, encoding, source.name)
    return encoding, chunks


def encoding_of(source: XmlSource, head: bytes) -> str:
    """The encoding of an XML document that starts with these bytes."""
    if encoding := source.encoding or evident_encoding(head):
        return encoding
    if head.startswith(_EBCDIC_START):
        head = head[:200].decode("cp037").encode()
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    if (declaration := _DECLARED.match(head)) and not _WIDE.match(name := declaration[1].decode()):
        return name
    return "utf-8"


def decoded(content: bytes, encoding: str, name: str) -> tuple[str, list[str]]:
    """A text with U+FFFD for the bytes that are not in its encoding, and a warning of those."""
    try:
        return content.decode(encoding).lstrip("\ufeff"), []
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}", Place(name, 1)) from None
    problem = f"bytes that are not {encoding} became \ufffd; --encoding NAME reads them otherwise"
    return content.decode(encoding, "replace").lstrip("\ufeff"), [f"{name}:{line}: {problem}"]


def _libxml2_knows(encoding: str) -> bool:
    try:
        etree.XMLParser(encoding=encoding)
    except LookupError:
        return False
    return True


def _as_utf8(chunks: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    try:
        "".encode(encoding).decode(encoding)
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}", Place(name, 1)) from None
    except UnicodeError as error:
        fault, advice = f"this is not {encoding.upper()} text: {error}", "; see --encoding"
        raise IllFormed(fault, Place(name), advice) from None
