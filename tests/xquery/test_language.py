import pytest
from lxml import etree

from fuzzylp.errors import EvaluationError, TimeLimitError
from xpath_frontend import Constructed, Document, Hit, Value

SHOP = Document.from_string(
    """<shop xmlns:m="urn:money">
      <item id="a" kind="tea"><price>9</price><tag>x</tag><tag>y</tag></item>
      <item id="b" kind="jam"><price>10</price></item>
      <item id="c" kind="tea"><price>tri(2,4,6)</price><m:tax rsv="own">1</m:tax></item>
      <item id="d" kind="jam"><!-- new --></item>
    </shop>""",
    name="shop.xml",
)


def texts(query, **options):
    return " ".join(result.text for result in SHOP.xquery(query, **options))


def degrees(query, **options):
    return [(each.text, round(each.rsv, 9)) for each in SHOP.xquery(query, **options)]


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("FOR $i IN //item WHERE $i/tag OR $i/price DIV 2 = 5 RETURN $i/@id", "a b"),
        ("for $i in doc() (: the top's (: own :) children :) return $i/@id", "a b c d"),
        ("for $i in shop/item[1] let $t := $i/tag, $n := count($t) return ($n, $t)", "2 x y"),
        ("for $i in //item[1] for $i in $i/tag return $i", "x y"),
        ("for $n in (1, 2), $s in ('p', 'q') return concat($s, $n * 2)", "p2 q2 p4 q4"),
        ("for $e in (<a>1</a>, 'b', //tag[1]) return ($e, $e)", "1 1 b b x x"),
        ("let $tea := //item[@kind = 'tea'] return $tea[last()]/@id", "c"),
        ("let $has := boolean(//tag) for $i in //item[1] where $has return $has", "true"),
        ("count(for $a in //item, $b in //tag return $a)", "8"),
        ("sum(for $a in //item[position() < 3], $b in //tag return $a/price)", "38"),
        ("fn:sum(for $t in //tag return 0.25)", "0.5"),
        (
            "for $i in (for $j in //item order by $j/@id descending return $j) return $i/@id",
            "d c b a",
        ),
        ("(for $j in //item order by $j/@id descending return $j/@id)[position() < 3]", "d c"),
        ("(for $j in //item order by $j/@id descending return $j)[1]/@id", "d"),
        ("//item[for $t in tag where $t = 'y' return $t]/@id", "a"),
        ("//item[count(let $k := @kind return /shop/item[@kind = $k]/price) = 2]/@id", "a c"),
        ("for $i in //item return //item[@kind = $i/@kind][1]/@id", "a b a b"),
        ("for $k in ('jam', ' tea ') return //item[$k = @kind]/@id", "b d a c"),
        ("for $i in //item where $i/price > sum(//item[tag]/price) return $i/@id", "b"),
        ("for $for in //item[1] return count($for/order | $for/return | /order)", "0"),
        ("""'it''s &lt;&#x41;&#66; & "so"'""", """it's <AB & "so\""""),
        ("()", ""),
    ],
)
def test_a_query(query, wanted):
    assert texts(query) == wanted


@pytest.mark.parametrize(
    ("order", "wanted"),
    [
        ("$i/price", "d c a b"),
        ("$i/price descending", "b a c d"),
        ("$i/price empty greatest", "c a b d"),
        ("string($i/price)", "d b a c"),
        ("number($i/price)", "c d a b"),
        ("$i/@kind descending, $i/price", "c a d b"),
        ("$i/@kind", "b d a c"),
    ],
)
def test_order_by(order, wanted):
    assert texts(f"for $i in //item order by {order} return $i/@id") == wanted


def test_top_keeps_the_best_in_the_order_asked_for():
    query = "for $i in /shop/[DOWN=0.5]item order by $i/@id descending return $i/@id"
    assert degrees(query, top=2) == [("b", 0.5), ("a", 1)]


def test_an_inner_order_outlasts_the_ranking():
    inner = "for $i in /shop/[DOWN=0.5]item[position() < 3] order by $i/@id descending"
    assert degrees(f"for $s in shop return {inner} return $i/@id") == [("b", 0.5), ("a", 1)]


def test_connectives_are_lukasiewiczs_only_outside_paths():
    high = "9 = #fs(right, 0, 12)#"
    assert degrees(f"let $x := 1 where {high} and {high} return 'r'") == [("r", 0.5)]
    assert degrees(f"let $x := 1 where {high} and+ {high} return 'r'") == [("r", 0.75)]
    assert degrees(f"let $x := 1 where shop[{high} and {high}] return 'r'") == [("r", 0.5625)]


def test_a_degree_is_the_bound_nodes_times_where_times_the_returned_nodes():
    query = (
        "for $i in /shop/[DOWN=0.5]item[2] where 1 = #tri(0,2,4)# threshold 0.25"
        " return $i/../item[1]/[DOWN=0.1]tag"
    )
    assert degrees(query) == [("x", 0.25), ("y", 0.025)]
    assert degrees(query, threshold=0.25) == [("x", 0.25)]


def test_a_threshold_is_reached_at_twelve_digits():
    query = "let $x := 1 where 7 = #fs(right,0,10)# and 6 = #fs(right,0,10)# threshold {} return 1"
    assert texts(query.format(0.3)) == "1"
    assert texts(query.format(0.30000000001)) == ""


def test_in_where_a_fuzzy_value_compares_with_a_plain_number():
    query = "for $i in //item where {} return $i/@id"
    assert degrees(query.format("$i/price = 5")) == [("c", 0.5)]
    assert degrees(query.format("$i/price > 3")) == [("a", 1), ("b", 1), ("c", 0.5)]
    words = SHOP.xquery(query.format("$i/tag != 3"))
    assert ([each.text for each in words], words.warnings) == (["a"], [])


@pytest.mark.parametrize(
    ("constructor", "wanted"),
    [
        ("<a> {1, 2}{3} <b/> x </a>", "<a>1 23<b/> x </a>"),
        ("<a>{1, //tag[1]/text(), 2, //tag[2], 3}</a>", "<a>1x2<tag>y</tag>3</a>"),
        (
            "<a>{{&amp;}}<![CDATA[<&amp;>]]>(: text :)</a>",
            "<a>{&amp;}&lt;&amp;amp;&gt;(: text :)</a>",
        ),
        ("""<a b="{//tag}-{1}""" """'""x" c='' />""", """<a b="x y-1'&quot;x" c=""/>"""),
        ("<a>{//item[2]/@*, //comment()}</a>", '<a id="b" kind="jam"><!-- new --></a>'),
        (
            "<m:a xml:lang='en'>{//m:tax/text()}</m:a>",
            '<m:a xmlns:m="urn:money" xml:lang="en">1</m:a>',
        ),
        (
            "<a>{for $n in (1, 2) where $n = #tri(0,2,4)# return <b>{$n}</b>}</a>",
            '<a><b rsv="1.0">2</b><b rsv="0.5">1</b></a>',
        ),
        (
            "<a>{for $t in //tax return $t}</a>",
            '<a><result rsv="1.0"><m:tax xmlns:m="urn:money" rsv="own">1</m:tax></result></a>',
        ),
    ],
)
def test_a_constructor(constructor, wanted):
    [result] = SHOP.xquery(constructor)
    assert etree.tostring(result.node, encoding="unicode") == wanted


def test_an_attribute_is_never_lost():
    with pytest.raises(EvaluationError, match="<a> would get the attribute id twice"):
        SHOP.xquery("<a>{//@id}</a>")


def test_a_variables_text_stays_text():
    text = "</a>'), halt. {$x} \x1b"
    [result] = SHOP.xquery("<a b='{$x}'>{$x}</a>", variables={"x": text})
    element = etree.fromstring(result.xml())
    assert element.text == element.get("b") == text.replace("\x1b", "\ufffd")


def test_html_is_copied_as_xml():
    page = Document.from_string("<p @click=go>a<br>b<!-- x -- y --></p>", html=True)
    [result] = page.xquery("<a>{//p}</a>")
    assert etree.fromstring(result.xml()).xpath("string(p)") == "ab"


def test_the_kinds_of_result():
    hit, element, number = SHOP.xquery("for $i in //item[2] return ($i, <a>{$i/price}</a>, 1.5)")
    assert isinstance(hit, Hit)
    assert (hit.node, hit.file, hit.line) == (SHOP.root[1], "shop.xml", 3)
    assert isinstance(element, Constructed)
    assert (element.name, element.text, element.value) == ("a", "10", None)
    assert [source.node for source in element.sources] == [hit.node]
    assert hit.node.find("price") is not None
    assert (number.node, number.value, number.record()["value"]) == (None, 1.5, 1.5)
    assert SHOP.xquery("count(//item)") == [Value(4, "4", "shop.xml")]


def test_a_timeout_stops_a_huge_product():
    product = ", ".join(f"$v{number} in //*" for number in range(12))
    with pytest.raises(TimeLimitError):
        SHOP.xquery(f"for {product} where $v11/none return 1", timeout=0.2)
    assert texts("//tag") == "x y"


def test_each_let_is_worked_out_once():
    lets = " ".join(f"let $v{n + 1} := $v{n} | $v{n}" for n in range(100))
    assert texts(f"for $v0 in //tag {lets} return $v100") == "x y"
