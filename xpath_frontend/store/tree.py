"""A parsed document, with what queries have had loaded or indexed of it so far."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from lxml import etree

from xpath_frontend.answers.hits import Origin
from xpath_frontend.loading.problems import MAX_DEPTH
from xpath_frontend.loading.reader import check_depth, read_with_warnings
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.model.paths import PathIndex
from xpath_frontend.store.projection import Projection
from xpath_frontend.store.view import Earlier, View

Derived = TypeVar("Derived")


class Tree:
    """A tree is `private` if no user's code can reach its nodes while it is being asked.

    Unless it is `depth_checked`, its first view holds it to the limit on nesting, at less cost.
    """

    def __init__(
        self,
        top: etree._Element,
        origin: Origin,
        earlier: Earlier | None = None,
        *,
        private: bool = False,
        depth_checked: bool = True,
    ) -> None:
        self.top = top
        self.origin = origin
        # What had to be mended or replaced to read it.
        self.warnings: list[str] = []
        self._earlier = earlier
        self._private = private
        self._depth_checked = depth_checked
        self._lock = threading.RLock()
        self._views: dict[bool, View] = {}
        self._derived: dict[object, Any] = {}

    @classmethod
    def of(cls, top: etree._Element, name: str, *, html: bool = False, **options: bool) -> "Tree":
        return cls(top, Origin(name, PathIndex(top), html), None, **options)

    @classmethod
    def read(cls, source: XmlSource, *, private: bool = False) -> "Tree":
        top, warnings = read_with_warnings(source)
        tree = cls.of(top, source.name, html=source.html, private=private)
        tree.warnings = warnings
        return tree

    def view(self, needed: Projection, *, poss: bool = False) -> View:
        """A view with at least what is needed. It only grows, so queries soon stop reloading."""
        with self._lock:
            view = self._views.get(poss)
            wanted = needed | (view.projection if view else needed)
            if view is None or view.projection != wanted:
                view = View(
                    self.top,
                    self.origin.file,
                    wanted,
                    poss=poss,
                    earlier=self._earlier,
                    private=self._private,
                )
                self._depth_checked |= view.most_levels <= MAX_DEPTH
                self.check_depth()
                self._views[poss] = view
            return view

    def check_depth(self) -> None:
        if not self._depth_checked:
            check_depth(self.top, self.origin.file)
            self._depth_checked = True

    def derived(self, key: object, make: Callable[[], Derived]) -> Derived:
        """What `make` gives, such as an index, made once for each key."""
        with self._lock:
            if key not in self._derived:
                self._derived[key] = make()
            found: Derived = self._derived[key]
            return found

    @cached_property
    def namespaces(self) -> dict[str, str]:
        """The prefixes that the document declares; of two declarations, the first."""
        declared: list[Any] = [event[1] for event in etree.iterwalk(self.top, events=("start-ns",))]
        return {
            prefix: uri for prefix, uri in [*reversed(declared), *self.top.nsmap.items()] if prefix
        }
