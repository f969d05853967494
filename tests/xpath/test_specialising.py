"""The specialised rules against the general ones, and when each of them runs."""

import gc
import math
import os
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from fuzzylp import Program
from fuzzylp.bridge import engine
from fuzzylp.errors import FuzzyLPError, TimeLimitError
from tests.xpath import generate
from tests.xquery.test_properties import Table, flwor
from xpath_frontend import Document
from xpath_frontend.loading import sources
from xpath_frontend.xpath import specialising
from xpath_frontend.xpath.evaluation import goal_for
from xpath_frontend.xpath.query import XPath

SEEDS = range(int(os.environ.get("FUZZYLP_SEEDS", 4)))
RULES = "small(N) <- number(N) & N < 3 & 0.8.  small(x) <- 0.3.  small(X) <- small(X)."
# A connective that overwrites a term, and one that cuts.
LATTICE = """
and_prod(X, Y, Z) :- Box = box(X), lower(Box, Y), arg(1, Box, Z).
lower(Box, Y) :- arg(1, Box, X), ( Y < X -> nb_setarg(1, Box, Y) ; true ).
or_prod(X, Y, X) :- X >= Y, !.
or_prod(_, Y, Y).
agr_aver(X, Y, Z) :- Z is sqrt(X * Y).
"""


class GradedQueries(generate.Queries):
    """With conditions that warn, call Python or a user's rule, or meet infinities and NaN."""

    def condition(self, depth):
        if self.rng.random() < 0.7:
            return super().condition(depth)
        return self.pick(
            lambda: f"close({self.path(0)}, 2, 3)",
            lambda: f"similar({self.path(0)}, 'x y')",
            lambda: f"about({self.path(0)}, 'x y')",
            lambda: f"{self.rng.choice(['low', 'high', 'degree'])}({self.path(0)})",
            lambda: f"tokenize({self.path(0)})[last()] = distinct-values({self.path(0)})",
            lambda: f"max({self.path(0)}) > string-length(string-join({self.path(0)}))",
            lambda: f"small({self.value(0)})",
            lambda: f"{self.path(0)} {self.operator()} #tri(0, 2, 4)#",
            lambda: f"@i {self.operator()} {self.rng.choice(['1', '2', '3.5'])}",
            lambda: f"{self.rng.choice(['1', '0', '@i'])} div 0 {self.operator()} {self.value(0)}",
        )


@pytest.fixture
def made(monkeypatch):
    """Whether each attempt at specialising succeeded."""
    outcomes, specialised = [], specialising._specialised

    def recorded(pattern, rules):
        module = specialised(pattern, rules)
        outcomes.append(module is not rules)
        return module

    specialising._specialisation.cache_clear()
    monkeypatch.setattr(specialising, "_specialised", recorded)
    return outcomes


@pytest.fixture
def agreed(monkeypatch, made):
    """What a query gives, once both kinds of rules have been seen to give just that."""

    def outcome(worthwhile, ask, query, options):
        specialising._specialisation.cache_clear()
        monkeypatch.setattr(specialising, "WORTHWHILE_NODES", worthwhile)
        try:
            answers = ask(query, **options)
        except FuzzyLPError as error:
            return str(error)
        return [(each.rsv, each.record(), each.factors) for each in answers], answers.warnings

    def check(ask, query, **options):
        general = outcome(math.inf, ask, query, options)
        assert repr(outcome(0, ask, query, options)) == repr(general), (query, options)
        return general

    return check


def with_possibilities(xml, rng):
    parts = xml.split("<b>")
    return parts[0] + "".join(
        rng.choice(["", '<Dist><Val Poss="0.6"><c>2</c></Val><Val Poss="1">x</Val></Dist>'])
        + f"<b>{part}"
        for part in parts[1:]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_xpath_gives_the_same_answers_explanations_and_warnings(seed, agreed, made, tmp_path):
    rng = random.Random(seed)
    (lattice := tmp_path / "odd.pl").write_text(LATTICE)
    xml = with_possibilities(generate.document(rng, seed % 2 == 1, 7), rng)
    document, rules = Document.from_string(xml), Program(RULES)
    queries = GradedQueries(rng, fuzzy=True, namespaces=seed % 2 == 1)
    answered = 0
    for _ in range(40):
        query = queries.query() if rng.random() < 0.5 else f"//*[{queries.condition(1)}]"
        if rng.random() < 0.1:
            query = rng.choice(["count({})", "string({})", "boolean({})"]).format(query)
        answers = agreed(
            document.xpath,
            query,
            rules=rules,
            top=rng.choice([None, None, 1, 3]),
            threshold=rng.choice([None, None, 0.3, 0.7]),
            poss=rng.random() < 0.2,
            explain=rng.random() < 0.3,
            strict=rng.random() < 0.2,
            lattice=lattice if rng.random() < 0.08 else "unit",
        )
        answered += isinstance(answers, tuple) and bool(answers[0])
    assert answered >= 8
    assert len(made) >= 35
    assert all(made)


@pytest.mark.parametrize("seed", SEEDS)
def test_xquery_gives_the_same_results(seed, agreed, made, tmp_path):
    rng = random.Random(seed)
    first, second = Table(rng, "a"), Table(rng, "b")
    (file := tmp_path / "b.xml").write_bytes(second.xml())
    document = Document.from_string(first.xml())
    for _ in range(8):
        query, _ = flwor(rng, [("", first), (f"doc('{file}')", second)], [], 1)
        query = rng.choice([query, f"<r n='{{count(//k)}}'>{{{query}, //n[1]}}</r>"])
        assert isinstance(agreed(document.xquery, query, top=rng.choice([None, 2])), tuple)
    assert made == [True] * 8


@pytest.mark.parametrize("query", ["[FILTER=0.2][DOWN=0.5]//a[visit(@n)]", "/r[visit(a/@n)]"])
@pytest.mark.parametrize("top", [None, 3])
def test_a_rule_is_called_for_the_same_nodes_as_the_floor_rises(query, top, agreed):
    visits = []

    def seen(value):
        visits[-1].append(value)
        yield (value,), min(1.0, 0.25 * (value + 1))

    def ask(query, **options):
        visits.append([])
        rules = Program("visit(X) <- seen(X).", functions={("seen", 1): seen})
        return document.xpath(query, rules=rules, **options)

    document = Document.from_string("<r>" + "".join(f"<a n='{n}'/>" for n in range(50)) + "</r>")
    agreed(ask, query, top=top)
    assert visits[0] == visits[1]
    assert 0 < len(set(visits[1])) < 10


@pytest.mark.parametrize("number", [math.inf, -math.inf, math.nan, -0.0, 1e308])
def test_constants_at_the_edge_of_arithmetic(number, agreed, made):
    ask = Document.from_string("<r><t n='2'>abc</t></r>").xpath
    for query in [
        "concat(substring(//t, $x), substring(//t, 1, $x), round($x), floor($x), $x)",
        "concat($x * 10, $x - $x, 1 div $x, $x mod 2, 2 mod $x, -$x)",
        "//t[@n < $x or+ $x = $x or+ close(@n, $x, 1) or+ $x = #tri(0, 1, 2)#] | //t[$x]",
    ]:
        assert isinstance(agreed(ask, query, variables={"x": number}), tuple)
    assert made == [True] * 3


def test_an_error_in_a_rule_is_the_same(agreed):
    ask = Document.from_string("<r><t>x</t></r>").xpath
    assert "<program>:1:1" in agreed(ask, "//t[big(.)]", rules=Program("big(N) <- N > 1."))


@pytest.mark.parametrize(("count", "attempts"), [(8, [True]), (40, [False]), (400, [])])
def test_only_a_huge_query_is_left_to_the_general_rules(count, attempts, agreed, made):
    document = Document.from_string("<r><a n='1'/><a/></r>")
    tests = ", ".join(f"b = #tri(0, 1, {n + 2})# or @n = {n}" for n in range(count))
    answers, _ = agreed(document.xpath, f"//a[mean({tests})]")
    assert (len(answers), made) == (1, attempts)


def test_a_small_document_is_left_to_the_general_rules(made, root):
    assert Document.from_file(root / "examples" / "hotels.xml").xpath("//hotel[price < 200]")
    assert made == []


def test_a_query_is_specialised_once_over_batches_and_threads(made, monkeypatch, cli, tmp_path):
    monkeypatch.setattr(specialising, "WORTHWHILE_NODES", 200)
    monkeypatch.setattr(sources, "CHUNK_SIZE", 500)
    (file := tmp_path / "r.xml").write_text(xml := "<r>" + "<a n='1'/><a n='2'/>" * 300 + "</r>")
    assert len(cli("xpath", "//a[@n > 1]", file, "--format", "jsonl").records) == 300
    assert made == [True]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda _: Document.from_string(xml).xpath("//a[@n < 2]"), range(8))
        assert list(map(len, found)) == [300] * 8
    assert made == [True, True]


def test_specialised_rules_obey_the_time_limit(made, monkeypatch):
    monkeypatch.setattr(specialising, "WORTHWHILE_NODES", 0)
    document = Document.from_string("<r>" + "<a/>" * 5000 + "</r>")
    with pytest.raises(TimeLimitError):
        document.xpath("//a[following::a[count(preceding::a) < position()]]", timeout=0.5)
    assert document.xpath("count(//a)")[0].value == 5000


def test_only_the_latest_queries_keep_their_modules(made, monkeypatch):
    def modules_after(numbers):
        for number in numbers:
            document.xpath(f"/a[@n = {number}]")
        gc.collect()
        return engine.call("system", "statistics", "modules")

    monkeypatch.setattr(specialising, "WORTHWHILE_NODES", 0)
    document = Document.from_string("<a/>")
    assert modules_after(range(80)) >= modules_after(range(80, 160))
    assert made == [True] * 160


def test_nothing_is_left_of_the_query_but_its_work():
    query = XPath("[DEEP=0.9]//book[@year > 2005 avg count(author) = 1]/title")
    text = specialising.specialised_text(goal_for(query.lowered(), query.cut()), query.rules)
    _, body = text.split(":-", 1)
    assert ">2005.0" in body
    assert not any(f"{name}(" in body for name in ("step", "holds", "axis", "passes", "call"))
