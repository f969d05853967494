"""Blind queries equal their definition, worked out from the whole closure and every mapping."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import product

import pytest
from lxml import etree

from xpath_frontend import Document
from xpath_frontend.blind import placement as search
from xpath_frontend.blind import shortcuts

# Tables 3 and 5 of the paper.
AGGREGATIONS = {
    "mean": lambda x, y: (x + y) / 2,
    "min": min,
    "prod": lambda x, y: x * y,
    "luka": lambda x, y: max(round(x + y - 1, 14), 0),
    "hamacher": lambda x, y: x * y / (x + y - x * y) if x or y else 0,
    "drastic": lambda x, y: min(x, y) if max(x, y) == 1 else 0,
    "a1:0.7": lambda x, y: 0.7 * max(x, y) + 0.3 * min(x, y),
    "a2:0.8": lambda x, y: (x + y - x * y) ** 0.8 * (x * y) ** 0.2,
    "a3:0.9": lambda x, y: 0.9 * (x + y - x * y) + 0.1 * x * y,
    "a4:0.4": lambda x, y: 0.4 * min(x, y) + 0.6 * (x + y) / 2,
}


@dataclass(eq=False)
class Node:
    name: str
    path: str
    own_text: str
    text: str
    line: tuple = ()
    below: list = field(default_factory=list)


def nodes_of(element, line=()):
    """An element's subtree in document order. A node's `line` leads from the root to it."""
    path = element.getroottree().getpath(element)
    node = Node(element.tag, path, element.text or "", "".join(element.itertext()))
    node.line, node.below = (*line, node), [node]
    for name, value in element.items():
        attribute = Node(name, f"{path}/@{name}", value, value)
        attribute.line, attribute.below = (*node.line, attribute), [attribute]
        node.below.append(attribute)
    node.below += [each for child in element for each in nodes_of(child, node.line)]
    return node.below


def arc_weights(nodes, structure, weights, aggregate):
    def size(node):
        return sum(1 + bool(each.own_text) for each in node.below)

    def names(node):
        return tuple(each.name for each in node.line), "@" in node.path

    deepest = max(len(node.line) - 1 + bool(node.own_text) for node in nodes)
    frequency = Counter(map(names, nodes))
    arcs = {}
    for node in nodes[1:]:
        by_depth = (deepest - len(node.line) + 1) / deepest
        arcs[node] = by_depth if structure == "depth" else size(node) / size(nodes[0])
        if weights == "auto":
            rarity = math.log(len(nodes) / frequency[names(node)]) / math.log(len(nodes))
            arcs[node] = aggregate(rarity, arcs[node])
        elif node.name in weights:
            arcs[node] = aggregate(weights[node.name], arcs[node])
    return arcs


class Definition:
    def __init__(self, top, pattern, structure, weights, aggregate, alpha, matching, downward):
        self.nodes, self.parts = nodes_of(top), nodes_of(pattern)
        self.aggregate, self.is_mean = AGGREGATIONS[aggregate], aggregate == "mean"
        self.arcs = arc_weights(self.nodes, structure, weights, self.aggregate)
        self.alpha, self.matching, self.downward = alpha, matching, downward
        self.closure = cache(self.path_weight)

    def path_weight(self, start, end):
        if start is None or end is None or start is end:
            return None
        up = [node for node in reversed(start.line) if node not in end.line]
        down = [node for node in end.line if node not in start.line]
        if up and self.downward:
            return None
        weight = reduce(self.aggregate, [self.arcs[node] for node in up + down])
        return weight if round(weight, 12) >= self.alpha else None

    def value(self, landed):
        """The number of edges that a mapping keeps, and its degree."""
        where = dict(zip(self.parts, landed, strict=True))
        edges = [self.closure(where[part.line[-2]], where[part]) for part in self.parts[1:]]
        found = [weight for weight in edges if weight is not None]
        if self.matching != "simulation" and found != edges:
            return 0, 0
        if self.matching == "isomorphism" and len(set(landed)) < len(landed):
            return 0, 0
        if not found:
            return 0, 0 if edges else 1
        degree = sum(found) / len(found) if self.is_mean else reduce(self.aggregate, found)
        return len(found), degree * len(found) / len(edges)

    def degree(self, root):
        places = [[node for node in root.below if fits(part, node)] for part in self.parts[1:]]
        if self.matching == "lexical":
            return (1 + sum(map(bool, places))) / len(self.parts)
        mappings = product([root], *([*nodes, None] for nodes in places))
        return max(map(self.value, mappings))[1]

    def degrees(self):
        roots = [node for node in self.nodes if fits(self.parts[0], node)]
        return {root.path: degree for root in roots if (degree := self.degree(root)) > 0}


def fits(part, node):
    return part.name == node.name and part.own_text in node.text


def random_tree(chance, size, names, texts):
    """Long and thin, or flat with many like records, or in between."""
    elements = [etree.Element("a")]
    parents = chance.choice([slice(-2, None), slice(0, 3), slice(None)])
    for _ in range(size - 1):
        parent = chance.choice(elements[parents])
        if chance.random() < 0.1:
            parent.set(chance.choice(names), chance.choice(["p", "q"]))
        else:
            elements.append(etree.SubElement(parent, chance.choice(names)))
    for element in elements:
        element.text = chance.choice(texts)
    return elements[0]


def random_records(chance):
    top = etree.Element("a")
    for _ in range(chance.randint(6, 12)):
        record = etree.SubElement(top, "b")
        for holder in (etree.SubElement(record, "c"), record):
            for _ in range(chance.randint(0, 3)):
                etree.SubElement(holder, "padding").text = "q"
    return top


@pytest.mark.parametrize("aggregate", AGGREGATIONS)
@pytest.mark.parametrize("matching", ["embedding", "isomorphism", "simulation", "lexical"])
def test_degrees_are_those_of_the_definition(matching, aggregate, monkeypatch):
    chance, compared = random.Random(matching + aggregate), 0
    for _ in range(10 if matching == "lexical" else 70):
        # These documents are too small for shortcuts and surveys, unless told otherwise.
        monkeypatch.setattr(shortcuts, "_LEAST_NODES", chance.choice([1, 5, 200]))
        monkeypatch.setattr(search, "_PATIENCE", chance.choice([0, 1, 16]))
        monkeypatch.setattr(search, "MOST_LEVELS", 0)
        top = random_tree(chance, chance.randint(2, 24), "abc", [None, "p", "q", "q"])
        top = random_records(chance) if chance.random() < 0.2 else top
        pattern = random_tree(chance, chance.randint(1, 4), "abbc", [None] * 5 + ["p", "qp"])
        settings = {
            "structure": chance.choice(["depth", "size"]),
            "weights": chance.choice([{}, "auto", {"a": 1, "b": 0.9}, {"b": 0.2, "c": 1}]),
            "alpha": chance.choice([0, 0, 0.1, 0.3, 0.5]),
            "aggregate": aggregate,
            "matching": matching,
            "downward": matching != "lexical" and chance.random() < 0.25,
        }
        text = etree.tostring(pattern, encoding="unicode")
        hits = Document.from_lxml(top).match(text, explain=True, **settings)
        definition = Definition(top, pattern, **settings)
        case = etree.tostring(top), text, settings
        assert {hit.path: hit.rsv for hit in hits} == pytest.approx(definition.degrees()), case
        at = {node.path: node for node in definition.nodes}
        for hit in hits:
            assert math.prod(factor.degree for factor in hit.factors) == pytest.approx(hit.rsv)
            landed = [at.get(landing["path"]) for landing in hit.details["landings"]]
            assert all(node in at[hit.path].below for node in landed if node), case
            if matching != "lexical":
                assert definition.value(landed)[1] == pytest.approx(hit.rsv), case
        compared += len(hits)
    assert compared


def reached(start, weight, arcs, by_id):
    """Each node below or one link away, with the product of the arcs that lead to it."""
    for node in start.below:
        total = weight * math.prod(arcs[each] for each in node.line[len(start.line) :])
        if node is not start or not by_id:
            yield node, total
        if by_id and node.name.startswith("to"):
            yield from reached(by_id[node.text], total * arcs[by_id[node.text]], arcs, {})


def cost(name, node):
    return 1 if name == node.name else 0.7 if {name, node.name} == {"b", "c"} else 0


@pytest.mark.parametrize("matching", ["embedding", "isomorphism"])
def test_links_and_synonyms_give_the_degrees_of_the_definition(matching, tmp_path):
    (sim := tmp_path / "names.sim").write_text("b ~ c = 0.7.")
    chance, linked = random.Random(matching), 0
    for _ in range(150):
        top = random_tree(chance, chance.randint(3, 10), "abc", [None, "p"])
        elements = list(top.iter())
        for number in range(2):
            source, target = chance.sample(elements, 2)
            target.set("id", target.get("id", f"i{number}"))
            source.set(f"to{number}", target.get("id"))
        names = chance.choices("abc", k=chance.randint(1, 2))
        nodes = nodes_of(top)
        arcs = arc_weights(nodes, "depth", {}, min) | {nodes[0]: 1}
        by_id = {node.text: node.line[-2] for node in nodes if node.name == "id"}

        wanted = {}
        for root in (node for node in nodes if node.name == "a"):
            for landed in product(reached(root, 1, arcs, by_id), repeat=len(names)):
                where, weights = zip(*landed, strict=True)
                if matching == "embedding" or len({root, *where}) == len(names) + 1:
                    degree = math.prod(weights) * min(map(cost, names, where))
                    wanted[root.path] = max(wanted.get(root.path, 0), degree)
        pattern = f"<a>{''.join(f'<{name}/>' for name in names)}</a>"
        options = {"aggregate": "prod", "matching": matching, "similarity": sim}
        document = Document.from_lxml(top)
        found = {hit.path: hit.rsv for hit in document.match(pattern, links=True, **options)}
        assert found == pytest.approx({p: d for p, d in wanted.items() if d}), etree.tostring(top)
        linked += found != {hit.path: hit.rsv for hit in document.match(pattern, **options)}
    assert linked > 10
