"""`Document`: an XML file, and the ways to rank its parts."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any, Self
from warnings import warn

from lxml import etree

from fuzzylp.errors import InputError
from fuzzylp.limits import limited
from fuzzylp.support.files import FilePath
from xpath_frontend.answers.hits import Hit
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.loading.reader import check_depth
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.model.nodes import from_lxml_node
from xpath_frontend.store.tree import Tree

if TYPE_CHECKING:
    from fuzzylp.lattice import Lattice
    from fuzzylp.program import Program
    from fuzzylp.runtime import Function


class Document:
    """A parsed document. It is safe to query from several threads, and must not be changed."""

    def __init__(self, tree: Tree) -> None:
        if not isinstance(tree, Tree):
            raise InputError("make a Document with from_file, from_string or from_lxml")
        self._tree = tree

    @classmethod
    def from_file(
        cls,
        file: FilePath | IO[bytes],
        *,
        html: bool = False,
        encoding: str | None = None,
        recover: bool = False,
    ) -> Self:
        """Read a path or a binary stream, gzipped or not.

        encoding: overrides what the file declares.
        recover: read what can be read of ill-formed XML. `warnings` then names the first fault.
        """
        if isinstance(file, io.TextIOBase):
            raise InputError('open the file in binary mode ("rb"), for XML declares its encoding')
        if isinstance(file, str | os.PathLike):
            source = XmlSource.of_file(file)
        else:
            source = XmlSource(str(getattr(file, "name", "<stream>")), file)
        return cls(Tree.read(replace(source, html=html, encoding=encoding, recover=recover)))

    @classmethod
    def from_string(
        cls, text: str | bytes, *, name: str = "<string>", html: bool = False, recover: bool = False
    ) -> Self:
        """Parse a text. Having no folder, it reads no DTD file."""
        return cls(
            Tree.read(replace(XmlSource.of_string(text, name=name, html=html), recover=recover))
        )

    @classmethod
    def from_lxml(cls, tree: etree._ElementTree | etree._Element, *, name: str = "<lxml>") -> Self:
        """Use a tree as it is, uncopied. An element becomes the top of the document."""
        top = tree.getroot() if isinstance(tree, etree._ElementTree) else tree
        if not isinstance(getattr(top, "tag", None), str):
            raise InputError("from_lxml takes an lxml element or tree")
        check_depth(top, name)
        html = isinstance(top.getroottree().parser, etree.HTMLParser)
        return cls(Tree.of(top, name, html=html))

    @property
    def root(self) -> etree._Element:
        """The top element."""
        return self._tree.top

    @property
    def name(self) -> str:
        return self._tree.origin.file

    @property
    def warnings(self) -> list[str]:
        """What had to be mended or replaced to read it."""
        return self._tree.warnings

    def __repr__(self) -> str:
        return f"<Document {self.name}>"

    def xpath(
        self,
        query: str,
        *,
        top: int | None = None,
        threshold: float | str | None = None,
        context: Hit | etree._Element | etree._ElementUnicodeResult[Any] | None = None,
        strict: bool = False,
        namespaces: Mapping[str, str] | None = None,
        variables: Mapping[str, str | float | bool] | None = None,
        rules: Program | FilePath | None = None,
        lattice: Lattice | FilePath = "unit",
        labels: Mapping[str, str] | FilePath | None = None,
        poss: bool = False,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Results[Any]:
        """The `Hit`s of a fuzzy XPath query, best first; or the one `Value` that it computes.

        top, threshold: keep the best so many, and those of at least this degree.
        context: the node from which a relative path starts, instead of the root.
        strict: turn off the dialect's departures from XPath 1.0.
        namespaces, variables: the URI of each prefix, and the value of each `$name`.
        rules: a program whose predicates conditions can call.
        lattice: that of the degrees and connectives; by default, that of `rules`.
        labels: the fuzzy set of each `#ling(name)#`, or a TOML file of them.
        poss: look through `Val` and `Dist`, multiplying by each `Poss`.
        explain: give each hit the `factors` of its degree.
        """
        from xpath_frontend.xpath.query import XPath

        with limited(timeout):
            parsed = XPath(
                query,
                strict=strict,
                namespaces=namespaces,
                variables=variables,
                rules=rules,
                lattice=lattice,
                labels=labels,
                poss=poss,
                explain=explain,
            )
            if parsed.syntax.debug is not None:
                from xpath_frontend.debugger import suggest
                from xpath_frontend.xpath.scales import UNIT

                if context is not None:
                    raise InputError("DEBUG starts from the root, so it takes no context")
                return suggest(parsed, self._tree, UNIT.cut(top, threshold))
            start = context.target if isinstance(context, Hit) else from_lxml_node(context)
            return parsed.run(self._tree, parsed.cut(top, threshold), start)

    def xquery(
        self,
        query: str,
        *,
        top: int | None = None,
        threshold: float | str | None = None,
        strict: bool = False,
        namespaces: Mapping[str, str] | None = None,
        variables: Mapping[str, str | float | bool] | None = None,
        rules: Program | FilePath | None = None,
        lattice: Lattice | FilePath = "unit",
        labels: Mapping[str, str] | FilePath | None = None,
        poss: bool = False,
        explain: bool = False,
        read_files: bool = True,
        timeout: float | None = None,
    ) -> Results[Any]:
        """The results of a fuzzy XQuery: a `Hit` for a node, a `Constructed` for anything new.

        read_files: if false, `doc()` reads nothing and means this document, whatever it names.
        The other arguments are as for `xpath`.
        """
        from xpath_frontend.xquery.query import XQuery

        with limited(timeout):
            parsed = XQuery(
                query,
                strict=strict,
                namespaces=namespaces,
                variables=variables,
                rules=rules,
                lattice=lattice,
                labels=labels,
                poss=poss,
                explain=explain,
            )
            return parsed.run(lambda: self._tree, top, threshold, read_files=read_files)

    def search(
        self,
        keywords: str | Iterable[str],
        *,
        relevance: bool = False,
        complete: bool = False,
        objects: str | Iterable[str] | None = None,
        top: int | None = None,
        threshold: float | None = None,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Results[Hit]:
        """The lowest objects that hold all the keywords, then the smallest that hold some.

        keywords: words, "quoted phrases" and operators, or a list of plain words and phrases.
        relevance: instead, rank any object with some of them by BM25, with stems and typos.
        complete: leave out the partial answers.
        objects: the names of the elements that can be answers.
        """
        from xpath_frontend.keywords.query import KeywordQuery

        with limited(timeout):
            query = KeywordQuery(
                keywords, relevance=relevance, complete=complete, objects=objects, explain=explain
            )
            return query.run(self._tree, Cut.of(top, threshold))

    def match(
        self,
        pattern: str,
        *,
        weights: Mapping[str, float] | FilePath | None = None,
        structure: str = "depth",
        aggregate: str = "mean",
        alpha: float = 0.0,
        matching: str = "embedding",
        downward: bool = False,
        links: bool = False,
        similar_names: bool = False,
        similarity: FilePath | None = None,
        lattice: Lattice | FilePath = "unit",
        top: int | None = None,
        threshold: float | None = None,
        explain: bool = False,
        timeout: float | None = None,
    ) -> Results[Hit]:
        """The nodes around which the names of an XML fragment lie, however they are nested.

        weights: the importance of names, a TOML file of them, or "auto" to favour rare paths.
        structure: weigh arcs by "depth" or by "size".
        aggregate: mean, min, prod, luka, hamacher, drastic, or a1 to a4 as in "a4:0.5".
        alpha: ignore connections that weigh less.
        matching: embedding, isomorphism, simulation or lexical.
        downward: keep each part inside its parent in the pattern.
        links: an attribute whose value is an element's `id` leads to that element.
        similar_names, similarity: accept other forms of a name, or the synonyms in a file.
        lattice: a lattice over [0,1], any of whose conjunctions can be the `aggregate`.
        """
        from xpath_frontend.blind.query import BlindQuery

        with limited(timeout):
            query = BlindQuery(
                pattern,
                weights=weights,
                structure=structure,
                aggregate=aggregate,
                alpha=alpha,
                matching=matching,
                explain=explain,
                downward=downward,
                links=links,
                similar_names=similar_names,
                similarity=similarity,
                lattice=lattice,
            )
            return query.run(self._tree, Cut.of(top, threshold))

    def suggest(
        self,
        query: str,
        *,
        top: int | None = None,
        threshold: float | None = None,
        timeout: float | None = None,
        **options: Any,
    ) -> Results[Suggestion]:
        """Queries near this one that have answers, best first: ten, unless `top` says.

        Each edit costs the query's `[DEBUG=r]`, or 0.5. `options` are those of `xpath`.
        """
        from xpath_frontend.debugger import suggest
        from xpath_frontend.xpath.query import XPath

        with limited(timeout):
            return suggest(XPath(query, **options), self._tree, Cut.of(top, threshold))

    def predicates(
        self, on_warning: Callable[[str], object] = warn
    ) -> dict[tuple[str, int], Function]:
        """`xpath/2`, `xpath/3` and `value/2` over this document, as a `Program`'s `functions`.

        Their queries run in that program's lattice, and tell `on_warning` of any doubt.
        """
        from xpath_frontend.xpath.predicates import predicates_of

        return predicates_of(self._tree, on_warning)
