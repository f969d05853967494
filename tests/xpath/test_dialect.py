"""What the dialect adds to XPath 1.0, on documents small enough to work out by hand."""

import pytest

from fuzzylp import FuzzyLPError, Program
from fuzzylp.errors import InputError, LimitError, TimeLimitError
from xpath_frontend import Document

TOWNS = "<r><t n='100'>Málaga</t><t n='110'>MALAGO</t><t n='120'>Oslo</t><t n='n/a'/></r>"
FUZZY_XML = """<r><Val Poss='0.9'><p><age><Dist type='disjunctive'>
    <Val Poss='0.8'>27</Val><Val Poss='0.5'>30</Val></Dist></age></p></Val><p/></r>"""


def degrees(xml, query, **options):
    hits = Document.from_string(xml).xpath(query, **options)
    return [float(f"{hit.rsv:.9g}") for hit in hits]


@pytest.mark.parametrize(
    ("xml", "query", "wanted"),
    [
        ("<r><a/><b/><a/></r>", "[DEEP=0.1;DOWN=0.5]/r/a", [1, 0.5]),
        ("<r><a/><b/><a/></r>", "[DOWN=0.5]/r/*", [1, 0.5, 0.25]),
        ("<r><a/><a/></r>", "/r/[DOWN=0.5]a", [1, 0.5]),
        ("<r><a/><a><b/></a></r>", "[DEEP=0.5, DOWN=0.1]//b", [0.025]),
        ("<r><a/><a><b/></a></r>", "/r[DEEP=0.5]//b", [0.5]),
        ("<r><a><b/></a></r>", "[DEEP=0.5]/r[//b]", [1]),
        ("<r><a><b/></a></r>", "//b[DEEP=0.5]/ancestor::*", [1, 0.5]),
        ("<r><a/><b/><c/><b/></r>", "/r/a[DOWN=0.5]/following-sibling::b", [1, 0.5]),
        ("<r><a><a><b/></a></a></r>", "//a[DEEP=0.5]//b", [1]),
        ("<r><a/><a/><a/></r>", "[FILTER=0.3;DOWN=0.5]/r/a[last()]", []),
        ("<r><a/><a/><a/></r>", "[DOWN=0.5]/r/a[last()]", [0.25]),
        ("<r><a/><a/></r>", "[DOWN=0]/r/a", [1]),
        ("<r><DEEP>1</DEEP></r>", "/r[child::DEEP = 1]", [1]),
        ("<r><a>1</a></r>", "/r[a <> 2]", [1]),
        ("<r><a/></r>", "/r[mean(a, b, a, c)]", [0.5]),
        ("<r><a/></r>", "/r[not(a avg{1,3} b)]", [0.75]),
        ("<r><a/></r>", "/r[a avg b or a]", [1]),
        ("<r><a/></r>", "/r[a avg b avg b]", [0.25]),
        ("<r><a/></r>", "/r[(a avg{1,2} b) = 1 div 3]", [1]),
        ("<r><a>5</a></r>", "/r[(a) > 2]", [1]),
        # What a subtraction leaves by rounding is nothing; a degree that is really tiny counts.
        ("<r><a/></r>", "/r[((a avg{1,9} b) or+ (a avg{2,8} b)) and- (a avg{7,3} b)]", []),
        ("<r><a/></r>", "[DEEP=1e-40]//a", [1e-40]),
        ("<r><b><a/></b></r>", "/r[[DEEP=1e-40]//a and- b]", [1e-40]),
        (TOWNS, "//t[similar(., 'malaga')]", [1, 0.833333333]),
        (TOWNS, "//t[similar(string(.), 'oslø')]", [1]),
        (TOWNS, "//t[close(@n, 100, 20)]", [1, 0.5]),
        (TOWNS, "/r[close([DOWN=0.5]t/@n, 120, 20)]", [0.25]),
    ],
)
def test_degrees(xml, query, wanted):
    assert degrees(xml, query) == wanted


@pytest.mark.parametrize(
    ("xml", "query", "in_the_dialect", "in_xpath"),
    [
        ("<r><a/><b/></r>", "//a[//b]", 0, 1),
        ("<r><a/><b/></r>", "//a[/r/b]", 1, 1),
        ("<r> x\n y </r>", "/r[. = 'x y']", 1, 0),
        ("<r> <a/> </r>", "/r/node()", 1, 3),
        ("<r><b>x</b> <b>y</b></r>", "/r[. = 'x y']", 1, 1),
        ("<r xmlns='urn:r'/>", "/r", 1, 0),
    ],
)
def test_strict_turns_the_departures_off(xml, query, in_the_dialect, in_xpath):
    assert len(degrees(xml, query)) == in_the_dialect
    assert len(degrees(xml, query, strict=True)) == in_xpath


def test_a_documents_prefixes_work_unless_strict_and_yield_to_the_users():
    xml = "<r><p:a xmlns:p='urn:p'/></r>"
    assert degrees(xml, "//p:a") == [1]
    assert degrees(xml, "//p:a", namespaces={"p": "urn:other"}) == []
    with pytest.raises(InputError, match="unknown namespace prefix p"):
        degrees(xml, "//p:a", strict=True)


def test_strict_refuses_an_unknown_variable_once_it_is_needed():
    assert degrees("<r/>", "//a[$v]", strict=True) == []
    with pytest.raises(FuzzyLPError, match=r"query:1:5: unknown variable \$v"):
        degrees("<r/>", "//r[$v]", strict=True)


def test_a_value_that_is_no_number_warns_once():
    hits = Document.from_string("<r><a>x</a><a>y</a></r>").xpath("//a[close(., 1, 1)]")
    assert (hits, len(hits.warnings)) == ([], 1)


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("/r/p", [1, 0.9]),
        ("/r/p[2]", [1]),
        ("//Val", []),
        ("//age/text()", [0.72, 0.45]),
        ("//p[age = 30]", [0.45]),
        ("//age/text()/..", [0.72]),
    ],
)
def test_poss_looks_through_val_and_dist(query, wanted):
    assert degrees(FUZZY_XML, query, poss=True) == wanted


def test_a_poss_out_of_range_is_refused_with_its_line():
    with pytest.raises(InputError, match=r"<string>:2: Poss must be .* not '1\.5'"):
        degrees("<r>\n<Val Poss='1.5'/></r>", "/r", poss=True)


def test_a_condition_calls_a_rule_for_its_best_degree():
    rules = Program(
        """near(100) <- 0.4.  near(100) <- 0.7.  near(N) <- number(N) & N > 115 & 0.2.
        twin('Oslo', 120) <- 0.6.
        loop(X) <- loop(X).   loop('MALAGO') <- 0.3."""
    )
    assert degrees(TOWNS, "//t[near(@n)]", rules=rules) == [0.7, 0.2]
    assert degrees(TOWNS, "//t[twin(., @n)]", rules=rules) == [0.6]
    assert degrees(TOWNS, "//t[loop(.)]", rules=rules) == [0.3]
    with pytest.raises(InputError, match=r"near\(\) takes 1 argument, not 2"):
        degrees(TOWNS, "//t[near(1, 2)]", rules=rules)


def test_an_error_in_a_rule_points_at_it():
    with pytest.raises(FuzzyLPError, match=r"<program>:2:1: expected a number, found 'Málaga'"):
        degrees(TOWNS, "//t[big(.)]", rules=Program("fine.\nbig(N) <- N > 1."))


def test_any_node_of_the_document_is_a_context_and_no_other():
    document = Document.from_string("<r><a i='1'>x</a></r>")
    for hit in document.xpath("//@i | //text()"):
        for context in (hit, hit.node):
            assert [found.name for found in document.xpath("..", context=context)] == ["a"]
    with pytest.raises(InputError, match="not a node of this document"):
        document.xpath("..", context=Document.from_string("<r/>").root)


def test_rules_call_xpath():
    program = Program(
        "town(Name, N) <- xpath('[DOWN=0.5]/r/t', T) & value(T, Name) "
        "& xpath(T, '@n', A) & value(A, N).",
        functions=Document.from_string(TOWNS).predicates(),
    )
    found = [
        (a.degree, a.bindings["Name"], a.bindings["N"]) for a in program.query("town(Name, N)")
    ]
    assert found == [
        (1, "Málaga", 100),
        (0.5, "MALAGO", 110),
        (0.25, "Oslo", 120),
        (0.125, "", "n/a"),
    ]


def test_a_lattice_changes_the_connectives_but_not_the_steps(tmp_path):
    lattice = tmp_path / "cautious.pl"
    lattice.write_text("and_prod(X, Y, Z) :- Z is min(X, Y).\nagr_aver(X, Y, Z) :- Z is X * Y.")
    xml, half = "<r><a/><a/></r>", "(. avg{1,1} b)"
    assert degrees(xml, f"[DOWN=0.5]//a[{half} and {half}]", lattice=lattice) == [0.5, 0.25]
    assert degrees(xml, "//a[. avg b]", lattice=lattice) == []
    with pytest.raises(InputError, match=r"the lattice real cannot serve XML queries: it lacks"):
        degrees(xml, "//a", lattice="real")


@pytest.mark.parametrize(
    ("query", "message", "column"),
    [
        ("//a[b", "this [ has no ]", 4),
        ("//a[b and]", "unexpected ]", 10),
        ("//a[b xor c]", "unknown connective xor", 7),
        ("//a[b = 'c]", "this ' is never closed", 9),
        ("[DEEP=1.5]//a", "DEEP must be a number between 0 and 1", 2),
        ("[DEEP=0.5;DOWN=-1]//a", "DOWN must be a number between 0 and 1", 11),
        ("[DEEP=0,5]//a", "write decimals with a point", 9),
        ("//a[FILTER=0.5]", "FILTER can stand only at the start", 4),
        ("//a[b avg{0,0} c]", "two weights", 7),
        ("//a[contans(b, 'c')]", "did you mean contains?", 5),
        ("count(1)", "a path is needed here", 7),
        ("substring('a')", "takes 2 or 3 arguments, not 1", 1),
        ("//a[$b]", "unknown variable $b", 5),
        ("parnt::a", "did you mean parent?", 1),
        ("//a[close(b, 1, 0)]", "greater than 0", 17),
    ],
)
def test_a_bad_query_is_refused_with_its_place(cli, query, message, column):
    outcome = cli("xpath", query, stdin=b"<a/>")
    assert (outcome.status, outcome.out) == (2, "")
    assert f"query:1:{column}: " in outcome.err
    assert message in outcome.err
    assert outcome.err.splitlines()[-1].index("^") == column + 1


@pytest.mark.parametrize(
    "query",
    [
        "/a" + "[a" * 199 + "]" * 199 + " | /a",
        "(" * 200 + "/a" + ")" * 200,
        "/a[" + " or ".join(["b"] * 13_000) + " or .]",
        "/a[" + "+".join(["1"] * 30_000) + " > 1]",
        "/a[" + "-" * 60_000 + "1]",
        "|".join(["/a"] * 20_000),
        "/a" + "/../a" * 12_000,
        "/a" + "[1]" * 20_000,
    ],
    ids=range(8),
)
def test_a_query_within_the_limits_runs(query):
    assert degrees("<a/>", query) == [1]


@pytest.mark.parametrize(
    ("query", "limit"),
    [("(" * 201 + "1" + ")" * 201, "200 levels"), ("a" * 70_000, "64 KB")],
    ids="nl",
)
def test_a_query_past_a_limit_is_refused(query, limit):
    with pytest.raises(LimitError, match=limit):
        degrees("<a/>", query)


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("//a//a//a//a", 997),
        ("[DEEP=0.999]//a//a//a//a", 997),
        ("//a[//a[//a[//a[//b]]]]", 0),
        ("//a/ancestor::a/ancestor::a/descendant::a", 999),
    ],
)
def test_the_ways_to_reach_a_node_are_not_enumerated(query, count):
    assert len(degrees("<a>" * 1000 + "</a>" * 1000, query)) == count


def test_filter_and_top_really_prune():
    visited = []

    def seen(value):
        visited.append(value)
        yield (value,), 1.0

    rules = Program("visit(X) <- seen(X).", functions={("seen", 1): seen})
    xml = "<r>" + "".join(f"<a n='{n}'/>" for n in range(100)) + "</r>"
    for query, options in [("[FILTER=0.2]", {}), ("", {"top": 3})]:
        visited.clear()
        found = degrees(xml, f"{query}[DOWN=0.5]//a[visit(@n)]", rules=rules, **options)
        assert (found, sorted(set(visited))) == ([1, 0.5, 0.25], [0, 1, 2])


def test_a_document_answers_again_after_a_timeout():
    document = Document.from_string("<r>" + "<a/>" * 5000 + "</r>")
    with pytest.raises(TimeLimitError):
        document.xpath(
            "//a[count(following::a[count(preceding::a) > position()]) = 1]", timeout=0.2
        )
    assert document.xpath("count(//a)")[0].value == 5000
