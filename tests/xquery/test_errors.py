"""Each query has ‸ where its error is to point."""

import random

import pytest

from fuzzylp.errors import FuzzyLPError, LimitError
from xpath_frontend import Document

DOCUMENT = Document.from_string("<r><a k='1'>1</a></r>")
MISTAKES = [
    ("for $x in a ‸retrun $x", "did you mean return?"),
    ("for $x in a where $x‸", "expected return"),
    ("if (a) then 1‸", "expected else"),
    ("some $x in a ‸return $x", "expected satisfies"),
    ("declare variable $x := 1 ‸$x", "expected ;"),
    ("declare variable ‸$x external; $x", "give it with --var x=VALUE"),
    ("declare function f($x) {1}; ‸f()", "f() takes 1 argument, not 0"),
    ("declare function f() {‸$x}; 1", "unknown variable $x"),
    ("declare function f($x as xs:integer) {1}; f(‸1.5)", "expected an xs:integer, not the number"),
    ("‸exactly-one(b)", "exactly-one() takes one item, not 0"),
    ("‸round(1.5, number('x'))", "expected a whole number, not NaN"),
    ("‸insert-before((1, 2), 1 div 0e0, 3)", "expected a whole number, not INF"),
    ("‸1e308 idiv 1e-308", "a result that is no finite number"),
    ("let ‸$x as empty-sequence() := 1 return 2", "takes no item, not 1"),
    ("‸max((number('x'), 'a'))", "kinds that have no order: number, text"),
    ("‸codepoints-to-string(65535)", "not all characters of XML"),
    ("‸xs:date('soon')", "'soon' is not an xs:date"),
    ("‸(1, 2)/a", "expected a node, not the number '1'"),
    ("‸element {'a b'} {}", "XML does not allow the name a b"),
    ("for $x in 1 group by $k := ‸(1, 2) return $k", "a key of group by takes one item at most"),
    ("for $x in a ‸order $x return $x", "expected order by"),
    ("for $x ‸a return $x", "expected in"),
    ("for ‸x in a return x", "expected a variable"),
    ("let $x ‸= 1 return $x", "expected :="),
    ("for $x in a where ($x ‸return $x", "expected )"),
    ("for $x in a return‸", "the query ends early"),
    ("for $item in a return ‸$itme", "unknown variable $itme; did you mean $item?"),
    ("(for $x in a return $x), ‸$x", "unknown variable $x"),
    ("a priority ‸6", "between 0 and 1, not 6"),
    ("a priority ‸high", "expected a number between 0 and 1"),
    ("for $x in a threshold ‸-1 return $x", "between 0 and 1, not -1"),
    ("a = ‸#ling('young') and a > #tri(1,2,3)#", "stands between two #"),
    ("a = ‸#ling('young')#", "unknown label young; --labels FILE can define it"),
    ("a ‸(: open", "this comment is never closed"),
    ("<a>{1}‸</b>", "expected </a>"),
    ("<a>{1</a>‸", "expected }"),
    ("<a>‸}</a>", "write < as &lt; and } as }}"),
    ("<a ‸b=1/>", 'expected name="value"'),
    ("<a b='1' ‸b='2'/>", "b is given twice"),
    ("<‸a×b/>", "XML does not allow the name a×b"),
    ("<‸p:a/>", "unknown namespace prefix p"),
    ("<a>‸&#0;</a>", "&#0; is not a character of XML"),
    ("‸doc('absent.xml')", "there is no file absent.xml"),
    ("‸doc('scheme://name')", "fetches nothing"),
    ("‸sum(current-date())", "expected a number, not the date"),
]
UNSUPPORTED = [
    ("typeswitch (a) ‸case b return 1", "switch or typeswitch"),
    ("‸for tumbling window $w in a", "a window clause"),
    ("a ‸instance of node()", "the type operator instance of"),
    ("‸map {1: 2}", "map {…}"),
    ("‸import schema 'urn:a'; 1", "a schema (import …)"),
    ("‸validate {a}", "a schema (validate …)"),
    ("‸import module namespace m = 'urn:a'; 1", "a module (import …)"),
    ("‸module namespace m = 'urn:a';", "a module (module …)"),
    ("‸declare boundary-space preserve; 1", "this declaration"),
    ("‸delete node a", "the update expression delete"),
    ("‸insert node <b/> into a", "the update expression insert"),
    ("‸xs:duration('P1D')", "the function xs:duration()"),
    ("‸doc(a)", "doc() of anything but one fixed name"),
    ("for $x in a return ‸position()", "position() outside […]"),
    ("‸[FILTER=0.5]a", "FILTER in XQuery"),
    ("for $x in a let $y := $x where ‸low($y + 1) return $x", "this argument of low() or high()"),
]


@pytest.mark.parametrize(
    ("marked", "message"),
    [*MISTAKES, *((query, f"{name} is not supported") for query, name in UNSUPPORTED)],
)
def test_an_error_names_its_cause_and_place(marked, message, cli):
    outcome = cli("xquery", marked.replace("‸", ""), stdin=b"<a/>")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"error: query:1:{marked.index('‸') + 1}: ")
    assert message in outcome.err.splitlines()[0]


def test_an_error_in_a_query_file_has_its_line(cli, tmp_path):
    (file := tmp_path / "q.xq").write_text("for $x in a\nreturn $y\n")
    assert cli("xquery", "-f", file, stdin=b"<a/>").err.startswith(f"error: {file}:2:8: ")


@pytest.mark.parametrize(("opening", "closing"), [("<a>", "</a>"), ("for $x in r return ", "")])
def test_nesting_has_a_limit(opening, closing):
    assert len(DOCUMENT.xquery(f"{opening * 200}1{closing * 200}")) == 1
    for depth in (201, 3000):
        with pytest.raises(LimitError, match="200 levels"):
            DOCUMENT.xquery(f"{opening * depth}1{closing * depth}")


@pytest.mark.parametrize(
    "query",
    [
        f"for $x in //a where {' and '.join(['$x = 1'] * 1000)} return $x",
        f"for $x in //a where {' or '.join(['$x = 1'] * 1000)} return $x",
        f"for {', '.join(['$x in //a'] * 500)} return $x",
    ],
    ids=["and", "or", "for"],
)
def test_a_long_flat_query_runs(query):
    assert [hit.text for hit in DOCUMENT.xquery(query)] == ["1"]


def test_a_fraction_too_large_for_a_float_is_written_out():
    [hit] = DOCUMENT.xquery(f"{10**400} div 3")
    assert hit.text.startswith("3" * 400 + ".333")


def test_a_garbled_query_is_answered_or_refused():
    chance = random.Random(1)
    query = """
        for $x in //a , $y in ( 1 , r ) let $z := $x /@k
        where $z = $x and $x > #tri(0,1,2)# priority 0.5 threshold 0.1 order by $x descending
        return <b c=' { $z } '> { count( $y ) , $x [ . = $z ] } </b>"""
    words = query.split()
    answered = 0
    for _ in range(200):
        garbled = [*words]
        place = chance.randrange(len(words))
        garbled[place : place + chance.randint(0, 2)] = chance.choices(
            words, k=chance.randint(0, 1)
        )
        try:
            answered += bool(DOCUMENT.xquery(" ".join(garbled)))
        except FuzzyLPError as error:
            assert error.place, garbled
    assert answered > 10
