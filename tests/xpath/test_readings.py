"""Dates, amounts, the functions of later XPath, and the warnings about traps."""

import math

import pytest

from fuzzylp.errors import EvaluationError, InputError, TimeLimitError
from xpath_frontend import Collection, Document
from xpath_frontend.loading import ahead, sources
from xpath_frontend.values.amounts import amount_of
from xpath_frontend.values.dates import days_of

XML = "<r><p k='a b'><n>Red kettle</n><v>10</v></p><p k='b'><n>Straße</n><v>2.5</v></p></r>"


def ask(query, xml=XML, **options):
    return Document.from_string(xml).xpath(query, **options)


def texts(query, xml=XML, **options):
    return [answer.text for answer in ask(query, xml, **options)]


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "1.5E3": 1500,
        "$1,299.00": 1299,
        "1.299,00\u00a0€": 1299,
        "120px": 120,
        "12em": 12,
        "−5 °C": -5,
        "-$5": -5,
        "CHF 1'299.50": 1299.5,
        "1 299,5 kr": 1299.5,
        "₹1,29,999": 129999,
        "1.234.567": 1234567,
        "0,299": 0.299,
        "12,5%": 12.5,
        "19,- €": 19,
        "15.00 USD": 15,
        "1:09:50": 4190,
    }.items(),
)
def test_an_amount(text, number):
    assert (amount_of(text).number, amount_of(text).is_ambiguous) == (number, False)


@pytest.mark.parametrize(
    "text", ["", "free", "A12", "10-20", "2024-03-05", "3 x 4", "$1.2M", "1.2.3", "1,2,3", "1e999"]
)
def test_what_is_no_amount(text):
    assert amount_of(text) is None


@pytest.mark.parametrize(("text", "number"), [("1,299", 1299), ("1.299 €", 1.299)])
def test_an_ambiguous_amount_is_named(text, number):
    results = ask("amount(/a)", f"<a>{text}</a>")
    assert results[0].value == number
    assert f"{text!r} is ambiguous" in results.warnings[0]


def test_a_fuzzy_constant_reads_amounts():
    assert [hit.rsv for hit in ask("/a[. = #tri(0, 20, 40)#]", "<a>$10.00</a>")] == [0.5]


@pytest.mark.parametrize(
    "text",
    [
        "1970-01-02T12:00",
        "1970-01-02 12:00:00.000Z",
        "1970-01-02T13:30:00+01:30",
        "19700102T120000Z",
        "1970-01-02-12:00",
        "Fri, 02 Jan 1970 07:00:00 EST",
        "\n 2 January 1970 12:00 +0000",
    ],
)
def test_a_date(text):
    assert days_of(text) == 1.5


@pytest.mark.parametrize("text", ["2024-02-30", "04/05/2024", "20240305", "31 Foo 2024", "soon"])
def test_what_is_no_date(text):
    assert days_of(text) is None


DATED = """<r><e n='a' due='2024-03-06'>2024-03-05</e><e n='b'>soon</e>
    <e n='c' due='2024-01-01'>Sat, 24 Feb 2024 00:00:00 GMT</e></r>"""


@pytest.mark.parametrize(
    ("condition", "names"),
    [
        (". = '2024-02-24'", "c"),
        (". != '2024-02-24'", "ab"),
        ("'2024-03' <= .", "a"),
        ("string(.) < '1 Mar 2024'", "c"),
        (". < @due", "a"),
        ("close(., @due, 2)", "a"),
        ("@n >= 'b'", "bc"),
    ],
)
def test_dates_and_texts_are_put_in_order(condition, names):
    assert texts(f"//e[{condition}]/@n", DATED) == list(names)


@pytest.mark.parametrize("condition", [". > '2024-01-01'", "@n >= 'b'", ". < @due", "'1e1' > 1"])
def test_strict_orders_only_numbers_and_says_nothing(condition):
    results = ask(f"//e[{condition}]", DATED, strict=True)
    assert (results, results.warnings) == ([], [])


def test_comparisons_and_sums_read_signs_exponents_and_no_break_spaces():
    xml = "<r><a b='+5'/><a b='1e2'/><a b='\u00a01\u202f000'/></r>"
    assert (len(ask("//a[@b > 1]", xml)), ask("sum(//@b)", xml)[0].value) == (3, 1105)


def test_a_date_beside_a_number_is_named():
    assert "is a date" in ask("//e[. > 2020]", DATED).warnings[0]


def test_a_warning_is_given_once_for_all_files(tmp_path):
    for number in range(3):
        (tmp_path / f"{number}.xml").write_text(f"<a>${number}</a>")
    [warning] = Collection(tmp_path).xpath("/a[. > 0]").warnings
    assert "0.xml: '$0'" in warning


LATER = [
    "upper-case((//n)[2])",
    "lower-case('ÀΔ')",
    "ends-with((//n)[1], 'kettle')",
    r"matches('Éa', '^\p{Lu}[a-z-[b]]$')",
    "replace('a_b+c-d\xa0e f', '\\w', 'w')",
    r"replace('a_b+c-1 f', '[\W\d]', 'W', 'i')",
    "replace('a\xa0b c', '\\s', '|')",
    "replace('a\xa0b c', '[\\S]', '|')",
    r"replace('a-b_c d+', '[\s-_]', '|')",
    r"replace('abcdefg', '[^cde-[ag]]', '|')",
    r"replace('abcd-', '[a-d-[b-c-[c]]]', '|')",
    "replace('a\u060c\u0627', '\\p{IsArabic}', '|')",
    "matches('a\n', 'a$')",
    "matches('A\nb', '^a . b$', 'isx')",
    "matches('a.', '.', 'q')",
    r"replace('a\176[b-[c]', '\176[b-[c]', '|', 'q')",
    r"replace('abc', '(a)(x)?', '$2$1$12\$')",
    r"string-join(tokenize(' a, b', '(,)?\s'), '|')",
    "string-join(tokenize(' a  b '), '|')",
    "tokenize('c b a c')[last() - 1]",
    "count(tokenize('', ','))",
    "string-join(//n)",
    "string-join(distinct-values(tokenize('b a b')), '')",
    "min(//v) + max(//v) + abs(-1.5)",
    "exists(//q) or empty(//v) or empty('')",
    "count(//p[tokenize(@k) = 'b'])",
    "count(//*:n | //@*:k)",
]


@pytest.mark.parametrize("query", LATER)
def test_a_later_function_agrees_with_saxon(query, saxon):
    assert texts(query) == [saxon(f"string({query})", XML)]


def test_distinct_values_are_ranked_by_their_best_node():
    xml = "<r><p v='1'>a</p><p v='4'>b</p><p v='2'>a</p></r>"
    results = ask("distinct-values(//p[degree(@v div 4)])", xml)
    assert [(each.value, each.rsv) for each in results] == [("b", 1), ("a", 0.5)]
    assert texts("distinct-values(//p[degree(@v div 4)])", xml, top=1) == ["b"]


def test_the_greatest_of_nothing_is_no_number():
    assert math.isnan(ask("max(//q)")[0].value)


@pytest.mark.parametrize(
    ("query", "problem"),
    [
        ("//n[matches(., '(')]", "query:1:5: '\\(' is not a regular expression"),
        ("tokenize('a', 'b*')", "must not match an empty text"),
        (r"matches('aa76', '(a)\176')", "is ambiguous"),
        ("matches('a', 'a', 'g')", "unknown flag g"),
        ("tokenize('a')/b", "this is a list of values"),
    ],
)
def test_a_fault_in_a_call_is_refused(query, problem):
    with pytest.raises(InputError, match=problem):
        ask(query)


def test_a_fault_in_a_computed_pattern_names_the_file():
    with pytest.raises(EvaluationError, match=r"^<string>: '\(n' is not a regular expression"):
        ask("//n[matches(., concat('(', name()))]")


def test_a_slow_pattern_meets_the_time_limit():
    with pytest.raises(TimeLimitError):
        ask("matches(/a, '^(a|aa)+(b)?\\1$')", f"<a>{'a' * 90}c</a>", timeout=0.2)


@pytest.mark.parametrize(
    ("query", "is_warned"),
    [
        ("//p[not(v < //p/v)]", True),
        ("//n[. = //n]", True),
        ("//p[//v = 10]", False),
        ("//*[//v]", False),
        ("//p[//nowhere]", False),
        ("//nowhere[//v]", False),
        ("//p[not(v < /.//p/v)]", False),
    ],
)
def test_a_double_slash_that_was_meant_from_the_root(query, is_warned):
    assert ["--strict" in warning for warning in ask(query).warnings] == [True] * is_warned


def test_one_file_with_nodes_below_withdraws_that_warning(tmp_path):
    (tmp_path / "1.xml").write_text("<r><a/><b/></r>")
    assert Collection(tmp_path).xpath("//a[//b]").warnings
    (tmp_path / "2.xml").write_text("<r><a><b/></a></r>")
    assert not Collection(tmp_path).xpath("//a[//b]").warnings


@pytest.mark.parametrize(
    ("condition", "is_warned"),
    [
        ("0.5 * close(v, 9, 5) + 0.1", True),
        ("n and 0.5 * close(v, 9, 5)", True),
        ("0.5 * close(v, 9, 5) > 0.1", False),
        ("degree(0.5 * close(v, 9, 5))", False),
        ("last() - 1", False),
    ],
)
def test_arithmetic_on_degrees_as_a_position_or_a_boolean(condition, is_warned):
    warnings = ask(f"//p[{condition}]").warnings
    assert ["avg{" in each and "degree()" in each for each in warnings] == [True] * is_warned


FEED = (
    "<r xmlns:a='u'><c><a:link>self</a:link>%s<link>home</link></c><c><a:link>only</a:link></c></r>"
)


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("//link", "home only"),
        ("//c/link[1]", "home only"),
        ("//a:link", "self only"),
        ("//*:link", "self home only"),
        ("//c[link = 'self']", ""),
    ],
)
@pytest.mark.parametrize("root", ["<r ", "<r xmlns='d' "])
def test_a_bare_name_passes_over_a_prefixed_sibling(query, wanted, root):
    assert texts(query, FEED.replace("<r ", root) % "") == wanted.split()


def test_so_it_does_where_the_two_lie_in_different_batches(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "CHUNK_SIZE", 100)
    monkeypatch.setattr(ahead, "WHOLE_FILE_BYTES", 0)
    (file := tmp_path / "feed.xml").write_text(FEED % ("<i/>" * 100))
    assert cli("xpath", "//link", file, "--raw").out == "home\nonly\n"
    piped = cli("xpath", "//link", "--raw", stdin=file.read_bytes())
    assert (piped.status, piped.out) == (2, "")
    assert "with a prefix and without" in piped.err


@pytest.mark.parametrize(
    ("text", "pattern", "flags"),
    [
        ("ab\ncd\n", "^$", "m"),
        ("ab\n\ncd", "^$", "m"),
        ("", "^$", "m"),
        ("m", r"\p{Lu}", "i"),
        ("m", r"\P{Lu}", "i"),
        ("a b", r"a\ sb", "x"),
        ("a b", r"a [ ] b", "x"),
        ("a[b", r"a\[ b", "x"),
    ],
)
def test_the_flags_of_a_pattern_mean_what_they_do_in_saxon(saxon, text, pattern, flags):
    query = f"matches('{text}', '{pattern}', '{flags}')"
    assert Document.from_string("<a/>").xpath(query)[0].text == saxon(query, "<a/>").strip()


def test_a_class_that_would_lose_its_case_is_refused():
    with pytest.raises(InputError, match="the flag i cannot go with"):
        Document.from_string("<a/>").xpath(r"matches('m', '[\p{Lu}]', 'i')")
