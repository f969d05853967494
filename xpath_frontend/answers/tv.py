"""Answers as the TV tree of the fuzzy XPath paper: `tv(Factor, [Content, Children, Siblings])`.

The tree has the shape of the document, cut down to the answers and their ancestors. Each link,
to a first child or to a next sibling, holds how far the best degree beyond it has fallen, so the
factors from the root to an answer multiply out to its degree.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import TextIO

from lxml import etree

from fuzzylp.bridge.writer import write_atom, write_term
from fuzzylp.support.degrees import rounded
from xpath_frontend.answers.hits import Hit, Origin
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.model import nodes
from xpath_frontend.model.nodes import Node

_DEEPEST_INDENT = 40


@dataclass
class _Branch:
    """An element on the way to answers, or with `content`, an answer."""

    order: tuple[int, ...]
    best: float = 0.0
    content: str = "[]"
    children: dict[object, "_Branch"] = field(default_factory=dict)


def write_tv(hits: Sequence[Hit], out: TextIO, with_files: bool = False) -> None:
    """One term for each document, `with_files` under a comment that names it."""
    tops: dict[Origin, _Branch] = {}
    places: dict[etree._Element, int] = {}
    for number, hit in enumerate(hits):
        branch = tops.setdefault(hit.origin, _Branch(()))
        for parent, element in pairwise(_elements_to(hit.target)):
            if element not in places:
                places |= {child: place for place, child in enumerate(parent)}
            order = (0, places[element])
            branch = branch.children.setdefault(element, _Branch(order))
            branch.best = max(branch.best, hit.rsv)
        # Answers go last and best first, so that no better sibling follows one.
        branch.children[number] = _Branch((1, number), hit.rsv, write_atom(hit.text))
    for origin, top in tops.items():
        out.write(f"% {write_atom(origin.file)}\n" * with_files)
        out.writelines(_written(top))
    if not tops:
        out.write("[].\n")


def _elements_to(node: Node) -> list[etree._Element]:
    lowest = node if nodes.is_element(node) else nodes.parent_of(node)
    if lowest is None:
        return []
    return [*reversed(list(nodes.owner_of(lowest).iterancestors())), nodes.owner_of(lowest)]


def _written(top: _Branch) -> Iterator[str]:
    # A stack of branches and of text, since siblings nest as deep as they are many.
    pending: list[str | tuple[_Branch, float, float, int]] = [".\n", " []])", (top, 1.0, 1.0, 0)]
    while pending:
        if isinstance(item := pending.pop(), str):
            yield item
            continue
        branch, product, before, depth = item
        start = "\n" * bool(depth) + "  " * min(depth, _DEEPEST_INDENT)
        yield f"{start}tv({write_term(rounded(product / before))}, [{branch.content},"
        children = sorted(branch.children.values(), key=lambda child: child.order)
        pending.append(" []" + "])" * len(children) + ",")
        bests = _best_from_each(children)
        links = zip(children, bests, [product, *bests], strict=False)
        pending += reversed([(*link, depth + 1) for link in links])


def _best_from_each(siblings: list[_Branch]) -> list[float]:
    """For each sibling, the best degree in it and in those after it."""
    return list(accumulate((sibling.best for sibling in reversed(siblings)), max))[::-1]


def write_suggestions_tv(suggestions: Sequence[Suggestion], out: TextIO) -> None:
    """A row of siblings, whose factors multiply out to each suggestion's degree."""
    if not suggestions:
        out.write("[].\n")
        return
    out.write("tv(1.0, [[], ")
    before = 1.0
    for each in suggestions:
        edits = ", ".join(map(write_atom, each.edits))
        content = f"suggestion({write_atom(each.query)}, [{edits}], {each.count})"
        out.write(f"\n  tv({write_term(rounded(each.cd / before))}, [{content}, [], ")
        before = each.cd
    out.write("[]" + "])" * len(suggestions) + ", []]).\n")
