"""Random queries against nested Python loops, which know nothing of indexes or pruning."""

import itertools
import random
from collections import Counter

import pytest
from lxml import etree

from fuzzylp.errors import EvaluationError
from tests.xquery.reference import Shape, degree
from xpath_frontend import Document

OPERATORS = ["=", "!=", "<", "<=", ">", ">="]
SIZES = {"number": 1, "interval": 2, "tri": 3, "trap": 4, "left": 2, "right": 2}
BOUNDED = ["number", "interval", "tri", "trap"]


def shape(chance, forms):
    form = chance.choice(forms)
    return Shape(form, tuple(sorted(chance.choices(range(13), k=SIZES[form]))))


@pytest.mark.parametrize("seed", range(30))
def test_comparisons_with_sets(seed):
    chance = random.Random(seed)
    values = [shape(chance, BOUNDED) for _ in range(15)]
    document = Document.from_string(f"<r>{''.join(f'<v>{value}</v>' for value in values)}</r>")
    constant = shape(chance, [*SIZES][1:])
    for operator, flipped in itertools.product(OPERATORS, (False, True)):
        sides = f"#{constant}# {operator} ." if flipped else f". {operator} #{constant}#"
        if flipped and constant.is_shoulder and operator in ("=", "!="):
            with pytest.raises(EvaluationError, match="unbounded area"):
                document.xpath(f"//v[{sides}]")
            continue
        found = {hit.node: hit.rsv for hit in document.xpath(f"//v[{sides}]")}
        for node, value in zip(document.root, values, strict=True):
            left, right = (constant, value) if flipped else (value, constant)
            wanted = degree(left, operator, right)
            assert found.get(node, 0) == pytest.approx(wanted, abs=1e-6), (sides, value)


class Table:
    """Records with some keys `k`, some numbers `n`, and one `s` to sort by."""

    def __init__(self, chance, tag):
        self.tag = tag
        self.records = [
            {
                "id": f"{tag}{number}",
                "k": chance.choices("pqr", k=chance.choice([0, 1, 1, 1, 2])),
                "n": chance.choices(range(13), k=chance.choice([0, 1, 1, 1, 2])),
                "s": chance.choice([2, 9, 10]),
            }
            for number in range(chance.randint(2, 5))
        ]

    def xml(self):
        top = etree.Element("table")
        for record in self.records:
            element = etree.SubElement(top, self.tag, id=record["id"], s=str(record["s"]))
            for field in "kn":
                for value in record[field]:
                    etree.SubElement(element, field).text = f" {value}"
        return etree.tostring(top)


def condition(chance, names, depth):
    """A condition's text, and its degree as a function of the bound records."""
    kind = chance.choice(
        ["set", "number", "join", "join"] + ["and", "and", "or", "not", "priority"] * depth
    )
    x, y = chance.choice(names), names[-1]
    if kind == "join":
        return f"${x}/k = ${y}/k", lambda t: float(bool({*t[x]["k"]} & {*t[y]["k"]}))
    if kind in ("set", "number"):
        operator = chance.choice(OPERATORS)
        other = shape(chance, ["number"] if kind == "number" else [*SIZES][1:])
        text = f"${x}/n {operator} {other if kind == 'number' else f'#{other}#'}"
        return text, lambda t: max(
            (degree(Shape("number", (n,)), operator, other) for n in t[x]["n"]), default=0.0
        )
    (left, f), (right, g) = (condition(chance, names, depth - 1) for _ in range(2))
    p = chance.choice([0, 0.3, 0.6, 1])
    return {
        "and": (f"({left} and {right})", lambda t: max(f(t) + g(t) - 1, 0.0)),
        "or": (f"({left} or {right})", lambda t: min(f(t) + g(t), 1.0)),
        "not": (f"not({left})", lambda t: 1 - f(t)),
        "priority": (f"(({left}) priority {p})", lambda t: f(t) + (1 - p) - f(t) * (1 - p)),
    }[kind]


def source(chance, table, names, file):
    """A path's text, and its records with their degrees as a function of those bound before."""
    down = chance.choice([1, 1, 0.9])
    text = f"{file}/table/{f'[DOWN={down}]' * (down < 1)}{table.tag}"
    scored = [(record, down**place) for place, record in enumerate(table.records)]
    if not names or chance.random() < 0.6:
        return text, lambda t: scored
    x = chance.choice(names)
    return f"{text}[k = ${x}/k]", lambda t: [s for s in scored if {*s[0]["k"]} & {*t[x]["k"]}]


def tuples(sources, bound, sofar):
    if not sources:
        yield bound, sofar
        return
    (name, records), *rest = sources
    for record, own in records(bound):
        yield from tuples(rest, bound | {name: record}, sofar * own)


def flwor(chance, tables, outer, depth):
    """A query's text, and its list of results and degrees as a function of the outer records."""
    names, clauses, sources = [*outer], [], []
    for _ in range(chance.randint(1, 2)):
        file, table = chance.choice(tables)
        text, records = source(chance, table, names, file)
        names.append(name := f"v{len(names)}")
        through_let = f"let $all := {text} for ${name} in $all"
        clauses.append(chance.choice([f"for ${name} in {text}"] * 2 + [through_let]))
        sources.append((name, records))
    where, holds = condition(chance, names, 2)
    threshold = chance.choice([0, 0, 0.25, 0.5, 0.9])
    direction = chance.choice([None, None, "ascending", "descending"])
    order = f"order by ${name}/@s {direction}" if direction else ""
    parts = [f"${each}/@id" for each in names]
    inner = None
    if depth and chance.random() < 0.5:
        nested, inner = flwor(chance, tables, names, depth - 1)
        parts.append(f"count({nested})")
    returned = f"concat({', '.join(parts)}, '')"

    def results(outer_records):
        found = []
        for bound, sofar in tuples(sources, outer_records, 1.0):
            rsv = round(sofar * holds(bound), 10)
            if rsv > 0 and rsv >= threshold:
                text = "".join(bound[each]["id"] for each in names)
                found.append((text + (str(len(inner(bound))) if inner else ""), rsv, bound[name]))
        found.sort(key=lambda result: -result[1])
        if direction:
            found.sort(key=lambda result: result[2]["s"], reverse=direction == "descending")
        return [(text, rsv) for text, rsv, _ in found]

    clauses += [f"where {where} threshold {threshold}", order, f"return {returned}"]
    return " ".join(clauses), results


@pytest.mark.parametrize("seed", range(20))
def test_flwor_expressions(seed, tmp_path):
    chance = random.Random(seed)
    first, second = Table(chance, "a"), Table(chance, "b")
    (file := tmp_path / "b.xml").write_bytes(second.xml())
    document = Document.from_string(first.xml())
    seen = Counter()
    for _ in range(15):
        query, results = flwor(chance, [("", first), (f"doc('{file}')", second)], [], 1)
        wanted = results({})
        found = document.xquery(query)
        assert [each.text for each in found] == [text for text, _ in wanted], query
        assert [each.rsv for each in found] == pytest.approx([rsv for _, rsv in wanted]), query

        best = sorted((each for each in wanted if each[1] >= 0.5), key=lambda each: -each[1])[:3]
        cut = document.xquery(query, top=3, threshold=0.5)
        assert [each.text for each in cut] == [each[0] for each in wanted if each in best], query
        seen[bool(wanted)] += 1
    assert seen[True]
