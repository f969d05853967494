"""Running a query on a source: in batches where it can be, on the whole tree where it cannot."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple

from lxml import etree

from fuzzylp.errors import InputError, Place
from fuzzylp.limits import deep_recursion, memory_reason
from xpath_frontend.answers.hits import Form
from xpath_frontend.answers.notices import Notice
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.loading.ahead import SMALL_DOCUMENT, ReadAhead, is_read_whole
from xpath_frontend.loading.reader import XmlReader
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.model.nodes import Node, written_name
from xpath_frontend.model.paths import Naming, tag_of
from xpath_frontend.running.query import Askable, RankedQuery
from xpath_frontend.store.tree import Tree
from xpath_frontend.store.view import View
from xpath_frontend.streaming.batches import Batch, Batches
from xpath_frontend.streaming.records import CannotStream, Records, records_of
from xpath_frontend.streaming.stream import Stream
from xpath_frontend.values.extents import Extent
from xpath_frontend.xpath.lowered import Lowered, Survey
from xpath_frontend.xpath.query import AnyPrefix, XPath, surveys_in


class _Known(NamedTuple):
    """What holds for all the inputs together."""

    are_several: bool = False
    extents: Mapping[int, Extent] = {}


class StreamedXPath(XPath):
    """An XPath query for files. Its options must be plain data, such as the names of files."""

    def __init__(
        self,
        text: str,
        options: Mapping[str, Any],
        ahead: ReadAhead | None = None,
        known: _Known = _Known(),  # noqa: B008
    ) -> None:
        super().__init__(text, **options)
        self._scope = replace(self._scope, extents=known.extents)
        self._text, self._options, self._ahead, self._known = text, options, ahead, known

    def __reduce__(self) -> tuple[Any, ...]:
        """Prolog modules belong to this process, so a worker makes its own."""
        return StreamedXPath, (self._text, self._options, None, self._known)

    def _knowing(self, **known: Any) -> "StreamedXPath":
        query = StreamedXPath(self._text, self._options, None, self._known._replace(**known))
        query._setting = self._setting  # Its files may be pipes, which can be read only once.
        return query

    def for_files(self, files: Askable) -> "StreamedXPath":
        if len(files.sources) < 2:
            return self
        query = self._knowing(are_several=True)
        if query._surveys:
            files.sources = [source.rereadable() for source in files.sources]
        return query._surveyed(lambda surveying: files.ask(_Surveying(surveying), Cut()))

    @cached_property
    def _surveys(self) -> list[Survey]:
        return surveys_in(self.lowered(AnyPrefix))

    def _surveyed(self, survey: Callable[["StreamedXPath"], Iterable[Any]]) -> "StreamedXPath":
        """The query with the extents of `low()` and `high()` known, by a pass over the inputs."""
        if not self._surveys:
            return self
        extents = {each.offset: Extent() for each in self._surveys}
        for offset, found in survey(self):
            extents[offset].merge(found)
        return self._knowing(extents={**self._known.extents, **extents})._surveyed(survey)

    def prefixes_in(self, tree: Tree) -> Mapping[str, str]:
        is_lenient = self._known.are_several and not self.scope.strict
        return AnyPrefix(tree.namespaces) if is_lenient else tree.namespaces

    @cached_property
    def _unbound_prefixes(self) -> list[str]:
        asked = AnyPrefix()
        self.lowered(lambda: asked)
        return list(asked)

    def run_lowered(
        self, query: Lowered, tree: Tree, view: View, cut: Cut, context: Node | None = None
    ) -> Results[Any]:
        results = super().run_lowered(query, tree, view, cut, context)
        if not (self._known.are_several and self._unbound_prefixes):
            return results
        notices = [self._notice_of(prefix, tree) for prefix in self._unbound_prefixes]
        return Results(results, [*results.notices, *notices])

    def _notice_of(self, prefix: str, tree: Tree) -> Notice:
        """A prefix that a file lacks is an error only if they all do."""
        if prefix in tree.namespaces:
            return Notice("", prefix)
        others = {each: each for each in self._unbound_prefixes if each != prefix}
        try:
            self.lowered(lambda: others | tree.namespaces)
        except InputError as error:
            return Notice(f"{tree.origin.file}: {error}", prefix, is_error=True)
        return Notice("", prefix)

    def run_file(self, source: XmlSource, cut: Cut, form: Form | None) -> Results[Any]:
        """A source that is large, or may be, is streamed if the query allows."""
        if form is None:
            return super().run_file(source, cut, form)
        if source.html or source.recover:
            with memory_reason(f"{'HTML' if source.html else 'a file to recover'} is not streamed"):
                return super().run_file(source, cut, form)
        query = self
        if not (is_read_whole(source) or source.is_stream):
            query = self._surveyed(lambda each: _Surveying(each).run_file(source, cut, form))

        def streamed(lowered: Lowered, batches: Iterator[Batch]) -> Results[Any]:
            if surveys_in(lowered):
                raise CannotStream("low() and high() need a second pass, which a pipe cannot give")
            return Stream(query, lowered, cut, form).run(batches)

        name_of = written_name if form == "text" else tag_of
        return query.read(source, lambda tree: query.run(tree, cut), streamed, name_of)

    def read(
        self,
        source: XmlSource,
        whole: Callable[[Tree], Results[Any]],
        streamed: Callable[[Lowered, Iterator[Batch]], Results[Any]],
        name_of: Naming = tag_of,
    ) -> Results[Any]:
        """What `streamed` makes of a source's batches, or failing that, `whole` of its tree."""
        tree_of = partial(Tree.of, name=source.name, private=True, depth_checked=False)
        if is_read_whole(source):
            with memory_reason(SMALL_DOCUMENT):
                return whole(tree_of(self._whole(source)))
        reader = XmlReader(source)
        growing = iter(reader)
        root, batches, reason = next(growing), None, SMALL_DOCUMENT
        try:
            if not reader.finished:
                lowered, records = _plan(self, root)
                name = records.local or "element"
                with memory_reason(f"one {name} record, or the answers without --top, need more"):
                    batches = Batches(root, records, source.name, name_of)
                    return streamed(lowered, _batches(batches, reader, growing))
        except CannotStream as cannot:
            reason = f"the query cannot be streamed, because {cannot}"
        has_lost_records = batches is not None and batches.has_cut
        if has_lost_records and source.is_stream:
            raise InputError(f"{reason}; give a file, which can be read again", Place(source.name))
        with memory_reason(reason):
            deque(() if has_lost_records else growing, maxlen=0)
            return whole(tree_of(XmlReader(source).whole() if has_lost_records else root))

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


@dataclass(frozen=True)
class _Surveying(RankedQuery):
    """Its answers are the extents that a query needs."""

    query: StreamedXPath

    def run(self, tree: Tree, cut: Cut) -> Results[Any]:
        return self.query.survey(self.query.lowered(lambda: self.query.prefixes_in(tree)), tree)

    def run_file(self, source: XmlSource, cut: Cut, form: Form | None) -> Results[Any]:
        if source.html or source.recover:
            return super().run_file(source, cut, form)
        return self.query.read(source, partial(self.run, cut=cut), self._of_batches)

    def _of_batches(self, lowered: Lowered, batches: Iterator[Batch]) -> Results[Any]:
        return Results(each for batch in batches for each in self.query.survey(lowered, batch.tree))

    def order(self, answers: Iterable[Any], top: int | None) -> list[Any]:
        return list(answers)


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
