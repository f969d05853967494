import shutil
import subprocess

import pytest
from lxml import etree, html

MARKUP = "'<script>\"&amp;\\\\N $tree'"


@pytest.fixture
def traced(cli, tmp_path):
    program = tmp_path / "p.fpl"
    program.write_text(f"p({MARKUP}) with 0.5.\np(b) <- q(b) with 0.5.\nq(a).")
    return lambda *flags, goal="p(X)": cli("trace", program, "-g", goal, *flags)


def test_text_indents_at_a_choice(traced):
    assert traced().out.splitlines() == [
        "<p(X), {}>",
        f"├─ R1 (line 1)  <0.5, {{X/{MARKUP}}}>  [answer]",
        "└─ R2 (line 2)  <0.5 &godel q(b), {X/b}>  [fails]",
    ]


def test_jsonl_has_a_record_for_each_state(traced, tmp_path):
    root, answer, _ = traced("--format", "jsonl").records
    assert root == {"id": 0, "parent": None, "step": "goal", "goal": "p(X)", "substitution": {}}
    assert answer == {
        "id": 1,
        "parent": 0,
        "step": "admissible",
        "goal": "0.5",
        "substitution": {"X": MARKUP},
        "subject": "p/1",
        "rule": 1,
        "file": str(tmp_path / "p.fpl"),
        "line": 1,
        "ending": "answer",
        "degree": 0.5,
    }


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_draws_the_text_as_it_is(traced):
    graph = traced("--format", "dot").out.encode()
    drawn = subprocess.run(["dot", "-Tsvg"], input=graph, capture_output=True, check=True)
    assert f"<0.5, {{X/{MARKUP}}}>" in etree.fromstring(drawn.stdout).itertext()


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_many_branches_make_a_graph_taller_and_no_wider(traced):
    def size(count):
        graph = traced("--format", "dot", goal=f"between(1, {count}, X) & 0.5").out.encode()
        drawn = subprocess.run(["dot", "-Tplain"], input=graph, capture_output=True, check=True)
        return list(map(float, drawn.stdout.split()[2:4]))

    (narrow, low), (wide, high) = size(10), size(40)
    assert wide < 1.2 * narrow and high > 3 * low


def test_the_page_stands_alone_and_keeps_text_as_text(traced):
    page = html.fromstring(traced("--format", "html", goal=f"p({MARKUP}) ; p(X)").out)
    assert len(page.xpath("//script")) == 1
    assert not page.xpath("//@src | //@href")
    assert page.xpath("string(//h1/code)") == f"p({MARKUP}) ; p(X)"
    assert len(page.xpath("//main/details/details")) == 2
    assert len(page.xpath("//*[@class='ending answer']")) == 2
    assert [list(each.itertext()) for each in page.xpath("//li")] == [
        ["0.5"],
        ["0.5", f"X = {MARKUP}"],
    ]


@pytest.mark.parametrize(
    ("goal", "flags", "status", "message"),
    [
        ("p(z)", [], 1, ""),
        ("p(X)", ["--depth", "1"], 0, "cut off after 1 steps (--depth)"),
        ("p(X)", ["--max-states", "1"], 1, "(--max-states)"),
        ("X is 1 / 0", [], 2, "error: division by zero"),
        ("r(X)", [], 2, "unknown predicate r/1"),
    ],
)
def test_the_exit_status(traced, goal, flags, status, message):
    outcome = traced(*flags, goal=goal)
    assert outcome.status == status
    assert message in outcome.err
