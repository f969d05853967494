"""The documents that one run of a query asks about, each read when the query first names it."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from lxml import etree

from fuzzylp.errors import InputError
from fuzzylp.terms import Var, struct
from xpath_frontend.answers.hits import Origin
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.model.nodes import Node, owner_of
from xpath_frontend.store.projection import Projection
from xpath_frontend.store.tree import Tree
from xpath_frontend.store.view import View
from xpath_frontend.xpath.lowered import Nodes

_URL = re.compile(r"[A-Za-z][\w+.-]+://")


class Documents:
    """`given` reads the document of paths that name none. `doc()` looks in `folders`, in turn.

    With no folders, no file is read: every name means the given document.
    """

    def __init__(self, given: Callable[[], Tree], folders: Sequence[Path]) -> None:
        self._read_given = given
        self._folders = folders
        # By resolved path; the given document's is None.
        self._opened: dict[Path | None, tuple[Tree, Var]] = {}

    def __len__(self) -> int:
        return len(self._opened)

    def root(self, name: str | None = None) -> Nodes:
        """The root of the named document, or of the given one."""
        file = self._find(name) if name is not None and self._folders else None
        identity = file and file.resolve()
        if identity not in self._opened:
            tree = self._read_given() if file is None else Tree.read(XmlSource.of_file(file))
            self._opened[identity] = tree, Var(f"Root{len(self._opened)}")
        return Nodes((struct("at", self._opened[identity][1]),), frozenset())

    def _find(self, name: str) -> Path:
        if _URL.match(name):
            raise InputError(f"doc() takes the path of a file, and fetches nothing: {name}")
        for folder in self._folders:
            try:
                if (file := folder / name).exists():
                    return file
            except OSError:
                continue
        raise InputError(f"there is no file {name}")

    def _in_order(self) -> list[tuple[Tree, Var]]:
        """The given document is first, since Prolog starts from the first root."""
        return [self._opened[key] for key in sorted(self._opened, key=lambda key: key is not None)]

    def roots(self) -> list[Var]:
        return [root for _, root in self._in_order()]

    def trees(self) -> list[Tree]:
        """A query that asks about no document gets an empty one, to run in."""
        return [tree for tree, _ in self._in_order()] or [Tree.of(etree.Element("none"), "query")]

    def namespaces(self) -> dict[str, str]:
        """The prefixes that the documents opened so far declare."""
        trees = reversed(self.trees())
        return {prefix: uri for tree in trees for prefix, uri in tree.namespaces.items()}

    def names(self) -> str:
        return " and ".join(tree.origin.file for tree in self.trees())

    def view(self, projection: Projection, *, is_own: bool, poss: bool) -> View:
        """One that `is_own` serves no other query, so new nodes can be added to it."""
        first, *others = self.trees()
        if not (others or is_own):
            return first.view(projection, poss=poss)
        return View(
            first.top, self.names(), projection, poss=poss, others=[tree.top for tree in others]
        )

    def origin_finder(self) -> Callable[[Node], Origin]:
        """Which document a node is from."""
        trees = self.trees()
        if len(trees) == 1:
            return lambda _: trees[0].origin
        origins = {tree.top.getroottree().getroot(): tree.origin for tree in trees}
        return lambda node: origins.get(owner_of(node).getroottree().getroot(), trees[0].origin)
