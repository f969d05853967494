"""The loader in C, where it is built and fits the process. `projection.py` is its reference."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from lxml import etree

from fuzzylp.bridge import engine
from xpath_frontend.model.paths import top_level
from xpath_frontend.store.projection import Projection


@cache
def why_unavailable() -> str | None:
    # The module links to the SWI-Prolog that is running, and gives that a predicate.
    engine.start()
    try:
        import_module("xpath_frontend.store._native")
    except ModuleNotFoundError:
        return "it was not built"
    except ImportError as error:
        return str(error)
    return None


class NativeRows:
    """What `Columns` is, with no Python object for a node of a `private` tree until it is asked.

    A tree is private if no other code can reach it, and so change it, while this object lives.
    """

    def __init__(
        self, tops: Sequence[etree._Element], projection: Projection, *, private: bool = False
    ) -> None:
        from xpath_frontend.store import _native

        private = private and len(tops) == 1
        # The selection holds those of these that it needs, so that lxml cannot free them.
        existing = [] if private else [[*top_level(top), *top.iter()] for top in tops]
        documents = [_document(top, projection) for top in tops]
        self.nodes = _native.Selection(documents, projection.attributes, private)
        self.find = self.nodes.find
        del existing

    @contextmanager
    def offered(self, number: int) -> Iterator[None]:
        """In this block, Prolog finds the rows under that number."""
        from xpath_frontend.store import _native

        _native.offered[number] = self.nodes
        try:
            yield
        finally:
            del _native.offered[number]


_Names = tuple[bytes, ...] | None


def _document(
    top: etree._Element, projection: Projection
) -> tuple[etree._Element, list[etree._Element], _Names, _Names]:
    if projection.everything:
        return top, top_level(top), None, None
    names = None if projection.all_elements else _encoded(projection.names_in(top))
    return top, [top], names, _encoded(projection.whole)


def _encoded(names: Iterable[str]) -> tuple[bytes, ...]:
    return tuple(sorted(name.encode() for name in names))
