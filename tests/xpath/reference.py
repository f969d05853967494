"""A brute-force fuzzy XPath, written from the documented meaning: sets at a time, no pruning.

It shares only the parser with the product. Axes and scalar functions are lxml's.
"""

import math
import operator
import re

from lxml import etree

from xpath_frontend.xpath import syntax as s
from xpath_frontend.xpath.parser import parse_query

REVERSE = ("ancestor", "ancestor-or-self", "preceding", "preceding-sibling")
COMPARE = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
CONNECTIVES = {
    "and": operator.mul,
    "and+": min,
    "and-": lambda x, y: max(round(x + y - 1, 14), 0) if max(x, y) < 1 else min(x, y),
    "or": lambda x, y: x + y - x * y,
    "or+": lambda x, y: min(x + y, 1),
    "or-": max,
}
SCRATCH = etree.Element("scratch")


class Node:
    def __init__(self, kind, parent, name="", text="", source=None):
        self.kind, self.parent, self.name, self.text, self.source = kind, parent, name, text, source
        self.children, self.attributes = [], []

    def descendants(self):
        return [node for child in self.children for node in (child, *child.descendants())]

    def ancestors(self):
        return [self.parent, *self.parent.ancestors()] if self.parent else []

    def value(self):
        inside = (node.text for node in self.descendants() if node.kind == "text")
        return "".join(inside) if self.kind in ("element", "root") else self.text


class Degree(float):
    """A condition's value. `fuzzy` is whether anything in its text could make it a fraction."""

    fuzzy = False


class NodeSet(dict):
    fuzzy = False


def graded(value, fuzzy):
    value.fuzzy = fuzzy
    return value


def add_node(source, parent):
    if not isinstance(source.tag, str):
        is_comment = source.tag is etree.Comment
        kind, name = ("comment", "") if is_comment else ("processing-instruction", source.target)
        parent.children.append(Node(kind, parent, name, source.text or ""))
        return
    node = Node("element", parent, source.tag, source=source)
    parent.children.append(node)
    node.attributes = [Node("attribute", node, *item) for item in source.items()]
    for child, text in [(None, source.text), *((child, child.tail) for child in source)]:
        if child is not None:
            add_node(child, node)
        if text:
            node.children.append(Node("text", node, text=text))


class Reference:
    """For documents without namespaces, in the dialect that is not strict."""

    def __init__(self, xml):
        top = etree.fromstring(xml)
        self.root = Node("root", None)
        for source in (top, *top.itersiblings()):
            add_node(source, self.root)
        tree = [self.root, *self.root.descendants()]
        self.order = {n: i for i, n in enumerate(x for n in tree for x in (n, *n.attributes))}

    def ranking(self, query):
        """(degree, name, text) of each answer, best first."""
        found = self.evaluate(parse_query(query).expression, (self.root, 1, 1), (1, 1), False)
        nodes = sorted(found, key=lambda n: (-float(f"{found[n]:.12g}"), self.order[n]))
        return [(found[node], node.name, " ".join(node.value().split())) for node in nodes]

    def evaluate(self, tree, focus, factors, nested):
        def part(inner):
            return self.evaluate(inner, focus, factors, nested)

        match tree:
            case s.Literal(value):
                return value
            case s.Group(inner):
                return part(inner)
            case s.Governed(settings, inner):
                return self.evaluate(inner, focus, updated(factors, [settings]), nested)
            case s.Union(left, right):
                left, right = part(left), part(right)
                both = {n: max(left.get(n, 0), right.get(n, 0)) for n in [*left, *right]}
                return graded(NodeSet(both), left.fuzzy or right.fuzzy)
            case s.Connection(name, left, right, _, weights):
                x, y = degree(part(left)), degree(part(right))
                a, b = weights or (1, 1)
                value = (a * x + b * y) / (a + b) if name == "avg" else CONNECTIVES[name](x, y)
                return graded(Degree(value), x.fuzzy or y.fuzzy or name == "avg")
            case s.Comparison(sign, left, right):
                as_text = any(map(is_word, (left, right)))
                return self.compare(sign, part(left), part(right), as_text)
            case s.Arithmetic(sign, left, right):
                return SCRATCH.xpath(f"$x {sign} $y", x=self.plain(part(left)), y=part(right))
            case s.Call(name, arguments):
                return self.call(name, list(map(part, arguments)), focus)
        return self.path(tree, focus, factors, nested)

    def plain(self, value):
        if isinstance(value, NodeSet):
            return min(value, key=self.order.get).value() if value else ""
        return value

    def call(self, name, values, focus):
        if name in ("position", "last"):
            return float(focus[1 if name == "position" else 2])
        if name in ("not", "boolean", "mean"):
            degrees = list(map(degree, values))
            mean = sum(degrees) / len(degrees)
            value = round(1 - mean, 14) if name == "not" else mean
            return graded(Degree(value), name == "mean" or degrees[0].fuzzy)
        if name in ("count", "sum"):
            return float(sum(number(node.value()) if name == "sum" else 1 for node in values[0]))
        if name in ("name", "local-name", "namespace-uri"):
            named = values[0] and name != "namespace-uri"
            return min(values[0], key=self.order.get).name if named else ""
        variables = {f"v{index}": self.plain(value) for index, value in enumerate(values)}
        result = SCRATCH.xpath(f"{name}({', '.join('$' + v for v in variables)})", **variables)
        return Degree(result) if isinstance(result, bool) else result

    def compare(self, sign, left, right, as_text):
        if isinstance(left, Degree):
            as_truth = sign in ("=", "!=") and not left.fuzzy
            return Degree(COMPARE[sign](round(left, 12), bool(right) if as_truth else right))
        by_number = not (as_text or sign in ("=", "!=")) or float in (type(left), type(right))
        convert = number if by_number else lambda text: " ".join(text.split())
        lefts, rights = (
            [(node.value(), rsv) for node, rsv in side.items()]
            if isinstance(side, NodeSet)
            else [(side, 1)]
            for side in (left, right)
        )
        pairs = [
            a * b for x, a in lefts for y, b in rights if COMPARE[sign](convert(x), convert(y))
        ]
        fuzzy = any(getattr(side, "fuzzy", False) for side in (left, right))
        return graded(Degree(max(pairs, default=0)), fuzzy)

    def path(self, path, focus, factors, nested):
        if path.origin:
            start = self.evaluate(path.origin, focus, factors, nested)
            nodes, fuzzy = self.filter(sorted(start.items(), key=self.place), path.qualifiers)
            found, fuzzy = dict(nodes), fuzzy or start.fuzzy
        else:
            relative = not path.absolute or (nested and path.steps[0].slash == "//")
            found, fuzzy = {focus[0] if relative else self.root: 1.0}, False
        for step in path.steps:
            if step.slash == "//":
                anything = s.Step("descendant-or-self", s.KindTest("node", None, None), (), None)
                found = self.advance(found, anything, factors)
                fuzzy |= factors != (1, 1)
            found = self.advance(found, step, factors)
            fuzzy |= is_graded(step, factors) or self.filter([], step.qualifiers)[1]
            factors = updated(factors, step.qualifiers)
        return graded(NodeSet(found), fuzzy)

    def place(self, pair):
        return self.order[pair[0]]

    def advance(self, starts, step, factors):
        found = {}
        for start, before in starts.items():
            reached = sorted(self.axis(start, step, *factors), key=self.place)
            if step.axis in REVERSE:
                reached.reverse()
            for node, cost in self.filter(reached, step.qualifiers)[0]:
                found[node] = max(found.get(node, 0), before * cost)
        return found

    def filter(self, nodes, qualifiers):
        fuzzy = False
        for each in qualifiers:
            if isinstance(each, s.Predicate):
                # An empty element stands in, to learn whether the condition is fuzzy.
                lone = Node("element", None)
                self.order[lone] = -1
                fuzzy |= self.holds(each.condition, (lone, 1, 1)).fuzzy
                tested = [
                    (node, rsv * self.holds(each.condition, (node, position, len(nodes))))
                    for position, (node, rsv) in enumerate(nodes, 1)
                ]
                nodes = [(node, rsv) for node, rsv in tested if rsv > 0]
        return nodes, fuzzy

    def holds(self, condition, focus):
        value = self.evaluate(condition, focus, (1, 1), True)
        return Degree(value == focus[1]) if type(value) is float else degree(value)

    def axis(self, start, step, deep, down):
        def passing(nodes):
            return [node for node in nodes if passes(node, step)]

        def counted(nodes):
            counts = not isinstance(step.test, s.KindTest) or step.test.kind == "node"
            return [(node, down**i if counts else 1) for i, node in enumerate(passing(nodes))]

        def below(node, cost):
            yield node, cost
            for index, child in enumerate(node.children):
                before = [c for c in node.children[:index] if c.kind == "element"]
                namesakes = sum(other.name == child.name for other in before)
                is_element = child.kind == "element"
                yield from below(child, cost * deep * down**namesakes if is_element else cost)

        siblings = start.parent.children if start.parent and start.kind != "attribute" else [start]
        at = siblings.index(start)
        others = [n for n in self.root.descendants() if n not in start.ancestors()]
        match step.axis:
            case "child":
                return counted(start.children)
            case "following-sibling":
                return counted(siblings[at + 1 :])
            case "preceding-sibling":
                return counted(siblings[:at][::-1])
            case "descendant":
                return [(n, a * b) for via, a in below(start, 1) for n, b in counted(via.children)]
            case "descendant-or-self":
                return [(node, cost) for node, cost in below(start, 1) if passes(node, step)]
            case "ancestor" | "ancestor-or-self":
                above = [(node, deep**level) for level, node in enumerate(start.ancestors())]
                itself = [(start, 1)] * step.axis.endswith("self")
                return [(node, cost) for node, cost in itself + above if passes(node, step)]
        nodes = {
            "self": [start],
            "parent": start.ancestors()[:1],
            "attribute": start.attributes,
            "preceding": [n for n in others if self.order[n] < self.order[start]],
            "following": [
                n
                for n in others
                if self.order[n] > self.order[start] and start not in n.ancestors()
            ],
        }
        return [(node, 1) for node in passing(nodes[step.axis])]


def is_graded(step, factors):
    deep, down = factors
    counts = not isinstance(step.test, s.KindTest) or step.test.kind == "node"
    return (
        (step.axis.startswith("descendant") and factors != (1, 1))
        or (step.axis.startswith("ancestor") and deep < 1)
        or ((step.axis == "child" or step.axis.endswith("sibling")) and counts and down < 1)
    )


def passes(node, step):
    if node.kind == "text" and not node.text.strip():
        return False
    if isinstance(step.test, s.KindTest):
        return step.test.kind in ("node", node.kind) and step.test.target in (None, node.name)
    principal = "attribute" if step.axis == "attribute" else "element"
    return node.kind == principal and step.test.local in (None, node.name)


def updated(factors, qualifiers):
    given = {k: v for each in qualifiers if isinstance(each, s.Settings) for k, v in each.values}
    return given.get("DEEP", factors[0]), given.get("DOWN", factors[1])


def number(value):
    if isinstance(value, float):
        return value
    return float(value) if re.fullmatch(r"\s*-?(\d+\.?\d*|\.\d+)\s*", value) else math.nan


def degree(value):
    if isinstance(value, NodeSet):
        return graded(Degree(max(value.values(), default=0)), value.fuzzy)
    return value if isinstance(value, Degree) else Degree(bool(value) and value == value)


def is_word(expression):
    """A literal that is no number, which `<` and `>` compare as text."""
    written = isinstance(expression, s.Literal) and isinstance(expression.value, str)
    return written and math.isnan(number(expression.value))
