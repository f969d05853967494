"""The debugger against a model that tries every edit of every step, and counts with lxml."""

import re
from dataclasses import dataclass
from itertools import product

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lxml import etree

from xpath_frontend.answers.ranking import Cut
from xpath_frontend.debugger import suggest
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.query import XPath

FACTOR = 0.5
FOUND = ["ab", "abc", "c", "@ab", "@k"]
TYPED = [*FOUND, "ac", "@kk"]


@st.composite
def elements(draw, depth=3):
    element = etree.Element(draw(st.sampled_from(FOUND[:3])))
    for name in draw(st.sets(st.sampled_from(FOUND[3:]))):
        element.set(name[1:], draw(st.sampled_from("12")))
    element.extend(draw(st.lists(elements(depth - 1), max_size=3)) if depth else [])
    return element


@dataclass(frozen=True)
class Step:
    descends: bool
    name: str
    condition: tuple = ()
    comparison: str = ""


plain_steps = st.builds(Step, st.booleans(), st.sampled_from(TYPED))


@st.composite
def queries(draw):
    """Three steps at most, in all."""
    steps = draw(st.lists(plain_steps, min_size=1, max_size=3))
    if len(steps) < 3 and draw(st.booleans()):
        condition = draw(st.lists(plain_steps, min_size=1, max_size=3 - len(steps)))
        at = draw(st.integers(0, len(steps) - 1))
        comparison = draw(st.sampled_from(["", "=1"]))
        steps[at] = Step(steps[at].descends, steps[at].name, tuple(condition), comparison)
    return steps


def distance(first, second):
    if not (first and second):
        return len(first + second)
    replaced = distance(first[1:], second[1:]) + (first[0] != second[0])
    return min(replaced, distance(first[1:], second) + 1, distance(first, second[1:]) + 1)


def swap_cost(old, new):
    if old[0] == new[0] == "@":
        old, new = old[1:], new[1:]
    return 0 if old == new else 1 + distance(old, new) / max(len(old), len(new))


def written(steps, relative=False):
    text = "".join(
        f"{'//' if step.descends else '/'}{step.name}"
        + (f"[{written(step.condition, True)}{step.comparison}]" if step.condition else "")
        for step in steps
    )
    return (f".{text}" if steps[0].descends else text[1:]) if relative else text


def variants(steps, document, way="", inherits=False):
    """Each edited list of steps, with its cost. `way` is the path so far, less its conditions."""
    if not steps:
        yield [], 0
        return
    step, *rest = steps
    descends = step.descends or inherits
    for later, cost in variants(rest, document, way, descends):
        yield later, cost + (3 * (1 + len(step.condition)) if step.condition else 1)
    for name, jumps in product({step.name, *FOUND}, [False] if descends else [False, True]):
        if jumps and not document.xpath(f"{way}/*//{name}"):
            continue  # A jump that reaches nothing more is not an edit worth listing.
        here = f"{way}{'//' if descends or jumps else '/'}{name}"
        conditions = variants(step.condition, document, here)
        for (condition, inner), (later, cost) in product(
            conditions, variants(rest, document, here)
        ):
            if condition or not step.condition:
                edited = Step(descends or jumps, name, tuple(condition), step.comparison)
                yield [edited, *later], cost + inner + jumps + swap_cost(step.name, name)


@settings(max_examples=100, phases=[Phase.generate])
@given(elements(), queries())
def test_suggestions_are_the_best_of_all_edited_queries_that_have_answers(top, steps):
    document = top.getroottree()
    wanted = {}
    for edited, cost in variants(steps, document):
        if edited and (count := len(document.xpath(text := written(edited)))):
            wanted[text] = max(wanted.get(text, (0, 0)), (FACTOR**cost, count))

    found = suggest(XPath(f"[DEBUG={FACTOR}]{written(steps)}"), Tree.of(top, "random"), Cut(25))

    assert not found.warnings
    best = sorted((cd for cd, _ in wanted.values()), reverse=True)[:25]
    assert [each.cd for each in found] == pytest.approx(best)
    assert len({each.query for each in found}) == len(found)
    for each in found:
        assert (each.cd, each.count) == pytest.approx(wanted[each.query])


AXES = [
    *("child", "descendant", "descendant-or-self", "self", "parent", "ancestor"),
    *("ancestor-or-self", "following-sibling", "preceding-sibling", "following", "preceding"),
]
axis_steps = st.builds(
    "/{}::{}".format, st.sampled_from(AXES), st.sampled_from(["ab", "c", "ac", "*", "node()"])
)
any_paths = st.lists(axis_steps, min_size=1, max_size=2).map("".join)
any_queries = st.builds(
    str.format,
    st.sampled_from(
        [
            *("//*{}{}", "//c[.{}]{}", "//ab[not(.{})]{}", "//*[.{} or .{}]", "//@k/..{}{}"),
            *("(//c{} | //ab{})[1]", "//*[count(.{}) = 1][2]{}", "//c[.{} = false()]{}"),
        ]
    ),
    any_paths,
    any_paths,
)


@settings(max_examples=40, phases=[Phase.generate])
@given(elements(2), any_queries)
def test_on_any_axis_counts_are_true_and_a_working_query_comes_first(top, query):
    def count(text):
        return top.getroottree().xpath(f"count({text})")

    found = suggest(XPath(query, strict=True), Tree.of(top, "random"), Cut(3))

    # After an attribute, libxml2's `following` wrongly skips the children of its element.
    judged = [each for each in found if not re.search("@.*following::", each.query)]
    assert [(e.query, e.count) for e in judged] == [(e.query, count(e.query)) for e in judged]
    assert bool(count(query)) == any((each.cd, each.query) == (1, query) for each in found[:1])
