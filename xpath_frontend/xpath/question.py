"""A query as plain data, which can be sent to another process and put to a file there."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xpath_frontend.hits import Answer
from xpath_frontend.loading.sources import Source
from xpath_frontend.results import Results
from xpath_frontend.streaming.search import Form, search_source
from xpath_frontend.tree import Tree
from xpath_frontend.xpath.query import XPath


@dataclass(frozen=True)
class XPathQuestion:
    """`options` are those of `XPath`. With no `form`, hits keep their tree, so none is streamed."""

    text: str
    options: Mapping[str, Any]
    top: int | None = None
    threshold: float | None = None
    form: Form | None = None

    @cached_property
    def query(self) -> XPath:
        return XPath(self.text, **self.options)

    def __call__(self, source: Source) -> Results[Answer]:
        cut = self.query.cut(self.top, self.threshold)
        if self.form is None:
            return self.query.run(Tree.read(source), cut)
        return search_source(self.query, source, cut, self.form)

    def __getstate__(self) -> dict[str, Any]:
        """The parsed query holds Prolog modules, which belong to this process."""
        return {name: value for name, value in vars(self).items() if name != "query"}
