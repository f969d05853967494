"""Keyword search equals its definition, worked out by trying every witness."""

import math
import random
from itertools import combinations, product

import pytest
from lxml import etree

from xpath_frontend import Document

WORDS = ["w", "x", "y", "z"]
MARKERS = ("Val", "Dist")


def random_element(chance, depth, tag=None):
    element = etree.Element(tag or chance.choice(["a", "a", "b", "x", "Val", "Val", "Dist"]))

    def text():
        return " ".join(chance.choices([*WORDS, "v"], k=chance.randint(1, 2)))

    if element.tag == "Val":
        element.set("Poss", chance.choice(["0", "0.3", "0.5", "0.7", "0.8", "0.9", "1"]))
    elif element.tag == "Dist":
        element.set("type", chance.choice(["disjunctive", "disjunctive", "conjunctive"]))
        element.extend(
            random_element(chance, depth - 1, "Val") for _ in range(chance.randint(1, 3))
        )
        return element
    elif chance.random() < 0.2:
        element.set(chance.choice(["k", "y"]), text())
    for _ in range(chance.choice([0, 1, 2, 3, 9 if depth == 1 else 2]) if depth > 0 else 0):
        element.append(random_element(chance, depth - 1))
        if chance.random() < 0.05:
            element[-1].tail = text()
    if chance.random() < (0.05 if len(element) else 0.9):
        element.text = text()
    return element


def own_texts(element):
    return [text for text in [element.text, *(child.tail for child in element)] if text]


def content(element):
    """An element's texts and children, looking through the markers."""
    yield from own_texts(element)
    for child in element:
        yield from content(child) if child.tag in MARKERS else [child]


def is_field(element):
    items = list(content(element))
    return not items or any(isinstance(item, str) for item in items)


def is_object(element):
    if element.tag in MARKERS or is_field(element):
        return element.getparent() is None
    return bool(element.attrib) or any(map(is_field, content(element)))


def matches(element, keyword):
    texts, names = own_texts(element), []
    if element.tag not in MARKERS:
        texts, names = texts + element.values(), [element.tag, *element.keys()]
    return keyword in names or any(
        f" {keyword} " in f" {text} " for text in [*texts, flow(element)]
    )


def flow(element):
    """Its text with that of the markup within it, and a bar where a phrase must stop."""
    pieces = [element.text]
    for child in element:
        pieces += [flow(child) if is_inline(child) else "|", child.tail]
    return " ".join(filter(None, pieces))


def is_inline(element):
    parent = element.getparent()
    if parent is None or element.tag in MARKERS:
        return False
    return bool(own_texts(parent)) or (len(parent) == 1 and is_inline(parent))


def possibility(witness):
    above = {each for element in witness for each in [element, *element.iterancestors()]}
    for each in above:
        if each.get("type") == "disjunctive" and len(above.intersection(each)) > 1:
            return 0.0
    return math.prod(float(each.get("Poss")) for each in above if each.tag == "Val")


def best_witness(element, keywords):
    places = [[each for each in element.iter() if matches(each, word)] for word in keywords]
    return max(map(possibility, product(*places)), default=0.0)


def by_definition(top, keywords, tags):
    objects = [each for each in top.iter() if (each.tag in tags if tags else is_object(each))]
    full = {}
    answers = []
    for element in reversed(objects):
        below = [each for each in element.iterdescendants() if each in full]
        full[element] = any(full[each] for each in below) or best_witness(element, keywords)
        if full[element] and not any(full[each] for each in below):
            answers.append((len(keywords), round(full[element], 9), element))
        elif not below:
            partial = [
                (size, round(rsv, 9))
                for size in range(1, len(keywords))
                for some in combinations(keywords, size)
                if (rsv := best_witness(element, some))
            ]
            answers += [(*max(partial), element)] if partial else []
    answers.reverse()
    return sorted(answers, key=lambda answer: answer[:2], reverse=True)


@pytest.mark.parametrize("seed", range(8))
def test_answers_degrees_and_order_are_those_of_the_definition(seed):
    chance, compared = random.Random(seed), 0
    for _ in range(200):
        top = random_element(chance, chance.randint(1, 4), "a")
        keywords = chance.sample([*WORDS, "x y", "b"], chance.randint(1, 3))
        tags = chance.choice([[], [], ["a"], ["b", "x"]])
        hits = Document.from_lxml(top).search(keywords, objects=tags, explain=True)
        found = [(len(hit.details["keywords"]), round(hit.rsv, 9), hit.node) for hit in hits]
        assert found == by_definition(top, keywords, tags), (etree.tostring(top), keywords, tags)
        for hit in hits:
            assert hit.details["complete"] == (hit.details["keywords"] == keywords)
            assert math.prod(factor.degree for factor in hit.factors) == pytest.approx(hit.rsv)
        compared += len(hits)
    assert compared > 100


@pytest.mark.parametrize("relevance", [False, True])
def test_operators_on_records_are_those_of_set_algebra(relevance):
    chance, words = random.Random(1), ["ab", "ac", "bd", "ce", "cf"]
    for _ in range(150):
        records = [{f: chance.sample(words, 2) for f in "fg"} for _ in range(6)]
        text = "".join(
            f"<r><f>{' '.join(r['f'])}</f><g>{' '.join(r['g'])}</g></r>" for r in records
        )
        terms, holders = [], []
        for _ in range(4):
            field, start = chance.choice(["f", "g", ""]), chance.choice([*words, "a", "c"])
            terms.append(f"{field}{':' * len(field)}{start}{'*' * (len(start) == 1)}")
            within = ([w for f in field or "fg" for w in r[f]] for r in records)
            holders.append(
                {n for n, ws in enumerate(within, 1) if any(w.startswith(start) for w in ws)}
            )
        query = "{} {} OR {} -{}".format(*terms)
        hits = Document.from_string(f"<top>{text}</top>").search(
            query, complete=True, relevance=relevance
        )
        wanted = holders[0] & (holders[1] | holders[2]) - holders[3]
        assert {int(hit.path[-2]) for hit in hits} == wanted, (text, query)
