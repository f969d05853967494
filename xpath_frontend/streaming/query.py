"""Running a query on a source: in batches where it can be, on the whole tree where it cannot."""

from collections import deque
from collections.abc import Iterator, Mapping
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from lxml import etree

from fuzzylp.errors import InputError
from fuzzylp.limits import deep_recursion, memory_reason
from fuzzylp.support.degrees import rounded
from xpath_frontend.answers.hits import Form, Hit, StoredHit
from xpath_frontend.answers.ranked import Ranked
from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.loading.ahead import SMALL_DOCUMENT, ReadAhead, is_read_whole
from xpath_frontend.loading.reader import XmlReader
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.store.tree import Tree
from xpath_frontend.streaming.batches import Batch, Batches
from xpath_frontend.streaming.positions import Position, Positions
from xpath_frontend.streaming.records import CannotStream, Records, records_of
from xpath_frontend.xpath.lowered import Lowered
from xpath_frontend.xpath.query import XPath

if TYPE_CHECKING:
    from concurrent.futures import Future

# Batches in hand bound the memory.
_BATCHES_AHEAD = 2


class StreamedXPath(XPath):
    """An XPath query for files. Its options must be plain data, such as the names of files."""

    def __init__(
        self, text: str, options: Mapping[str, Any], ahead: ReadAhead | None = None
    ) -> None:
        super().__init__(text, **options)
        self._ahead = ahead
        self._arguments = text, options

    def __getstate__(self) -> tuple[str, Mapping[str, Any]]:
        """Prolog modules belong to this process, so a worker makes its own."""
        return self._arguments

    def __setstate__(self, arguments: tuple[str, Mapping[str, Any]]) -> None:
        StreamedXPath.__init__(self, *arguments)

    def run_file(self, source: XmlSource, cut: Cut, form: Form | None) -> Results[Any]:
        """A source that is large, or may be, is streamed if the query allows."""
        if form is None:
            return super().run_file(source, cut, form)
        if source.html:
            with memory_reason("HTML is not streamed"):
                return self.run(Tree.read(source, private=True), cut)
        if is_read_whole(source):
            with memory_reason(SMALL_DOCUMENT):
                return self._run_whole(self._whole(source), source, cut)
        reader = XmlReader(source)
        growing = iter(reader)
        root = next(growing)
        try:
            if not reader.finished:
                lowered, records = _plan(self, root)
                name = records.local or "element"
                with memory_reason(f"one {name} record, or the answers without --top, need more"):
                    batches = _batches(Batches(root, records, source.name), reader, growing)
                    return _Stream(self, lowered, cut, form).run(batches)
            reason = SMALL_DOCUMENT
        except CannotStream as cannot:
            reason = f"the query cannot be streamed, because {cannot}"
        with memory_reason(reason):
            deque(growing, maxlen=0)
            return self._run_whole(root, source, cut)

    def _whole(self, source: XmlSource) -> etree._Element:
        ahead, self._ahead = self._ahead, None
        if ahead is None or ahead.name != source.name:
            return XmlReader(source).whole()
        # While the parser is still at work, get ready what the tree will need.
        self.rules  # noqa: B018
        root = ahead.root()
        for observer in source.observers:
            observer(b"", source.size or 0)
        return root

    def _run_whole(self, root: etree._Element, source: XmlSource, cut: Cut) -> Results[Any]:
        return self.run(Tree.of(root, source.name, private=True, depth_checked=False), cut)


def _plan(query: XPath, root: etree._Element) -> tuple[Lowered, Records]:
    declared = {prefix: uri for prefix, uri in root.nsmap.items() if prefix}
    scope = replace(query.scope, declared_namespaces=lambda: declared)
    try:
        lowered = query.lowered(lambda: declared)
    except InputError:
        # Either the query is wrong, which the whole run will say, or this is why.
        raise CannotStream("a prefix in it is not declared on the root or by -N") from None
    with deep_recursion():
        return lowered, records_of(query.syntax.expression, lowered, scope)


def _batches(batches: Batches, reader: XmlReader, growing: Iterator[object]) -> Iterator[Batch]:
    for _ in chain([None], growing):
        if reader.finished:
            yield batches.rest()
        elif not (still_open := batches.where_to_cut()):
            continue
        elif reader.has_synonyms:
            # Moving records to a batch, lxml would give them all the one prefix.
            with memory_reason("a document with two prefixes for one namespace is not streamed"):
                deque(growing, maxlen=0)
                yield batches.rest()
        else:
            yield batches.cut(still_open)


class _Stream:
    """Prolog works on a batch, in a thread, while this thread parses the next."""

    def __init__(self, query: XPath, lowered: Lowered, cut: Cut, form: Form) -> None:
        self._query = query
        self._lowered = lowered
        self._cut = cut
        self._form = form
        self._best: list[StoredHit] = []
        self._warnings: list[str] = []
        self._last_batch: Batch | None = None
        # A path is written last, when it is known whether an element had later namesakes.
        self._places: list[tuple[dict[str, Any], Position, str]] = []

    def run(self, batches: Iterator[Batch]) -> Results[Ranked]:
        from concurrent.futures import ThreadPoolExecutor

        query, lowered = self._query, self._lowered
        running: deque[tuple[Future[Results[Hit]], Batch]] = deque()
        with ThreadPoolExecutor(1) as prolog:
            for batch in batches:
                if self._cut.beyond < 1:
                    view = query.view(batch.tree, lowered.uses)
                    work = partial(query.run_lowered, lowered, batch.tree, view, self._cut)
                    running.append((prolog.submit(copy_context().run, work), batch))
                else:
                    # Nothing beats a full list of 1s, but the rest must still prove sound.
                    batch.tree.check_depth()
                while len(running) > _BATCHES_AHEAD or (running and running[0][0].done()):
                    self._keep(*running.popleft())
            while running:
                self._keep(*running.popleft())
        for fields, position, rest in self._places:
            fields["path"] = position.path() + rest
        return Results(rank(self._best, self._cut.top), self._warnings)

    def _keep(self, future: "Future[Results[Hit]]", batch: Batch) -> None:
        hits = future.result()
        # Prolog's thread may still hold this batch, and must not free it while the parser runs.
        self._last_batch = batch
        self._warnings = self._warnings or hits.warnings
        top, beyond = self._cut.top, self._cut.beyond
        better = [hit for hit in hits if rounded(hit.rsv) > beyond] if beyond else hits
        self._best += [self._stored(hit, batch.positions) for hit in better]
        if better and top is not None and len(self._best) >= top:
            self._best = rank(self._best, top)
            self._cut = replace(self._cut, beyond=rounded(self._best[-1].rsv))

    def _stored(self, hit: Hit, positions: Positions) -> StoredHit:
        stored = hit.stored(self._form, path="")
        if self._form != "xml":
            self._places.append((stored.fields, *positions.locate(hit.target)))
        return stored
