import json
import os
import shutil
import subprocess

import pytest

from fuzzylp import Program
from fuzzylp.errors import InputError, LimitError, TimeLimitError
from xpath_frontend import Document
from xpath_frontend.blind import effort
from xpath_frontend.blind.aggregations import Aggregator

PATTERN = "<car><maker><address/></maker></car>"

TABLES_2_AND_4 = [
    ("car", "maker", 2 / 3, 0.58),
    ("car", "model", 2 / 3, 0.73),
    ("model", "serialcode", 1 / 3, 0.56),  # Misprinted as 0.52: it is the mean of 0.8 and 1/3.
    ("model", "modelname", 1 / 3, 0.33),
    ("model", "year", 1 / 3, 0.33),
    ("model", "description", 1 / 3, 0.33),
    ("car", "plant", 2 / 3, 0.73),
    ("plant", "address", 1 / 3, 0.33),
]


@pytest.fixture(scope="module")
def car_file(root):
    return root / "examples" / "car.xml"


@pytest.fixture(scope="module")
def weights(root):
    return root / "examples" / "car-weights.toml"


@pytest.fixture(scope="module")
def car(car_file):
    return Document.from_file(car_file)


def degrees(hits):
    return [round(hit.rsv, 6) for hit in hits]


def test_shared_cases(shared, check_case):
    lines = (shared / "cases" / "other-queries.jsonl").read_text().splitlines()
    cases = [case for case in map(json.loads, lines) if case["args"][0] == "match"]
    assert cases
    for case in cases:
        check_case(case)


@pytest.mark.parametrize(("parent", "child", "structural", "final"), TABLES_2_AND_4)
def test_the_papers_tables(car, weights, parent, child, structural, final):
    pattern = f"<{parent}><{child}/></{parent}>"
    assert car.match(pattern)[0].rsv == pytest.approx(structural)
    # The paper cuts its figures after two digits.
    assert 0 <= car.match(pattern, weights=weights)[0].rsv - final < 0.01


def test_an_answer_says_where_each_part_landed(car, weights):
    [hit] = car.match(PATTERN, weights=weights)
    assert [tuple(landing.values()) for landing in hit.details["landings"]] == [
        ("/car", "/car", None),
        ("/car/maker", "/car/maker", pytest.approx(0.583333, abs=1e-6)),
        ("/car/maker/address", "/car/plant/address", pytest.approx(0.495833, abs=1e-6)),
    ]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("<car/>", [1]),
        ("<serialcode>303</serialcode>", []),
        ("<serialcode>12303b</serialcode>", [1]),
        ('<car serialcode="12303b"/>', [0.5]),
        ('<car year="1998"/>', [0.5]),
        ("<car><year>1999</year></car>", []),
        ("<car><plant>\n CHÉRRY   blossom </plant></car>", [0.666667]),
        ("<model>Topaz 1998</model>", [1]),
        ("<model><maker/></model>", []),
        ('<?xml version="1.0"?><x:car xmlns:x="u"><!-- c --><x:maker/></x:car>', [0.666667]),
    ],
)
def test_names_and_texts(car, pattern, expected):
    assert degrees(car.match(pattern)) == expected


def test_the_four_matchings(car):
    def by_matching(pattern):
        kinds = ["embedding", "isomorphism", "simulation", "lexical"]
        return [degrees(car.match(pattern, matching=kind)) for kind in kinds]

    assert by_matching("<car><maker/><maker/></car>") == [[0.666667], [], [0.666667], [1]]
    assert by_matching("<car><maker/><wheel/></car>") == [[], [], [0.333333], [0.666667]]
    lost_middle = "<car><body><model><year/></model></body></car>"
    assert by_matching(lost_middle) == [[], [], [0.111111], [0.75]]


def test_size_counts_values_as_nodes(car):
    assert degrees(car.match("<car><model/></car>", structure="size")) == [round(9 / 15, 6)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["<car><maker></car>"], "<pattern>:1:"),
        (["<car/><car/>"], "<pattern>:1:"),
        (["car/maker"], "<pattern>:1:1: a pattern is an XML fragment"),
        ([""], "a pattern is an XML fragment"),
        (["<a>" * 201 + "</a>" * 201], "limit of 200 levels"),
        ([f"<a>{'<b/>' * 20_000}</a>"], "limit of 64 KB"),
        (["-f", "nowhere.xml"], "nowhere.xml: cannot read"),
        ([PATTERN, "--aggregate", "product"], "did you mean prod?"),
        ([PATTERN, "--aggregate", "a4"], "a4 needs a γ between 0 and 1"),
        ([PATTERN, "--aggregate", "a1:1.5"], "a1 needs a γ between 0 and 1"),
        ([PATTERN, "--alpha", "2"], "--alpha"),
        ([PATTERN, "--weights", "nowhere.toml"], "nowhere.toml: cannot read"),
        ([PATTERN, "--weights", os.devnull], "holds no weights"),
        (["--emit-rules", "-"], "takes one document"),
    ],
    ids=range(14),
)
def test_bad_input_is_refused(cli, car_file, arguments, message):
    outcome = cli("match", *arguments, car_file)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plant = 1.5", "2:1: the weight of plant must be a number between 0 and 1, not 1.5"),
        ("plant = nan", "2:1: the weight of plant"),
        ("plant = true", "2:1: the weight of plant"),
        ("[weights]", "2:2: the weight of weights must be a number between 0 and 1, not a table"),
        ("plant = 0,8", "2:10: "),
    ],
)
def test_a_bad_weight_is_refused_with_its_place(cli, car_file, tmp_path, line, message):
    (tmp_path / "w.toml").write_text(f"maker = 0.5\n{line}\n")
    outcome = cli("match", PATTERN, car_file, "--weights", tmp_path / "w.toml")
    assert outcome.status == 2
    assert f"w.toml:{message}" in outcome.err


@pytest.mark.parametrize(
    "setting",
    [{"alpha": -1}, {"matching": "x"}, {"structure": "x"}, {"weights": {"a": 2}}, {"top": 0}],
)
def test_bad_settings_are_refused_in_python(car, setting):
    with pytest.raises(InputError):
        car.match(PATTERN, **setting)


def test_files_load_however_they_were_saved(cli, car_file, weights, tmp_path):
    (tmp_path / "w").write_text(weights.read_text(), encoding="utf-16", newline="\r\n")
    (tmp_path / "p").write_text(PATTERN, encoding="utf-16")
    arguments = ["-f", tmp_path / "p", car_file, "--weights", tmp_path / "w"]
    assert '<car rsv="0.539583">' in cli("match", *arguments).out


def test_likely_slips_get_a_warning(car):
    assert "did you mean maker?" in car.match("<car><Maker/></car>").warnings[0]
    assert "did you mean plant?" in car.match(PATTERN, weights={"plants": 1}).warnings[0]
    assert "degree 0" in car.match(PATTERN, aggregate="drastic").warnings[0]
    assert "nothing is named wheel" in car.match("<car><wheel/></car>").warnings[0]


def test_several_processes_give_the_serial_answers(cli, car_file, weights):
    arguments = ["match", PATTERN, car_file, car_file, "--weights", weights, "--format", "dot"]
    serial = cli(*arguments)
    assert serial.out.count("subgraph") == 2
    assert cli(*arguments, "--jobs", "2") == serial


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_the_drawing(cli, car_file, weights, tmp_path):
    odd_name = shutil.copy(car_file, tmp_path / 'a"b\\&lt;.xml')
    drawing = cli("match", PATTERN, odd_name, "--weights", weights, "--format", "dot").out
    svg = subprocess.run(["dot", "-Tsvg"], input=drawing, text=True, capture_output=True).stdout
    assert "a&quot;b\\&amp;lt;.xml" in svg
    assert all(f">{weight}<" in svg for weight in ("0.583333", "0.733333", "0.333333", "0.495833"))


@pytest.mark.parametrize(
    "aggregate", ["min", "prod", "luka", "hamacher", "drastic", "mean", "a1:0.3"]
)
def test_emitted_rules_give_the_same_downward_weights(cli, aggregate):
    xml = '<a><b><c f="1"><d><e>x</e></d></c></b><g><h>y</h></g></a>'
    emitted = cli("match", "--emit-rules", "--aggregate", aggregate, stdin=xml.encode())
    program = Program(emitted.out)
    assert not program.warnings
    by_rules = {
        (answer.bindings["X"][-1], answer.bindings["Y"][-1]): answer.degree
        for answer in program.query("le_contains(X, Y)", best=True)
    }
    document = Document.from_string(xml)
    by_match = {
        (upper, lower): hit.rsv
        for upper in "abcdefgh"
        for lower in "abcdefgh"
        for hit in document.match(f"<{upper}><{lower}/></{upper}>", aggregate=aggregate)
    }
    assert by_match
    assert by_rules == pytest.approx(by_match)


def test_a_document_without_arcs_gives_no_rules(cli):
    outcome = cli("match", "<a/>", "--emit-rules", stdin=b"<a/>")
    assert (outcome.status, outcome.out) == (2, "")
    assert "no arcs" in outcome.err


@pytest.fixture
def steps(monkeypatch):
    """Counts the steps of the walks through a document."""
    taken, extend = [], Aggregator.extend
    monkeypatch.setattr(Aggregator, "extend", lambda *given: taken.append(1) or extend(*given))
    return taken


@pytest.mark.parametrize("matching", ["embedding", "isomorphism", "simulation"])
@pytest.mark.parametrize("aggregate", ["mean", "min", "prod"])
def test_two_thousand_levels_take_linear_work(steps, matching, aggregate):
    document = Document.from_string("<a><b>" * 1000 + "x" + "</b></a>" * 1000)
    pattern = "<a><b><a>x</a></b></a>"
    [hit] = document.match(pattern, matching=matching, aggregate=aggregate, top=1)
    assert hit.path == "/a"
    assert len(steps) < 50 * 2000


def test_nested_roots_share_their_walks_to_a_distant_part(steps):
    document = Document.from_string("<a>" * 500 + "<b>x</b>" + "</a>" * 500)
    assert document.match("<a><a><b/></a></a>", top=1)
    assert len(steps) < 10 * 500


def test_a_path_of_two_thousand_arcs():
    document = Document.from_string(f"<a>{'<b>' * 1998}<c>x</c>{'</b>' * 1998}</a>")
    [hit] = document.match("<a><c/></a>", aggregate="min", explain=True)
    assert hit.rsv == pytest.approx(1 / 2000)
    assert len(hit.factors[0].parts[0].parts) == 1999


@pytest.mark.parametrize("structure", ["depth", "size"])
@pytest.mark.parametrize("matching", ["embedding", "isomorphism", "simulation"])
def test_more_records_of_the_same_kinds_take_no_more_steps(steps, matching, structure):
    def steps_for(count):
        records = (
            f"<r>{'<f>x</f>' * (1 + n % 7)}<g>{'<p/>' * (n % 3)}</g></r>" for n in range(count)
        )
        document = Document.from_string(f"<all>{''.join(records)}</all>")
        steps.clear()
        assert document.match(
            "<all><r><f/><f/><g/></r></all>", matching=matching, structure=structure
        )
        return len(steps)

    assert steps_for(1000) <= 1.1 * steps_for(200)


@pytest.mark.parametrize("names", [("p:a", "q:a"), ("a", "@a")])
def test_two_weights_for_one_local_name_are_refused(names):
    document = Document.from_string("<r><a>x</a></r>")
    assert degrees(document.match("<r><a/></r>", weights=dict.fromkeys(names, 1))) == [0.75]
    with pytest.raises(InputError, match="a has two weights"):
        document.match("<r><a/></r>", weights=dict(zip(names, (1, 0.2), strict=True)))


def test_the_deepest_and_the_widest_patterns():
    deep = "<a>" * 200 + "x" + "</a>" * 200
    assert Document.from_string("<a><a><a>x</a></a></a>").match(deep)
    wide = f"<r>{'<f>x</f>' * 12}</r>"
    assert degrees(Document.from_string(wide).match(wide, matching="isomorphism")) == [0.5]


def test_a_timeout_stops_the_search():
    document = Document.from_string("<a>" * 2000 + "</a>" * 2000)
    with pytest.raises(TimeLimitError):
        document.match("<a><a><a><a/></a></a></a>", aggregate="a3:0.6", timeout=0.2)


@pytest.mark.parametrize(
    ("levels", "pattern", "settings"),
    [
        *(
            (80, "<a><a><b/></a></a>", {"aggregate": name})
            for name in ("prod", "hamacher", "a1:0.5", "a3:0.6")
        ),
        (14, "<a>" * 7 + "</a>" * 7, {"matching": "isomorphism"}),
    ],
)
def test_too_much_work_is_refused_unless_a_timeout_allows_it(
    monkeypatch, levels, pattern, settings
):
    document = Document.from_string("<a>" * levels + "<b>x</b>" + "</a>" * levels)
    wanted = degrees(document.match(pattern, **settings))
    monkeypatch.setattr(effort, "_STEPS_FOR_ANY_DOCUMENT", 0)
    with pytest.raises(LimitError, match=r"limit of [\d,]+ steps; try .* give --timeout"):
        document.match(pattern, **settings)
    assert degrees(document.match(pattern, timeout=600, **settings)) == wanted != []


def test_the_bound_on_work_grows_with_the_document(monkeypatch):
    monkeypatch.setattr(effort, "_STEPS_FOR_ANY_DOCUMENT", 0)
    document = Document.from_string(f"<r>{'<a><a><b>x</b></a></a>' * 2000}</r>")
    assert len(document.match("<a><a><b/></a></a>", aggregate="prod")) == 2000


def test_the_samples_agree_with_xpath(shared):
    xmark = Document.from_file(shared / "data" / "docs" / "xmark-auction.xml")
    hits = xmark.match("<person><country>United States</country><income/></person>")
    wanted = xmark.root.xpath("//person[.//country = 'United States' and .//@income]")
    assert wanted
    assert [hit.node for hit in hits] == wanted
