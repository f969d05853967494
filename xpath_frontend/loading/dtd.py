"""Which files a document may pull in, and how far its entities may grow."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree

_DTD_SUFFIXES = {".dtd", ".ent", ".mod", ".elm", ".pen", ".inc"}
_REFERENCE = re.compile(r"&([^#;\s]+);")

# libxml2 lets entities add five bytes for each byte read, and charges 20 bytes a reference.
_AMPLIFICATION = 5
_REFERENCE_COST = 20
_ORDINARY_SIZE = 400
_ORDINARY_REFERENCES = 250_000
_ELEMENT_SIZE = 40


class DtdResolver(etree.Resolver):
    """Serves the DTD files beside a document, and nothing else.

    lxml does not say why it wants a file. But a parser that substitutes no entities asks only
    for parts of the DTD, so after such a pass, any further request is for a general entity.
    """

    def __init__(self, folder: Path | None, dtd_parts: list[str] | None = None) -> None:
        super().__init__()
        self._folder = folder
        self._dtd_parts = dtd_parts
        self.requested: list[str] = []
        self.missing: list[str] = []
        self.refused: list[str] = []

    def resolve(self, url: str | None, _public_id: str | None, context: Any, /) -> Any:
        url = url or ""
        self.requested.append(url)
        if self._dtd_parts is not None and len(self.requested) > len(self._dtd_parts):
            self.refused.append(file_name(url))
        elif (path := self._find(url)) is not None:
            return self.resolve_string(path.read_bytes(), context, base_url=str(path))
        else:
            self.missing.append(file_name(url))
        return self.resolve_string(" ", context)

    def _find(self, url: str) -> Path | None:
        """The file at `url` if it is in the folder, or else one there of the same name."""
        if self._folder is None:
            return None
        folder = self._folder.resolve()
        for candidate in (url, unquote(url), file_name(url)):
            # An address may be too long for a path, hold a NUL, or lead to a loop of links.
            with suppress(OSError, RuntimeError, ValueError):
                path = (folder / candidate).resolve()
                is_dtd = path.suffix.lower() in _DTD_SUFFIXES
                if is_dtd and path.is_relative_to(folder) and path.is_file():
                    return path
        return None


def file_name(url: str) -> str:
    """The last part of an address, however malformed the rest is."""
    return re.split(r"[/\\]", unquote(re.split("[?#]", url)[0]))[-1] or url


def padding_for_entities(tree: etree._ElementTree, head: bytes) -> int:
    """How many blanks to put before a document so that libxml2 accepts its ordinary entities.

    Its guard against bombs also stops a text dense with small entities, and lxml cannot
    loosen it. The guard is a ratio to the bytes read, which is why blanks help.
    """
    texts = {
        entity.name or "": entity.content or ""
        for dtd in (tree.docinfo.externalDTD, tree.docinfo.internalDTD)
        if dtd is not None
        for entity in dtd.iterentities()
    }
    used = texts.keys() & set(_REFERENCE.findall(head.decode(errors="ignore"))) if texts else set()
    largest = max((_expanded_size(name, texts, _ORDINARY_SIZE) for name in used), default=0)
    if largest > _ORDINARY_SIZE:
        return 0
    growth = min(head.count(b"&"), _ORDINARY_REFERENCES) * largest
    return growth // _AMPLIFICATION if growth > len(head) else 0


def _expanded_size(name: str, texts: dict[str, str], most: int) -> int:
    """What libxml2 charges for an entity, counted only until it passes `most`."""
    text = texts.get(name, "")
    size = _REFERENCE_COST + len(text.encode()) + _ELEMENT_SIZE * text.count("<")
    for inner in _REFERENCE.findall(text):
        if size > most:
            break
        size += _expanded_size(inner, texts, most - size)
    return size
