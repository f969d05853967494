"""XPath's own rules for numbers and strings, where Prolog's and libxml2's differ."""

import pytest

from xpath_frontend import Document

DOCUMENT = Document.from_string(
    """<!DOCTYPE r [<!ATTLIST e key ID #IMPLIED>]>
    <r xmlns:p="urn:p" xml:lang="en-GB"><e key="one" p:a="1">two</e><e key="two" xml:lang="de"/>
    <p:e xml:id="three"/><?target some data?><!--note--></r><!--after-->"""
)


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        *[(f"number('{text}')", "NaN") for text in ["0x1F", "0'a", "1e3", "+1", "1_000", "1 000"]],
        *[
            (f"number('{text}')", "NaN")
            for text in ["inf", "nan", "1r3", "", ".", "-", "1.2.3", "١"]
        ],
        ("number(' -.5\n')", "-0.5"),
        ("number('5.')", "5"),
        ("number('007')", "7"),
        (f"number('{'9' * 400}')", "Infinity"),
        (f"number('{'9' * 400}.5')", "Infinity"),
        (f"number('0.{'0' * 400}1')", "0"),
        ("1 div 0", "Infinity"),
        ("1 div -0", "-Infinity"),
        ("0 div 0", "NaN"),
        ("1 div 0 - 1 div 0", "NaN"),
        ("7 div 2", "3.5"),
        ("-7 mod 2", "-1"),
        ("5.5 mod -2", "1.5"),
        ("1 mod 0", "NaN"),
        ("1 mod (1 div 0)", "1"),
        ("0.1 + 0.2", "0.30000000000000004"),
        ("1000000000000 * 1000000000000", "1000000000000000000000000"),
        ("1 div 10000000", "0.0000001"),
        ("1e308 * 10", "Infinity"),
        ("-0", "0"),
        ("round(2.5)", "3"),
        ("round(-2.5)", "-2"),
        ("round(0.49999999999999994)", "0"),
        ("1 div round(-0.2)", "-Infinity"),
        ("1 div ceiling(-0.2)", "-Infinity"),
        ("floor(-1.5)", "-2"),
        ("round(0 div 0)", "NaN"),
        ("0 div 0 = 0 div 0", "false"),
        ("0 div 0 != 0 div 0", "true"),
        ("boolean(0 div 0)", "false"),
        ("true() = 2", "true"),
        ("true() > 0.5", "true"),
        ("'1.0' = 1", "true"),
        ("'1.0' = '1'", "false"),
        ("//nothing = false()", "true"),
        ("substring('12345', 1.5, 2.6)", "234"),
        ("substring('12345', 0 div 0, 3)", ""),
        ("substring('12345', -42, 1 div 0)", "12345"),
        ("substring('12345', -1 div 0, 1 div 0)", ""),
        ("substring('12345', 3, -1)", ""),
        ("substring-after('a/b/c', '/')", "b/c"),
        ("substring-after('abc', '')", "abc"),
        ("string-length('é😀')", "2"),
        ("normalize-space(' a \t\n b\u00a0 ')", "a b\u00a0"),
        ("translate('--aaa--', 'abc-', 'ABC')", "AAA"),
        ("concat(1, '.', true(), '[]')", "1.true[]"),
        ("count(id('two  three none'))", "2"),
        ("id(//e[1])/@key", "two"),
        ("count(//*[lang('EN')])", "3"),
        ("name(//e/@p:a)", "p:a"),
        ("name(//@xml:id)", "xml:id"),
        ("name(//p:e)", "p:e"),
        ("namespace-uri(//@p:*)", "urn:p"),
        ("name(//processing-instruction())", "target"),
        ("//processing-instruction('target')", "some data"),
        ("//comment()", "note"),
        ("count(/comment()/preceding::r)", "1"),
        ("count(/r/namespace::*)", "2"),
        ("/r/namespace::p", "urn:p"),
        ("count(/r/namespace::p/..)", "1"),
        ("count(//e[1]/@key/following::text())", "1"),
    ],
)
def test_the_string_of(expression, text):
    quoted = expression.replace("'0'a'", '"0\'a"')
    assert DOCUMENT.xpath(f"string({quoted})")[0].value == text


@pytest.mark.parametrize(
    ("query", "value"),
    [
        ("count(//e)", 3),
        ("1 div 0", "Infinity"),
        ("'1'", "1"),
        ("1 < 2", True),
        ("true() avg false()", 0.5),
    ],
)
def test_a_value_is_one_json_record(cli, query, value):
    outcome = cli("xpath", query, "--format", "jsonl", stdin=b"<r><e/><e/><e/></r>")
    [record] = outcome.records
    assert (outcome.status, record["value"], type(record["value"])) == (0, value, type(value))


def test_variables_keep_their_python_types():
    variables = {"n": 2, "s": "2", "b": False}
    assert [hit.path for hit in DOCUMENT.xpath("/r/*[$n]", variables=variables)] == ["/r/*[2]"]
    assert len(DOCUMENT.xpath("/r/*[$s]", variables=variables)) == 3
    assert not DOCUMENT.xpath("/r/*[$b]", variables=variables)
