"""Parsing a source, whole or a chunk at a time, within the limits."""

import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

from lxml import etree

from fuzzylp.errors import FuzzyLPError, InputError, Place
from xpath_frontend.loading import problems
from xpath_frontend.loading.dtd import DtdResolver, padding_for_entities
from xpath_frontend.loading.encodings import narrow_chunks
from xpath_frontend.loading.sources import XmlSource

_DECLARATION = re.compile(rb"(\s*)(<\?xml\s[^>]*\?>)")
_BEYOND_THE_DEEPEST = etree.XPath("/".join("*" * problems.MAX_DEPTH))
_PROLOG_STEP = 1024
# Texts are measured only while the parser reads this much without starting a node.
_SUSPECT_BYTES = 8 * 2**20


def read_top(source: XmlSource) -> etree._Element:
    """The top element of a whole document."""
    root = _read_html(source) if source.html else XmlReader(source).whole()
    check_depth(root, source.name)
    return root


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

    def __init__(self, source: XmlSource) -> None:
        self._source = source
        self._encoding, self._chunks = narrow_chunks(source)
        self._resolver = DtdResolver(source.folder)
        self._head = b""
        self._padding = 0
        # The URI of each declaration in scope, or None if an outer one has it; and their prefixes.
        self._in_scope: list[str | None] = []
        self._prefixes: dict[str | None, str] = {}
        self.finished = False
        # Whether two prefixes have stood for one namespace at once.
        self.has_synonyms = False

    def __iter__(self) -> Iterator[etree._Element]:
        yield from self._growing(self._first_look())

    def whole(self) -> etree._Element:
        """The root, when all is read."""
        first_look = self._first_look()
        may_have_entities = first_look.getroottree().docinfo.internalDTD is not None
        if may_have_entities or not self._source.is_at_most(problems.MAX_TEXT_BYTES):
            return deque(self._growing(first_look), maxlen=1)[0]
        # No text can be too long, so nothing needs watching, and events would slow the parser.
        parser = self._parser(resolve_entities=True)
        for chunk in chain([self._padded_head(first_look)], self._chunks):
            parser.feed(chunk)
            self._check(parser)
        return self._close(parser)

    def _first_look(self) -> etree._Element:
        root = self._read_prolog()
        self._resolver = DtdResolver(self._source.folder, self._resolver.requested)
        return root

    def _growing(self, first_look: etree._Element) -> Iterator[etree._Element]:
        events = "start", "start-ns", "end-ns"
        parser = self._parser(*events, resolve_entities=True, tag=first_look.tag)
        root, watch = None, _TextWatch(self._source.name)
        for chunk in chain([self._padded_head(first_look)], self._chunks):
            if root is not None:
                yield root
            parser.feed(chunk)
            self._check(parser)
            for event, subject in parser.read_events():
                if event != "start":
                    self._follow_scope(subject)
                elif root is None:
                    root = subject
            if root is not None:
                watch.check(root, len(chunk))
        root = self._close(parser)
        watch.finish()
        self.finished = True
        yield root

    def _follow_scope(self, declared: tuple[str, str] | None) -> None:
        """A namespace's declaration comes into scope; with None, the latest one leaves it."""
        if declared is None:
            self._prefixes.pop(self._in_scope.pop(), None)
            return
        prefix, uri = declared
        self._in_scope.append(None if uri in self._prefixes else uri)
        self.has_synonyms |= self._prefixes.setdefault(uri, prefix) != prefix

    def _parser(self, *events: Any, **options: Any) -> Any:
        # With `recover`, `_check` decides which of libxml2's errors matter.
        make: Any = partial(etree.XMLPullParser, events) if events else etree.XMLParser
        parser = make(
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

    def _padded_head(self, first_look: etree._Element) -> bytes:
        self._padding = padding_for_entities(first_look.getroottree(), self._head)
        at = declaration.end() if (declaration := _DECLARATION.match(self._head)) else 0
        return self._head[:at] + b" " * self._padding + self._head[at:]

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
        column = entry.column - self._padding if entry.line == 1 else entry.column
        place = problems.place_in_dtd(entry) or problems.place_of(
            self._source.name, entry.line, max(column, 0), self._head, self._encoding
        )
        return problems.explain(entry, place, self._resolver)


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


def _read_html(source: XmlSource) -> etree._Element:
    encoding, chunks = narrow_chunks(source)
    parser = etree.HTMLParser(encoding=encoding, huge_tree=True, no_network=True)
    content = b"".join(chunks)
    root = etree.fromstring(content, parser) if content.strip() else None
    if root is None:
        raise InputError("this document is empty", Place(source.name))
    for entry in parser.error_log.filter_from_fatals():
        place = Place(source.name, entry.line)
        raise problems.explain(entry, place, DtdResolver(None))
    if len(content) > problems.MAX_TEXT_BYTES:
        _TextWatch(source.name).measure(list(root.iter()))
    return root
