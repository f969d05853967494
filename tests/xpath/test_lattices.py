"""XML queries in lattices other than `unit`."""

import json
import math
import random

import pytest

from fuzzylp import Program
from fuzzylp.errors import InputError
from tests.xpath.oracle import identity
from tests.xpath.test_properties import NAMESPACES, SEEDS, trials
from xpath_frontend import Collection, Document
from xpath_frontend.loading import ahead, sources

HOTELS = """<r>
<h n="a" area="sol"><p>100</p></h>
<h n="b" area="retiro"><p>140</p><pool/></h>
<h n="c" area="new"><p>120</p><pool/></h>
</r>"""
QUIET = "quiet(sol) <- [0.25, 0.5]. quiet(retiro) <- [0.75, 1.0]. quiet(new) <- [0.0, 1.0]."


@pytest.fixture
def hotels(tmp_path):
    (file := tmp_path / "hotels.xml").write_text(HOTELS)
    return file


def terms(query, lattice, **options):
    hits = Document.from_string(HOTELS).xpath(query, lattice=lattice, **options)
    return [(hit.rsv.term, hit.text) for hit in hits]


def by_path(hits, number=float):
    return {hit.path: pytest.approx(number(hit.rsv), rel=1e-9) for hit in hits}


@pytest.mark.parametrize("seed", SEEDS)
def test_bool_gives_lxmls_nodes(seed):
    for xml, _, query in trials(seed, namespaces=seed % 2 == 1):
        document = Document.from_string(f"<?spare?>{xml}")
        hits = document.xpath(query, strict=True, namespaces=NAMESPACES, lattice="bool")
        expected = document.root.getroottree().xpath(query, namespaces=NAMESPACES)
        nodes = [identity(hit.node) for hit in hits if hit.path != "/"]
        assert nodes == list(map(identity, expected)), (query, xml)
        assert {hit.rsv for hit in hits} <= {"true"}


@pytest.mark.parametrize("seed", SEEDS)
def test_intervals_that_are_points_and_proofs_give_units_degrees(seed):
    def point(rsv):
        low, high = rsv.term
        assert low == pytest.approx(high)
        return low

    def proved(rsv):
        return rsv.term if isinstance(rsv.term, float) else rsv.term.args[0]

    for xml, document, query in trials(seed, fuzzy=True):
        expected = {hit.path: hit.rsv for hit in document.xpath(query)}
        for lattice, number in (("interval", point), ("proof", proved)):
            hits = document.xpath(query, lattice=lattice)
            assert by_path(hits, number) == expected, (lattice, query, xml)
            ranked = [round(number(hit.rsv), 9) for hit in hits]
            assert ranked == sorted(ranked, reverse=True), (lattice, query, xml)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_top_and_streaming_equal_the_plain_run(seed, cli, tmp_path, monkeypatch):
    rng, file = random.Random(seed), tmp_path / "records.xml"
    monkeypatch.setattr(ahead, "WHOLE_FILE_BYTES", 0)
    for xml, document, query in trials(seed, 8, 10, fuzzy=True, downward=True):
        file.write_text(xml)
        monkeypatch.setattr(sources, "CHUNK_SIZE", rng.choice([40, 90, 200]))
        full = [(hit.rsv, hit.path) for hit in document.xpath(query, lattice="interval")]
        outcome = cli("xpath", query, file, "--lattice=interval", "--top=3", "--format=jsonl")
        found = [(each["rsv"], each["path"]) for each in map(json.loads, outcome.out.splitlines())]
        assert found == full[:3], (query, xml, outcome.err)


def test_costs_add_up_where_degrees_multiply():
    query = "[DOWN=0.5]//h[close(p, 100, 80) and close(p, 140, 160)]/@n"
    plain = Document.from_string(HOTELS).xpath(query)
    assert terms(query, "cost") == [(pytest.approx(-math.log2(h.rsv)), h.text) for h in plain]
    assert [text for _, text in terms(query, "cost", threshold=2)] == ["a", "b"]


def test_a_proof_names_the_conditions_that_held():
    [(degree, _)] = terms("//h[@n = 'b'][pool avg p < 120]/@n", "proof")
    assert degree.args == (0.5, ["@n = 'b'", "pool"])


def test_what_is_not_known_ranks_between_what_is():
    rules = Program(QUIET, lattice="interval")
    assert terms("//h[quiet(@area)]/@n", "interval", rules=rules)[0] == ([0.75, 1.0], "b")
    assert terms("//h[not(quiet(@area))]/@n", "interval", rules=rules, threshold="[0.1, 0.1]") == [
        ([0.5, 0.75], "a")
    ]


def test_the_best_of_several_nodes_is_their_supremum():
    rules = Program(QUIET, lattice="interval")
    [(degree, _)] = terms("/r[quiet(h[@n != 'b']/@area)]", "interval", rules=rules)
    assert degree == [0.25, 1.0]


def test_a_connective_by_name_is_the_lattices_own():
    assert terms("//h[&max(close(p, 100, 80), close(p, 140, 160))]/@n", "cost")[-1] == (1.0, "b")
    with pytest.raises(InputError, match="hamacher"):
        terms("//h[&hamacher(p, pool)]", "cost")


@pytest.mark.parametrize(
    ("query", "lattice", "message"),
    [
        ("//h", "real", "the lattice real cannot serve XML queries: it lacks from_unit/2"),
        ("//h", "tv", "the lattice tv cannot serve XML queries: it lacks from_unit/2"),
        ("//h", "examples/grades.pl", "grades.pl cannot serve XML queries: it lacks from_unit/2"),
        ("//h[p avg pool]", "bool", "the lattice bool lacks agr_aver/3"),
        ("//h[not(close(p, 100, 80))]", "cost", "the lattice cost lacks agr_not/2"),
    ],
)
def test_a_lattice_that_cannot_serve_is_refused_by_name(cli, hotels, root, query, lattice, message):
    lattice = root / lattice if "/" in lattice else lattice
    for command in ("xpath", "xquery"):
        outcome = cli(command, query, hotels, "--lattice", lattice)
        assert (outcome.status, outcome.out) == (2, "")
        assert message in outcome.err


def test_rules_in_another_lattice_than_the_querys_are_refused():
    with pytest.raises(InputError, match="the rules have the lattice interval, and the query cost"):
        terms("//h[quiet(@area)]", "cost", rules=Program(QUIET, lattice="interval"))


@pytest.mark.parametrize("options", [[], ["--jobs", 2], ["--explain"]])
@pytest.mark.parametrize("output_format", ["xml", "text", "jsonl", "csv"])
def test_several_files_are_ranked_by_the_lattices_order(cli, hotels, options, output_format):
    (other := hotels.with_name("other.xml")).write_text('<r><h n="z"><p>110</p></h></r>')
    query = "//h[close(p, 100, 80)]/@n"
    options = ["--lattice=cost", "--top=2", f"--format={output_format}", *options]
    outcome = cli("xpath", query, other, hotels, *options)
    assert outcome.status == 0, outcome.err
    assert outcome.out.index("hotels.xml") < outcome.out.index("other.xml")
    assert "0.192645" in outcome.out
    assert "0.415037" not in outcome.out


XQUERIES = [
    "for $h in //h where close($h/p, 100, 80) and $h/p = #tri(90, 120, 160)# return $h/@n",
    "for $h in //h[close(p, 100, 80)], $g in //h[close(p, 140, 80)] return <p>{$h/@n}{$g/p}</p>",
    "for $h in //h where some $p in $h/p satisfies close($p, 110, 50) return string($h/@n)",
    "for $h in //h where every $p in //p satisfies close($p, $h/p, 80) return string($h/@n)",
    "for $h in //h[close(p, 100, 80)] group by $k := exists($h/pool) return count($h)",
    "for $h in //h where close($h/p, 100, 80) or $h/pool order by $h/p return $h/p",
    "for $h in //h where close($h/p, 100, 80) threshold 0.6 return $h/p",
    "<all>{for $h in //h where close($h/p, 130, 80) return $h/p}</all>",
]


@pytest.mark.parametrize("query", XQUERIES)
def test_xquery_on_points_gives_units_degrees(query):
    document = Document.from_string(HOTELS)
    expected = [(each.text, each.rsv) for each in document.xquery(query)]
    found = document.xquery(query, lattice="interval")
    assert expected
    assert [
        (each.text, pytest.approx(getattr(each.rsv, "term", [each.rsv])[0])) for each in found
    ] == expected


def test_one_lattice_governs_the_repl(cli, hotels):
    lines = ":xpath //h[close(p, 140, 80)]/@n\n:all xpath('//h[close(p, 100, 80)][pool]', N)\n"
    outcome = cli("repl", "--lattice", "cost", "--xml", hotels, stdin=lines.encode())
    degrees = [line.split()[0] for line in outcome.out.splitlines()]
    assert degrees == ["0", "0.415037", "1.0", "0.415037", "1.0"], outcome


@pytest.mark.parametrize(
    "command", [["xpath"], ["xpath", "--jobs", 2], ["xquery"], ["trace", "--top", 5, "--xpath"]]
)
def test_the_rules_of_a_query_load_as_a_programs_do(cli, hotels, monkeypatch, command):
    monkeypatch.chdir(hotels.parent)
    hotels.with_name("calm.csv").write_text("area,degree\npark,0.8\n")
    hotels.with_name("like.sim").write_text("retiro ~ park = 0.5.")
    options = ["--facts", "calm=calm.csv", "--sim", "like.sim", "--sandbox", "--format", "text"]
    document = ["--xml", hotels] if command[0] == "trace" else [hotels]
    outcome = cli(*command, "//h[calm(@area)]/@n", *document, *options)
    assert outcome.out.split()[:2] == ["0.5", "b"], outcome.err


def test_warnings_about_the_rules_are_shown(cli, hotels):
    (rules := hotels.with_name("r.fpl")).write_text("calm(Area) <- 0.5.")
    for command in ("xpath", "xquery"):
        assert "Area" in cli(command, "//h[calm(@area)]", hotels, "--rules", rules).err


def test_the_sandbox_holds_a_querys_lattice_and_rules(cli, hotels):
    lattice, made = hotels.with_name("l.pl"), hotels.with_name("made")

    def ask(text, option="--lattice"):
        lattice.write_text(text)
        query = "//h[close(p, 100, 80) and close(p, 140, 80)]/@n"
        return cli("xpath", query, hotels, option, lattice, "--sandbox", "--format", "text")

    opens = f"open('{made}', write, _)"
    assert "the sandbox does not allow" in ask(f"and_prod(X, _, X) :- {opens}.").err
    assert "the sandbox does not allow" in ask(f"p <- {{{opens}}}.", "--rules").err
    # The rules of fuzzyXPath have a connective/3 of their own, which calls what it is given.
    harmless = f"""connective(_, _, _).
        and_prod(X, Y, Z) :- ignore(connective(open, ['{made}', write], _)), write(seen),
            Z is min(X, Y)."""
    assert ask(harmless).out.split()[:2] == ["0.75", "c"]
    assert not made.exists()


@pytest.mark.parametrize("command", ["tune", "learn"])
def test_rules_that_ask_a_document_can_be_fitted(cli, hotels, command):
    program, tests = hotels.with_name("p.fpl"), hotels.with_name("p.tests")
    program.write_text("fine <prod xpath('//h[@n = \"b\"][close(p, 100, 80)]', _) with #w.")
    tests.write_text("0.4 -> fine.")
    assert cli(command, program, tests, "--xml", hotels).out.startswith("#w = 0.8\n")


def test_the_sandbox_holds_the_lattice_of_a_pattern(cli, hotels):
    (lattice := hotels.with_name("l.pl")).write_text("and_own(X, Y, Z) :- write(x), Z is X * Y.")
    asked = ["match", "<r><p/></r>", hotels, "--lattice", lattice, "--aggregate=own", "--sandbox"]
    assert (
        cli(*asked, "--format=text").out == cli(*asked[:3], "--aggregate=prod", "--format=text").out
    )
    lattice.write_text("and_own(X, _, X) :- shell(true).")
    assert "the sandbox does not allow" in cli(*asked).err


def test_rules_read_a_document_as_the_xml_commands_do(cli, tmp_path):
    (page := tmp_path / "page.html").write_bytes("<p>café<br>".encode("cp1252"))
    goal = ["run", "-g", "xpath('//p', _N), value(_N, V)"]
    assert cli(*goal, "--xml", page, "--html", "--encoding", "cp1252").out == "1.0       V = café\n"
    assert "--html goes with --xml" in cli(*goal, "--html").err


def test_an_answer_prints_in_any_lattice(hotels):
    query, document = "//h[close(p, 120, 80)][1]", Document.from_file(hotels)
    [hit] = document.xpath(query, lattice="interval")
    [stored] = Collection([hotels]).xpath(query, lattice="interval")
    [made] = document.xquery(f"for $h in {query} return <a/>", lattice="interval")
    assert all("[0.75,0.75]" in repr(each) for each in (hit, stored, made))


@pytest.mark.parametrize("lattice", ["interval", "proof"])
def test_what_rounding_leaves_of_a_negation_is_no_answer(lattice):
    assert terms("/r[not(degree(0.7) or+ degree(0.2) or+ degree(0.1))]", lattice) == []


def test_the_lesser_and_the_greater_need_no_connective():
    near, far = "close(p, 100, 80)", "close(p, 140, 160)"
    assert terms(f"//h[@n = 'b'][{near} and+ {far}]/@n", "cost") == [(1.0, "b")]
    assert terms(f"//h[@n = 'b'][{near} or- {far}]/@n", "cost") == [(0, "b")]
    assert terms("//h[pool and+ p < 130]/@n", "bool") == [("true", "c")]
