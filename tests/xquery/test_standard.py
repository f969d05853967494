"""Under `--strict`, queries of our own against Saxon; and what the dialect makes of the same."""

import random

import pytest
from lxml import etree

from fuzzylp.errors import FuzzyLPError, LimitError
from xpath_frontend import Document
from xpath_frontend.xpath import specialising
from xpath_frontend.xquery.host import Host

XML = """<shop xmlns:m="urn:m">
  <item id="a" kind="tea" m:grade="2"><name>Sencha</name><price>12.10</price>
    <on>2024-03-05</on><tag>green</tag><tag>loose</tag></item>
  <item id="b" kind="pot"><name>Iron pot</name><price>9.5</price><on>2023-12-24</on></item>
  <item id="c" kind="tea"><name>Assam</name><price>100</price><on>2024-01-02</on><tag>loose</tag>
    <part><name>tin</name><part><name>lid</name></part></part></item>
  <sale item="c" n="2"/><sale item="a" n="1"/><sale item="c" n="5"/><m:note>new</m:note>
<?ab c?></shop>"""
DOCUMENT = Document.from_string(XML)

BODIES = [
    "for $i in //item where $i/name > 'B' return $i/name",
    "for $a in //item, $b in //item where $a/price < $b/price return concat($a/@id, $b/@id)",
    "//item[on >= xs:date('2024-01-01')]/string(@id)",
    "count(for $i in //item return $i/weight + 1), -(), () eq 1",
    "0.1 + 0.2, 1 div 8, 7 idiv 2, -7 mod 3, 1e6 * 3, 1 div 0e0, 99999999999999999999 + 1",
    "for $i in //item return ($i/price * 3, xs:decimal($i/price) * 3)",
    "round(2.5), round(-2.5), round(1.255, 2), round-half-to-even(2.5), floor(-0.5), abs(-1e0)",
    "sum(//sale/@n), avg((1, 2)), avg(()), sum(()), max(//price), min(('b', 'a'))",
    "max(for $d in //on return xs:date($d)), year-from-date(//item[1]/on)",
    "(1, 'a', //tag)[position() > 1][last()], (5 to 9)[. mod 2 = 0], (4, 5)[2], (3 to 1)",
    "let $s := ('x', 'yy') return ($s[string-length() = 2], $s[count($s) - 1], $s = 'x')",
    "//item[position() = (1, last())]/name, //item[position() mod 2 = 0]/name",
    "for $i at $n in //item return if ($n = 2) then $n else $i/name || '!'",
    "for $x in (3, 1, 2) order by $x descending for $y at $n in ($x, 0) where $y return $y + $n",
    "for $i in //item where $i/tag let $n := count($i/tag) where $n > 1 return $n",
    "for $i in //item order by xs:date($i/on) let $id := $i/@id where $id != 'c' return data($id)",
    "for $n in (9007199254740993, 1, 9007199254740992, -9007199254740993) order by $n return $n",
    "count((for $i in 1 to 3 return head(<a/>))/self::a)",
    "let $x as empty-sequence() := () return (2, $x)",
    r"replace('aab{-]', '^(?:(a)\1){1,}?[^\p{Lu}-[c]]\{[\]-]+$', '(?=$1')",
    "replace('a{', '{', '', 'q')",
    "string(//processing-instruction('a&#98;'))",
    "<a xml:id=' b ' id=' b '/>, <a>{attribute xml:id {' c'}}</a>",
    "for $n in (2147483647, 2147483648, -2147483648, -2147483649) return $n castable as xs:int",
    "for $i in //item order by $i/price return data($i/price)",
    "for $i in //item order by $i/tag[1] empty greatest, $i/name descending return $i/name",
    "for $i in //item group by $k := $i/@kind order by $k return <g k='{$k}'>{$i/name}</g>",
    "for $s in //sale let $k := $s/@item, $n := $s/@n group by $k order by sum($n) return sum($n)",
    "for $i in //item group by $t := $i/part/name, $b := $i/price > 10"
    " order by $t, $b return count($i)",
    "some $t in //tag satisfies $t = 'green', every $i in //item satisfies $i/tag",
    "//item[every $t in tag satisfies $t = 'loose']/name, every $x in () satisfies false()",
    "for $i in //item where some $s in //sale satisfies $s/@item = $i/@id return $i/name",
    "//item[1] is //*[@id = 'a'], //item[1] << //sale[1], 'a' lt 'B', 1 eq 1.0, true() ne false()",
    "(//item except //item[tag])/name, (//name intersect //part/*), //sale[1] union //m:note",
    "//item/(name | price)[1], //item[1]/(price, name), //item/part//name()",
    "distinct-values(//tag), distinct-values((1, 1.0, '1')), index-of((5, 6, 5), 5)",
    "reverse(//tag), subsequence(1 to 9, 3, 2), remove((1, 2), 1), insert-before(1, 1, 0)",
    "string-join(for $i in reverse(//item) return $i/name, ', '), head(//tag), tail(1 to 3)",
    "for $w in tokenize(//item[2]/name) return upper-case(replace($w, '[aeiou]', '_'))",
    "deep-equal(<a b='1'>x</a>, <a b='1'>x</a>), deep-equal(//tag[1], //tag[2])",
    "xs:integer('12') + xs:double(' 1e1 '), xs:boolean('0')",
    "'1.5' castable as xs:integer, 1.9 cast as xs:integer",
    "xs:dateTime('2024-01-01T01:00:00+01:00') eq xs:dateTime('2024-01-01T00:00:00Z')",
    "element {//item[1]/@kind} {attribute n {1, 2}, attribute {'m:x'} {}, text {'a'}}",
    "<a xmlns='urn:d' b='{count(//item)}'><b/>{/*/*:item[2]/*:name}<!-- c --></a>",
    "<a>{//item[1]/@*, 1, 2, comment {'c'}, 3}{4}&#32;<![CDATA[<]]></a>",
    "let $t := <t>{for $s in //sale return <r n='{$s/@n * 2}'/>}</t>"
    " return ($t/r[@n > 2], sum($t//@n))",
    "let $e := <a><b/><c/></a> return ($e is $e, count($e/b | $e/b), name($e/c/..), count($e/..))",
    "let $a := attribute k {'v'} return (name($a), string($a), <e>{$a}</e>, <x>1</x> + 1)",
    "for $n in 1 to 300 let $e := <e><f>{$n}</f></e> where $e/f mod 100 = 0 return root($e/f)",
    "count(//item[price = max(//price)]), count(/shop/text())",
    "if (//nothing) then (let $x := exactly-one(//nothing) return $x) else 'guarded'",
    "exists(//tag), empty(//tag), not(()), boolean('0'), boolean(0), number('x'), exists(0)",
]
PROLOGS = [
    (
        "declare variable $rate as xs:decimal := 1.1; declare variable $n external := 2;"
        "declare function local:gross($p as xs:decimal?) { $p * $rate * $n };",
        "for $i in //item return local:gross($i/price), local:gross(())",
    ),
    (
        "declare function local:names($e as element()) as element()* {"
        " for $p in $e/part return <p n='{$p/name}'>{local:names($p)}</p> };",
        "local:names(//item[3]), count(local:names(//item[3])//@n)",
    ),
    (
        "xquery version '3.1'; declare function local:even($n) { $n = 0 or local:odd($n - 1) };"
        "declare function local:odd($n) { if ($n = 0) then false() else local:even($n - 1) };",
        "for $n in (4, 7) return local:even($n)",
    ),
    (
        "declare variable $sales := //sale; declare function local:sold($id) {"
        " sum(for $s in $sales where $s/@item = $id return $s/@n) };",
        "//item/local:sold(string(@id))",
    ),
    ("declare default element namespace 'urn:m';", "//note, count(//item), <a/>"),
]
WRONG_IN_THE_STANDARD = [
    "//item[name > 1]",
    "'1' + 1",
    "//price + 1",
    "//item[1]/price eq 12.1",
    "1 div 0",
    "contains(//name, 'a')",
    "for $i in //item order by $i/tag return 1",
    "for $i in //item where data($i/tag) return 1",
    "not((1, 0))",
    "//item[2 to 3]",
    "<a>text{attribute b {1}}</a>",
    "<a>{comment {'a--b'}}</a>",
    "xs:date('2020-01-01+15:00')",
    "1 cast as xs:anyURI",
    "matches('ab', 'a(?=b)')",
    r"replace('a b', '\bb', 'c', 'i')",
    "tokenize('a{b', '{')",
    "matches('aa', 'a++', 'x')",
    r"matches('a', '\p{Latin}')",
    "for $p in ('a', '(?i)a') return matches('A', $p)",
]


def canonical(xml):
    return etree.canonicalize(xml, with_comments=True)


@pytest.mark.parametrize("nodes", [0, 10**9], ids=["specialised", "general"])
@pytest.mark.parametrize(("prolog", "body"), [*(("", body) for body in BODIES), *PROLOGS])
def test_a_strict_query_agrees_with_saxon(prolog, body, nodes, saxon, monkeypatch):
    monkeypatch.setattr(specialising, "WORTHWHILE_NODES", nodes)
    query = (prolog or "declare namespace m = 'urn:m';") + f"<r>{{{body}}}</r>"
    [result] = DOCUMENT.xquery(query, strict=True)
    assert canonical(result.record()["xml"]) == canonical(saxon(query, XML))


@pytest.mark.parametrize("query", WRONG_IN_THE_STANDARD)
def test_what_the_dialect_allows_is_an_error_under_strict(query, saxon):
    assert saxon(query, XML) is None
    with pytest.raises(FuzzyLPError) as raised:
        DOCUMENT.xquery(query, strict=True)
    assert raised.value.place
    DOCUMENT.xquery(query)


@pytest.mark.parametrize(
    "query", ["xs:float(1.01)", "1 castable as xs:float", "let $x as xs:float := 1e0 return $x"]
)
def test_strict_does_not_take_a_float_for_a_double(query):
    assert DOCUMENT.xquery(query)
    with pytest.raises(FuzzyLPError, match="with --strict; use xs:double"):
        DOCUMENT.xquery(query, strict=True)


def ranked(query, **options):
    return [(each.text, pytest.approx(each.rsv)) for each in DOCUMENT.xquery(query, **options)]


def test_strict_reads_a_bare_document_as_one_node():
    query = "count(for $x in doc('d') return $x)"
    assert ranked(query, read_files=False) == [("7", 1)]
    assert ranked(query, read_files=False, strict=True) == [("1", 1)]


CHEAP = "$i/price = #fs(left, 0, 20)#"


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("for $a in //item, $b in //item[1] where $a/price < $b/price return $a/@id", [("b", 1)]),
        ("for $a in //item, $b in //item[3] where $a/on < $b/on return $a/@id", [("b", 1)]),
        ("for $a in //item, $b in //item[2] where $a/name < $b/name return $a/@id", [("c", 1)]),
        ("for $i in //item where $i/on > '1 Feb 2024' return $i/@id", [("a", 1)]),
        (f"some $i in //item satisfies {CHEAP}", [("0.525", 1)]),
        (
            f"for $x in 1 where every $i in //item[price < 50] satisfies {CHEAP} return 1",
            [("1", 0.395)],
        ),
        (
            f"for $i in //item return if ({CHEAP}) then 'low' else 'high'",
            [("high", 1), ("low", 0.525), ("low", 0.395)],
        ),
        (
            f"for $i in //item where {CHEAP} group by $k := 1 return $i/@id",
            [("b", 0.525), ("a", 0.395)],
        ),
        (
            f"for $i in //item where {CHEAP} order by $i/@id let $n := 1 return $i/@id",
            [("a", 0.395), ("b", 0.525)],
        ),
        (
            f"for $i in //item where {CHEAP} threshold 0.5 for $n in (1, 2) return $n",
            [("1", 0.525), ("2", 0.525)],
        ),
        ("for $i in //item where high($i/on) return $i/@id", [("a", 1), ("c", 0.125)]),
        ("for $s in //sale[1] return //item[@id = $s/@item]/on[high(.)]", [("2024-01-02", 0.125)]),
        (
            "for $t in ('tea pot', 'cup') where about($t, 'pots') return $t",
            [("tea pot", 0.8535534)],
        ),
        ("distinct-values(//item[close(price, 10, 10)]/@kind)", [("pot", 0.95), ("tea", 0.79)]),
        ("<a>{empty(for $i in //item where $i/price > 500 return $i)}</a>", [("true", 1)]),
        ("1 div 3 * 3, 1 div 3, 1e6", [("1", 1), ("0.3333333333333333", 1), ("1000000", 1)]),
    ],
)
def test_the_dialect(query, wanted):
    assert ranked(query) == wanted


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("//item[price = max(//item/price)]", "--strict"),
        ("//item[0.5 * close(price, 9, 5)]", "degree()"),
        ("for $i in //item where $i/on > 5 return $i", "is a date"),
    ],
)
def test_the_traps_of_xpath_get_their_warnings(query, advice):
    assert advice in DOCUMENT.xquery(query).warnings[0]


def test_a_recursion_is_deep_but_not_endless():
    nested = "declare function f($n) {if ($n) then <a>{f($n - 1)}</a> else 'x'}; f(%d)"
    assert ranked(nested % 2000) == [("x", 1)]
    for depth in (2900, -1):
        with pytest.raises(LimitError):
            ranked(nested % depth)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("clauses", ["", "threshold 0.3", "order by $a/@n descending"])
def test_top_prunes_and_changes_nothing(seed, clauses, monkeypatch):
    rng = random.Random(seed)
    values = "".join(f"<a n='{n}'>{rng.randint(0, 12)}</a>" for n in range(300))
    document, answered, answer = Document.from_string(f"<r>{values}</r>"), [], Host.answered
    monkeypatch.setattr(Host, "answered", lambda *given: answered.append(1) or answer(*given))
    query = f"for $a in //a where $a = #tri(0, {9 + seed % 2 / 2}, 20)# {clauses} return $a/@n"
    every = [(hit.text, hit.rsv) for hit in document.xquery(query)]
    best = sorted(every, key=lambda each: -round(each[1], 12))[:3]
    found = [(hit.text, hit.rsv) for hit in document.xquery(query, top=3)]
    assert found == [each for each in every if each in best]
    assert len(answered) < len(every) / 4
