"""Choices of design, each against what was passed over, on the books document."""

import time
from collections.abc import Iterator
from copy import deepcopy
from functools import partial
from itertools import chain
from pathlib import Path

from lxml import etree

from benchmarks.contests import books_contest
from benchmarks.documents import write_books
from benchmarks.rules import Work, loaded, text_of
from benchmarks.timing import best_times, print_table
from benchmarks.xpath import BOOKS
from fuzzylp.bridge import engine
from fuzzylp.terms import struct
from xpath_frontend.store.projection import Projection
from xpath_frontend.store.tree import Tree
from xpath_frontend.store.view import View
from xpath_frontend.xpath.evaluation import goal_for
from xpath_frontend.xpath.query import XPath
from xpath_frontend.xpath.scales import UNIT
from xpath_frontend.xpath.specialising import rules_for


def print_alternatives(scratch: Path, rounds: int) -> None:
    top = etree.parse(write_books(scratch / "books.xml", BOOKS)).getroot()
    rows = chain(_rows(top, rounds), _specialising(top, rounds))
    print_table(["Work", "Chosen", "Passed over", "Chosen, s", "× the other"], rows)


def _rows(top: etree._Element, rounds: int) -> Iterator[list[object]]:
    module = loaded(text_of("alternatives.pl"), optimise=True)

    def by_loader(projection: Projection) -> None:
        View(top, "books", projection, private=True).call("system", "succ", 0)

    def by_markup(*unneeded: str) -> engine.LastingEngine:
        tree = deepcopy(top) if unneeded else top
        etree.strip_elements(tree, *unneeded)
        # Either way, Python needs the node that each number stands for.
        list(tree.iter())
        workspace = engine.LastingEngine()
        workspace.call(module.name, "load_markup", etree.tostring(tree, encoding="unicode"))
        return workspace

    needed = Projection(frozenset({"book", "title"}), attributes=True)
    everything = Projection(attributes=True, everything=True)
    ask = partial(by_markup().call, module.name)
    assert ask("by_solutions") == ask("by_tv_tree")
    loading = "terms built in C", "markup read by library(sgml)"
    pairs: list[tuple[tuple[str, ...], Work, Work]] = [
        (
            ("Loading for the query", *loading),
            partial(by_loader, needed),
            partial(by_markup, "author"),
        ),
        (("Loading everything", *loading), partial(by_loader, everything), by_markup),
        (
            ("A query written by hand", "an answer per solution", "a TV tree"),
            partial(ask, "by_solutions"),
            partial(ask, "by_tv_tree"),
        ),
    ]
    for names, chosen, other in pairs:
        ours, theirs = best_times({0: chosen, 1: other}, rounds, time.process_time).values()
        yield [*names, ours, ours / theirs]


def _specialising(top: etree._Element, rounds: int) -> Iterator[list[object]]:
    query = XPath(books_contest(0.1).fuzzy)
    lowered = query.lowered()
    view = query.view(Tree.of(top, "books"), lowered.uses)
    goal = goal_for(lowered, query.cut())

    def count(rules: engine.Module) -> int:
        from_root = struct(":", "xml_tree", struct("node_at", 1, goal.args[1]))
        solutions = struct(",", from_root, struct(":", rules.name, goal))
        found: int = view.call("user", "aggregate_all", "count", solutions)[0]
        return found

    works = [partial(count, rules) for rules in (rules_for(goal, UNIT, view, "xpath"), query.rules)]
    assert works[0]() == works[1]() > 0
    ours, theirs = best_times(dict(enumerate(works)), rounds, time.process_time).values()
    yield ["The books query", "specialised rules", "general rules", ours, ours / theirs]
