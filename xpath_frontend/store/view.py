"""A projection of a document, living as element/3 terms on the stacks of a Prolog engine."""

import math
import threading
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import Any

from lxml import etree

from fuzzylp.bridge import engine
from fuzzylp.errors import InputError
from xpath_frontend.model.nodes import Node
from xpath_frontend.model.possibilities import possibility
from xpath_frontend.store import native
from xpath_frontend.store.projection import Columns, Projection, columns_of, label_of
from xpath_frontend.store.services import Services

# For the elements that began in earlier batches of a streamed file: their children there, by tag.
Earlier = Mapping[etree._Element, Mapping[str, int]]


class View:
    """Goals run here one at a time, from any thread."""

    def __init__(
        self,
        top: etree._Element,
        file: str,
        projection: Projection,
        *,
        poss: bool = False,
        earlier: Earlier | None = None,
        others: Sequence[etree._Element] = (),
        private: bool = False,
    ) -> None:
        self.projection = projection
        if poss:
            for val in top.iter("{*}Val"):
                possibility(val, file)
        rows: Columns | native.NativeRows
        if poss or native.why_unavailable():
            rows = Columns([top, *others], projection, poss=poss)
        else:
            rows = native.NativeRows([top, *others], projection, private=private)
        self._services = Services(rows.nodes, rows.find, [top, *others], file)
        self.node, self.nodes_at = self._services.node, self._services.nodes_at
        self.size = len(rows.nodes) - 1
        self._lock = threading.RLock()
        self._engine: engine.LastingEngine | None = None
        self._callback = engine.Callback(self._services.serve)
        self._earlier = [
            (key, [(label_of(tag), count) for tag, count in children.items()])
            for parent, children in (earlier or {}).items()
            if children and (key := rows.find(parent))
        ]
        self._native = rows if isinstance(rows, native.NativeRows) else None
        # The document nests no deeper than this, as far as the loader has seen.
        self.most_levels = self._native.nodes.deepest if self._native else math.inf
        if isinstance(rows, Columns):
            self._services.unloaded = rows.for_prolog()

    def call(
        self, module: str, predicate: str, *arguments: object, strict: bool = False
    ) -> tuple[Any, list[str]]:
        """The result of a goal over this view, and the warnings that it gave."""
        with self._lock:
            if self._engine is None:
                self._engine = self._load()
            self._services.warnings, self._services.strict = {}, strict
            result = self._engine.call(module, predicate, *arguments)
            return result, list(self._services.warnings.values())

    def _load(self) -> engine.LastingEngine:
        engine.use("xpath/answers")
        loaded = engine.LastingEngine()
        loaded.call("xpath_scalars", "use_ieee_arithmetic")
        number = self._callback.number
        with self._native.offered(number) if self._native else nullcontext():
            loader = "native" if self._native else "columns"
            loaded.call("xml_tree", "load_tree", loader, self.size, number, self._earlier)
        self._services.unloaded = []
        return loaded

    def adopt(self, node: Node) -> list[list[Any]]:
        """The columns of a new node, which has no parent, and of all inside it."""
        made = self._services.made
        added, columns = columns_of(node, self.size + len(made))
        made += added
        return columns

    def key_of(self, node: Node) -> float:
        """The key of a loaded node."""
        try:
            return self._services.key_of(node)
        except KeyError:
            raise InputError("the context is not a node of this document") from None
