import pytest

from fuzzylp.errors import InputError
from xpath_frontend import Document

YOUNG = {"young": "fs(left, 20, 25)"}


def degree(condition, value):
    document = Document.from_string(f"<v>{value}</v>")
    [answer] = document.xpath(f"number({condition})", labels=YOUNG)
    return answer.value


@pytest.mark.parametrize(
    ("value", "condition", "wanted"),
    [
        (" 2.5\n", "v = #tri(0, 10, 20)#", 0.25),
        ("-3", "v = #TRI(-4, -2, 0)#", 0.5),
        ("5", "v = #interval(5, 6)#", 1),
        ("5", "v = #tri(5, 5, 5)#", 1),
        ("1000", "v = #fs('right', 1, 1e3)#", 1),
        ("21", "v = #ling(young)#", 0.8),
        ("21", "v + 1 = #ling('young')#", 0.6),
        ("tri(0, 2, 4)", "v = #tri(2, 4, 6)#", 0.25),
        ("#interval(0, 4)#", "v = #fs(left, 1, 2)#", 0.375),
        # The share is of the left side's area.
        ("interval(0, 1)", "v = #interval(0, 4)#", 1),
        ("interval(0, 1)", "#interval(0, 4)# = v", 0.25),
        ("ling(young)", "v < #tri(30, 40, 50)#", 1),
        ("ling(young)", "v <= #ling(young)#", 1),
        ("ling(young)", "v < #ling(young)#", 0),
    ],
)
def test_a_degree(value, condition, wanted):
    assert degree(condition, value) == wanted


def test_areas_are_exact_however_far_from_zero():
    value = "tri(1700000000.1, 1700000000.2, 1700000000.4)"
    assert degree("v = #interval(0, 2e9)#", value) == 1
    assert degree("v != #interval(0, 2e9)#", value) == 0


@pytest.mark.parametrize("operator", ["=", "!=", "<", ">="])
@pytest.mark.parametrize("command", ["xpath", "xquery"])
def test_what_is_no_number_has_degree_0_and_one_warning(command, operator, cli):
    document = b"<r><v>tall</v><v/><v>tri(3,2,1)</v><v>ling(old)</v><v>2.5</v></r>"
    query = f"//v[. {operator} #tri(1,2,3)#]"
    outcome = cli(command, query, "--format", "jsonl", stdin=document)
    assert [(record["text"], record["rsv"]) for record in outcome.records] == [("2.5", 0.5)]
    assert outcome.err == "warning: <stdin>: 'tall' is not a number; such values have degree 0\n"


@pytest.mark.parametrize(
    ("condition", "marked", "message"),
    [
        (". = #tri(3,2,1)#", "#tri", "the points of tri are out of order: 3 is above 2"),
        (". = #fs(left,9,8)#", "#fs", "the points of fs are out of order: 9 is above 8"),
        (". = #trap(1,2,3)#", "#trap", "expected trap(a, b, c, d), with 4 points"),
        (". = #interval(1,5,2,5)#", "#int", "write decimals with a point"),
        (". = #tri(1,x,3)#", "#tri", "must be numbers, not 'x'"),
        (". = #tri(1,2,1e999)#", "#tri", "must be numbers, not '1e999'"),
        (". = #fs(up,1,2)#", "#fs", "expected fs(left, a, b) or fs(right, a, b)"),
        (". = #triangle(1,2,3)#", "#tri", "unknown fuzzy set triangle; did you mean tri?"),
        (". = #ling('yuong')#", "#ling", "unknown label yuong; did you mean young?"),
        (". = #ling('YOUNG')#", "#ling", "unknown label YOUNG; did you mean young?"),
        (". = #ling('x')#", "#ling", "unknown label x; the labels are young"),
        ("#ling('young')# = #tri(1,2,3)#", "#ling", "fs(left,20,25) has an unbounded area"),
        ("#tri(1,2,3)# + 1", "#tri", "only on one side of a comparison"),
    ],
)
@pytest.mark.parametrize("command", ["xpath", "xquery"])
def test_a_bad_constant(command, condition, marked, message, cli, root):
    query = f"//v[{condition}]"
    outcome = cli(command, query, "--labels", root / "examples/labels.toml", stdin=b"<v>1</v>")
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.startswith(f"error: query:1:{query.index(marked) + 1}: ")
    assert message in outcome.err


def test_a_documents_shoulder_has_no_share_to_measure(cli):
    outcome = cli("xquery", "//v[. = #tri(1,2,3)#]", stdin=b"<v>fs(right, 1, 2.5)</v>")
    assert outcome.status == 2
    assert outcome.err.startswith("error: <stdin>: fs(right,1,2.5) has an unbounded area")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('old = "fs(right, 70, 60)"', ":2:1: label old: the points of fs are out of order"),
        ("old = fs(right, 60, 70)", ":2:7: invalid value; a label is written young ="),
        ("old = [60, 70]", ":2:1: label old: expected a fuzzy set in quotes"),
        ('old = "ling(young)"', ":2:1: label old: a label cannot stand for another label"),
    ],
)
def test_a_bad_file_of_labels(line, message, cli, tmp_path):
    (file := tmp_path / "labels.toml").write_text(f'young = "tri(1,2,3)"\n{line}\n')
    outcome = cli("xquery", "1", "--labels", file)
    assert outcome.status == 2
    assert outcome.err.startswith(f"error: {file}{message}")


def test_a_bad_label_in_a_mapping():
    with pytest.raises(InputError, match="label low: expected a fuzzy set"):
        Document.from_string("<v/>").xquery("v", labels={"low": "5"})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_files_as_windows_saves_them(encoding, cli, tmp_path):
    labels, query = tmp_path / "labels.toml", tmp_path / "query.xq"
    labels.write_bytes('# Âges\r\n"âgé" = "fs(right, 60, 70)"\r\n'.encode(encoding))
    query.write_bytes("for $v in v\r\nwhere $v = #ling('âgé')#\r\nreturn $v".encode(encoding))
    outcome = cli("xquery", "-f", query, "--labels", labels, stdin=b"<v>65</v>")
    assert outcome.out == '<result>\n  <v rsv="0.5">65</v>\n</result>\n'
