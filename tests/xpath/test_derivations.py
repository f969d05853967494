"""`trace --xpath`, and explanations that go on into a user's rules."""

import json
import math
import re
import shutil
import subprocess

import pytest
from lxml import html

from fuzzylp.support.resources import resource
from tests.xpath.test_properties import SEEDS, ranking, trials
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.derivations import DerivedXPath

QUERY = "//hotel[services/pool avg{1,2} close(price, 160, 100)]/@name"
CONNECTIVES = {
    "conjunction(godel": min,
    "conjunction(prod": lambda x, y: x * y,
    "conjunction(luka": lambda x, y: max(0, x + y - 1),
    "disjunction(godel": max,
    "disjunction(prod": lambda x, y: x + y - x * y,
    "disjunction(luka": lambda x, y: min(1, x + y),
    "average(even": lambda x, y: (x + y) / 2,
}


@pytest.fixture
def trace(cli, root):
    hotels = root / "examples/hotels.xml"
    return lambda query, *options: cli("trace", "--xpath", query, "--xml", hotels, *options)


def all_parts(factors):
    return [each for factor in factors for each in (factor, *all_parts(factor.parts))]


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_a_derivation_gives_its_answer_by_the_rules_that_it_cites(seed):
    for xml, document, query in trials(seed, 15, fuzzy=True):
        hits = DerivedXPath(query).run(Tree.of(document.root, "d.xml"), Cut(top=3))
        assert ranking(hits) == ranking(document.xpath(query, top=3)), (query, xml)
        for hit in hits:
            [whole] = hit.factors
            assert whole.degree == hit.rsv
            assert f",{hit.path})  (" in whole.label
            for use in all_parts(hit.factors):
                rules = resource("fuzzylp.prolog", f"xpath/{use.file}").read_text().splitlines()
                assert rules[use.line - 1].startswith(use.label.partition("(")[0] + "(")
                name, *operands = use.label.partition(")")[0].split(",")
                if name in CONNECTIVES:
                    assert use.degree == pytest.approx(CONNECTIVES[name](*map(float, operands)))
                elif use.label.startswith("satisfied("):
                    before = float(re.search(r",([^,]+)\)  \(", use.label)[1])
                    assert use.degree == pytest.approx(before * use.parts[0].degree)


def test_it_opens_on_the_best_answer_in_a_screen_or_two(trace):
    lines = trace(QUERY).out.splitlines()
    assert lines[0] == "0.6       Melia  /hotels/hotel[1]/@name"
    assert 10 < len(lines) < 48
    assert len(re.findall(r"^\S", trace(QUERY, "--top", 3).out, re.MULTILINE)) == 3


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_the_page_and_the_graph_have_each_use_of_a_rule(trace):
    query = "//hotel[@name != '<b>\"&amp;']/price"
    uses = len(trace(query).out.splitlines())
    page = html.fromstring(trace(query, "--format", "html").out)
    assert len(page.find_class("state")) == uses
    assert not page.xpath("//b")
    graph = trace(query, "--format", "dot").out
    assert graph.count("->") == uses - 1
    drawn = subprocess.run(["dot", "-Tsvg"], input=graph, text=True, capture_output=True)
    assert "&lt;b&gt;&quot;&amp;amp;" in drawn.stdout


def test_it_goes_on_into_the_users_rules_in_their_lattice(trace, tmp_path):
    (rules := tmp_path / "r.fpl").write_text("liked('NH') <- [0.5, 0.75].")
    out = trace("//hotel[liked(@name)]/price", rules, "--lattice", "interval").out
    assert out.startswith("[0.5,0.75] 150")
    assert f"liked('NH')  ({rules}:1)" in out


def test_no_answer_gets_the_hint_that_xpath_gives(trace):
    outcome = trace("//hotl")
    assert (outcome.status, outcome.out) == (1, "")
    assert "//hotel has 5 answers" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--xpath", "//a"], "give --xml FILE"),
        (["--xpath", "//a", "-g", "p"], "either -g GOAL or --xpath QUERY"),
        ([], "either -g GOAL or --xpath QUERY"),
        (["--xpath", "//a", "--depth", "3"], "--depth goes with -g"),
        (["-g", "true", "--strict"], "--strict goes with --xpath"),
        (["--xpath", "//a", "--xml", "d.xml", "--sim", "s.sim"], "--sim goes with rules"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(cli, arguments, message):
    outcome = cli("trace", *arguments)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_goal_is_traced_over_a_document(cli, root):
    examples = root / "examples"
    arguments = [examples / "hotel_advice.fpl", "--xml", examples / "hotels.xml"]
    traced = cli("trace", *arguments, "-g", "suits(ana, H)", "--format", "jsonl").out.splitlines()
    degrees = [each["degree"] for each in map(json.loads, traced) if each.get("ending") == "answer"]
    assert degrees == [1.0, 0.5, 0.5]


@pytest.mark.parametrize("command", ["xpath", "xquery"])
def test_an_explanation_goes_on_into_the_proof_of_a_rule(cli, root, command):
    rules, hotels = root / "examples/hotel_taste.fpl", root / "examples/hotels.xml"
    query = "//hotel[@name = 'NH'][cheap(price)]"
    answer = json.loads(
        cli(command, query, hotels, "--rules", rules, "--explain", "--format=jsonl").out
    )
    assert math.prod(each["degree"] for each in answer["factors"]) == answer["rsv"] == 0.75
    proof = answer["factors"][-1]["parts"][-1]
    assert (proof["degree"], proof["file"], proof["line"]) == (0.75, str(rules), 10)
    assert proof["label"].startswith("cheap(150) <- ")
    assert [part["label"] for part in proof["parts"]][:2] == ["150 > 100", "150 < 300"]
