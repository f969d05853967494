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
from xpath_frontend.loading.sources import XmlSource

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']""")
_META_CHARSET = re.compile(
    rb"""<(?:meta|\?xml)[^>]+?(?:charset|encoding)\s*=\s*["']?([\w.:-]+)""", re.I
)
_WIDE = re.compile(r"utf-?(16|32)|ucs|unicode", re.I)
_EBCDIC_START = "<?xm".encode("cp037")


def narrow_chunks(source: XmlSource) -> tuple[str, Iterator[bytes]]:
    """The document's bytes in an encoding that extends ASCII, and that encoding's name."""
    chunks = source.chunks()
    head = next(chunks, b"")
    encoding = source.encoding or evident_encoding(head) or _declared(head, source.html)
    chunks = chain([head.removeprefix(codecs.BOM_UTF8)], chunks)
    if _WIDE.match(encoding) or head.startswith(_EBCDIC_START) or not _libxml2_knows(encoding):
        return "utf-8", _as_utf8(chunks, encoding, source.name)
    return encoding, chunks


def _declared(head: bytes, html: bool) -> str:
    if head.startswith(_EBCDIC_START):
        head = head[:200].decode("cp037").encode()
    declaration = _META_CHARSET.search(head[:4096]) if html else _DECLARED.match(head)
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    if declaration and not _WIDE.match(name := declaration[1].decode()):
        return name
    return "windows-1252" if html and not _starts_as_utf8(head) else "utf-8"


def _starts_as_utf8(head: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False
    return True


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
        raise InputError(f"this is not {encoding.upper()} text: {error}", Place(name)) from None
