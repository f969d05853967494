"""Parsing a source, whole or a chunk at a time, within the limits."""

import re
from codecs import BOM_UTF8
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from lxml import etree

from fuzzylp.errors import FuzzyLPError, InputError, Place
from xpath_frontend.loading import problems
from xpath_frontend.loading.dtd import DtdResolver, padding_for_entities
from xpath_frontend.loading.encodings import decoded, encoding_of, narrow_chunks
from xpath_frontend.loading.sources import XmlSource

_DECLARATION = re.compile(rb"(\s*)(<\?xml\s[^>]*\?>)")
_BEYOND_THE_DEEPEST = etree.XPath("/".join("*" * problems.MAX_DEPTH))
_MARKER = b"<?start?>"
_XMLNS = b"xmlns"
_PROLOG_STEP = 1024
# Texts are measured only while the parser reads this much without starting a node.
_SUSPECT_BYTES = 8 * 2**20


def read_top(source: XmlSource) -> etree._Element:
    """The top element of a whole document."""
    return read_with_warnings(source)[0]


def read_with_warnings(source: XmlSource) -> tuple[etree._Element, list[str]]:
    if source.html:
        root, warnings = _read_html(source)
    elif source.recover:
        root, warnings = _recovered(source.rereadable())
    else:
        root, warnings = XmlReader(source).whole(), []
    check_depth(root, source.name)
    return root, warnings


def check_depth(root: etree._Element, name: str) -> None:
    if beyond := _BEYOND_THE_DEEPEST(root):
        raise problems.too_deep(Place(name, beyond[0].sourceline))


def last_line(root: etree._Element) -> list[etree._Element]:
    """The root, its last child, that one's last child and so on: all that may still be open."""
    line = [root]
    while (last := next(line[-1].iterchildren(reversed=True), None)) is not None:
        line.append(last)
    return line


class XmlReader:
    """Yields the root after each chunk, as the tree under it grows; the last time it is whole."""

    def __init__(self, source: XmlSource, folder: Path | None = None) -> None:
        self._source = source
        self._folder = folder or source.folder
        self._encoding, self._chunks = narrow_chunks(source)
        self._resolver = DtdResolver(self._folder)
        self._head = b""
        self._padding = 0
        self._padded_line = 1
        self._root: etree._Element | None = None
        # Whether a namespace may have been declared. In other encodings the bytes may not show it.
        self._may_declare = self._encoding.lower() != "utf-8"
        self.finished = False

    def __iter__(self) -> Iterator[etree._Element]:
        first_look = self._read_prolog()
        self._resolver = DtdResolver(self._folder, self._resolver.requested)
        # Only an event can give away the root, and asking for those of elements slows the parser
        # by a third. But an instruction's event is unsafe in an entity, which libxml2 may free.
        if has_dtd := first_look.getroottree().docinfo.internalDTD is not None:
            parser = self._parser("start", resolve_entities=True, tag=first_look.tag)
            padding = b" " * padding_for_entities(first_look.getroottree(), self._head)
        else:
            parser = self._parser("pi", resolve_entities=True)
            padding = _MARKER
        self._may_declare |= has_dtd
        first_event, watch, before = None, _TextWatch(self._source.name), b""
        for chunk in chain([self._padded_head(padding)], self._chunks):
            if self._root is not None:
                yield self._root
            parser.feed(chunk)
            self._check(parser)
            self._may_declare = self._may_declare or _XMLNS in before[-len(_XMLNS) :] + chunk
            before = chunk
            for _, node in parser.read_events():
                first_event = node if first_event is None else first_event
            if self._root is None and first_event is not None:
                self._keep_root(first_event.getroottree().getroot(), is_marked=not has_dtd)
            if self._root is not None:
                watch.check(self._root, len(chunk))
        root = self._close(parser)
        if self._root is None:
            self._keep_root(root, is_marked=not has_dtd)
        watch.finish()
        self.finished = True
        yield root

    def whole(self) -> etree._Element:
        """The root, when all is read."""
        return deque(self, maxlen=1)[0]

    def _keep_root(self, root: etree._Element | None, *, is_marked: bool) -> None:
        self._root = root
        if root is not None and is_marked:
            *_, marker = root.itersiblings(preceding=True)
            # lxml removes a node from beside the root only by moving it.
            etree.Element("elsewhere").append(marker)

    @property
    def has_synonyms(self) -> bool:
        """Whether two prefixes stand for one namespace at once, anywhere in the tree so far."""
        if self._root is None or not self._may_declare:
            return False
        # The URI of each declaration in scope, or None if an outer one has it; and their prefixes.
        in_scope: list[str | None] = []
        prefixes: dict[str | None, str] = {}
        events: Iterator[Any] = etree.iterwalk(self._root, events=("start-ns", "end-ns"))
        for _, declared in events:
            if declared is None:
                prefixes.pop(in_scope.pop(), None)
                continue
            prefix, uri = declared
            in_scope.append(None if uri in prefixes else uri)
            if prefixes.setdefault(uri, prefix) != prefix:
                return True
        return False

    def _parser(self, event: Any, **options: Any) -> Any:
        # With `recover`, `_check` decides which of libxml2's errors matter.
        parser = etree.XMLPullParser(
            events=(event,),
            encoding=self._encoding,
            load_dtd=True,
            no_network=True,
            huge_tree=True,
            recover=True,
            **options,
        )
        parser.resolvers.add(self._resolver)
        return parser

    def _read_prolog(self) -> etree._Element:
        """Parse up to the root's start tag, to learn its name, the DTD's parts and entities."""
        parser = self._parser("start", resolve_entities=False)
        for chunk in self._chunks:
            if not self._head:
                # Blank lines often come before the declaration of a pasted document.
                chunk = _DECLARATION.sub(rb"\2\1", chunk, 1) if _DECLARATION.match(chunk) else chunk
            self._head += chunk
            for start in range(0, len(chunk), _PROLOG_STEP):
                parser.feed(chunk[start : start + _PROLOG_STEP])
                started: list[etree._Element] = [element for _, element in parser.read_events()]
                if started:
                    return started[0]
                self._check(parser)
        if not self._head.strip():
            raise InputError("this document is empty", Place(self._source.name))
        return self._close(parser)

    def _padded_head(self, padding: bytes) -> bytes:
        # libxml2 skips a byte order mark that is left, but only at the very start.
        at = len(BOM_UTF8) if self._head.startswith(BOM_UTF8) else 0
        at = declaration.end() if (declaration := _DECLARATION.match(self._head, at)) else at
        self._padding, self._padded_line = len(padding), 1 + self._head.count(b"\n", 0, at)
        return self._head[:at] + padding + self._head[at:]

    def _close(self, parser: Any) -> etree._Element:
        try:
            root: etree._Element | None = parser.close()
        except etree.XMLSyntaxError:
            root = None
        self._check(parser)
        if root is None:
            raise InputError("ill-formed XML: there is no root element", Place(self._source.name))
        return root

    def _check(self, parser: Any) -> None:
        if self._resolver.refused:
            message = f"the external entity {self._resolver.refused[0]} is used; none is ever read"
            raise InputError(message, Place(self._source.name))
        if (entry := problems.first_error(parser.feed_error_log)) is not None:
            raise self._error(entry)

    def _error(self, entry: etree._LogEntry) -> FuzzyLPError:
        column = entry.column - self._padding if entry.line == self._padded_line else entry.column
        place = problems.place_in_dtd(entry) or problems.place_of(
            self._source.name, entry.line, max(column, 0), self._head, self._encoding
        )
        return problems.explain(entry, place, self._resolver, self._head)


class _TextWatch:
    """Holds texts to their limit while the parser is still reading them."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._open: list[etree._Element] = []
        self._stalled = 0

    def check(self, root: etree._Element, read: int) -> None:
        before, self._open = self._open, last_line(root)
        moved = not before or before[-1] is not self._open[-1]
        self._stalled += read
        crossed = self._stalled // _SUSPECT_BYTES > (self._stalled - read) // _SUSPECT_BYTES
        if self._stalled >= _SUSPECT_BYTES and (moved or crossed):
            self.measure(before)
        if moved:
            self._stalled = 0

    def finish(self) -> None:
        if self._stalled >= _SUSPECT_BYTES:
            self.measure(self._open)

    def measure(self, nodes: list[etree._Element]) -> None:
        for node in nodes:
            if max(len(node.text or ""), len(node.tail or "")) > problems.MAX_TEXT_BYTES:
                raise problems.too_long(Place(self._name, node.sourceline))


def _recovered(source: XmlSource) -> tuple[etree._Element, list[str]]:
    from xpath_frontend.loading.recovery import Mender

    try:
        return XmlReader(source).whole(), []
    except problems.IllFormed as fault:
        first = fault
    content = b"".join(source.chunks())
    text, warnings = decoded(content, encoding_of(source, content), source.name)
    mended = replace(source, content=Mender(text).mended().encode(), encoding="utf-8")
    try:
        root = XmlReader(mended, source.folder).whole()
    except InputError:
        raise InputError(f"{first.fault}; even --recover cannot read it", first.place) from None
    return root, warnings or [f"{first.place}: {first.fault}; mended, as is any later fault"]


def _read_html(source: XmlSource) -> tuple[etree._Element, list[str]]:
    from xpath_frontend.loading.html import page_text

    text, warnings = page_text(source)
    content = text.encode(errors="replace")
    parser = etree.HTMLParser(encoding="utf-8", huge_tree=True, no_network=True)
    root = etree.fromstring(content, parser) if content.strip() else None
    if root is None:
        raise InputError("this document is empty", Place(source.name))
    for entry in parser.error_log.filter_from_fatals():
        place = Place(source.name, entry.line)
        raise problems.explain(entry, place, DtdResolver(None), b"")
    if len(content) > problems.MAX_TEXT_BYTES:
        _TextWatch(source.name).measure(list(root.iter()))
    return root, warnings
