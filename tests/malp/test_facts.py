from random import Random

import pytest

from fuzzylp import FuzzyLPError, Program
from fuzzylp.data import tables

PRICES = [("Café, bar", 1234.5, 0.9), ("007", 12, 1.0)]


def rows(program, goal):
    return [(*answer.bindings.values(), answer.degree) for answer in program.query(goal)]


@pytest.fixture
def table(tmp_path):
    def load(text, encoding="utf-8", rules=""):
        (path := tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return Program(rules, facts={"t": path})

    return load


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('name,price,degree\n"Café, bar",1234.5,0.9\n007,12,1\n', "utf-8-sig"),
        ("name;price;Degree\r\nCafé, bar;1.234,5;0,9\r\n\r\n007;12;1\r\n;;", "windows-1252"),
        ("name\tprice\tdegree\nCafé, bar\t1,234.5\t90%\n007\t12\t100 %\n", "utf-16"),
        ('degree, name, price,\r.9, "Café, bar", "1\u00a0234.5",\r1, 007 , 12,\r', "utf-8"),
        ('sep=;\n"name";"price";"degree"\n"Café, bar";"1234,5";"0,9"\n"007";"12";"1"\n', "utf-8"),
    ],
    ids=["bom", "semicolons", "tabs", "spaces", "declared"],
)
def test_a_table_as_people_save_it(table, text, encoding):
    program = table(text, encoding)
    assert (rows(program, "t(Name, Price)"), program.warnings) == (PRICES, [])


def test_a_cell_is_never_read_as_a_rule(table):
    cells = ["X", "a). :- halt. b(", "it's", "[]", "\\", "f(x)"]
    program = table("name\n" + "\n".join(cells))
    assert rows(program, "t(X)") == [(cell, 1.0) for cell in cells]
    assert "t('a). :- halt. b(', 1.0)." in program.to_prolog()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,degree\nx,0.5\n\ny,1.5\nz,\n", r"(?s)t.csv:4: row 4: 1.5 is not.*row 5: an empty cell"),
        ("a,degree\nx,0.5\ny\nz,1\n", "row 3 has 1 cells, but the header has 2"),
        ('a,degree\nx,1\n"1,234",1\n', "row 3: 1,234 is unclear"),
        ('a,degree\nx,1\n"y,1\nz,1\n', "t.csv:3: a quote in this row is never closed"),
        ("a,weight\nx,0.5\n", "t takes 1; a column of weights must be named degree"),
        ("", "no header and no rows"),
    ],
)
def test_a_bad_table(table, text, message):
    with pytest.raises(FuzzyLPError, match=message):
        table(text, rules="p <- t(_).")


@pytest.mark.parametrize(
    ("text", "message", "count"),
    [
        ("a,1\nb,2\n", "read as a fact", 2),
        ("Prices, 2024\n\na\tb\tdegree\nx\ty\t1\n", "skipped as a title", 1),
        ("Towns\nname,land\nrome,it\noslo,no\n", "row 2 is read as the header", 2),
        ("a,b\nx,1\n,\ny,2\n", "all its cells are empty", 2),
        ('a,b\n"1,2",0.5\n"3,4",1.5\n', "1,2 is text", 2),
        ("a,n\nx,0.1\ny,0.2\nTotal:,0.3\n", "adds up the others", 3),
        ("a,b\nb,c\n", "read as the header", 1),
        ("a,n\nx,1\ny,$2\nz,3\n", "'$2' is text, in a column of numbers", 3),
    ],
)
def test_a_doubtful_table_gets_a_warning(table, text, message, count):
    program = table(text)
    (warning,) = program.warnings
    assert message in warning.message
    assert len(rows(program, "t(_, _)")) == count


@pytest.mark.parametrize("last", ["Total,4", "Total Oil,3"])
def test_a_last_row_is_a_total_only_by_name_and_by_sum(table, last):
    assert table(f"firm,n\nx,1\ny,2\n{last}\n").warnings == []


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (",city\nann,rome\nbob,oslo\n", [("ann", "rome"), ("bob", "oslo")]),
        (",0\nann,rome\n", [("ann", "rome")]),
        ('"","city"\n"1","rome"\n"2",""\n', [(1, "rome"), (2, "")]),
        ("what,unit\nangle,degree\nsize,metre\n", [("angle", "degree"), ("size", "metre")]),
        ('a,b\n本町１丁目,x\u00a0−y\n" x ", y \n', [("本町１丁目", "x\u00a0−y"), (" x ", "y")]),
        ("a,b\n2.55e3,1e+05\n1.5e-300,−４\n", [(2550.0, 1e5), (1.5e-300, -4)]),
        ("a,b\n1e999,50%\n", [("1e999", "50%")]),
        (f"a,b\n{'x' * 200_000},y\n", [("x" * 200_000, "y")]),
    ],
    ids=["pandas", "series", "R", "the-word-degree", "text", "exponents", "no-numbers", "long"],
)
def test_every_row_is_read_as_it_is_written(table, text, wanted):
    program = table(text)
    assert (rows(program, "t(X, Y)"), program.warnings) == ([(*row, 1.0) for row in wanted], [])


def test_later_columns_are_matched_by_name(table, tmp_path):
    program = table("from,to\na,b\n")
    (other := tmp_path / "other.csv").write_text("degree,To,from\n0.5,d,c\n")
    program.add_facts("t", other)
    program.add_facts("t", [{"to": "f", "from": "e"}])
    assert program.warnings == []
    program.add_facts("t", [{"start": "g", "end": "h"}])
    assert "matched by position" in program.warnings[0].message
    with pytest.raises(FuzzyLPError, match="give them the same names"):
        program.add_facts("t", [{"to": "j", "start": "i"}])
    assert rows(program, "t(X, Y)") == [
        ("a", "b", 1),
        ("c", "d", 0.5),
        ("e", "f", 1),
        ("g", "h", 1),
    ]


def test_rows_from_python():
    program = Program(
        "q(X) <- p(X, _).",
        facts={"p": iter([("a", 1), ["b", 2.5, 0.5], {"x": True, "y": [1], "degree": 0.25}])},
    )
    assert rows(program, "p(X, Y)") == [("a", 1, 1.0), ("b", 2.5, 0.5), ("true", [1], 0.25)]


def test_facts_are_added_between_queries():
    program = Program(
        ":- dynamic road/2. way(X, Y) <- road(X, Y) ; way(X, Z) &prod road(Z, Y).\n"
        "road(X, home) <- X == c & 0.5."
    )
    assert list(program.query("way(a, Y)", best=True)) == []
    program.add_facts("road", [("a", "b", 0.9), ("b", "c", 0.5)])
    assert [str(each) for each in program.query("way(a, Y)", best=True)] == [
        "0.9  Y = b",
        "0.45  Y = c",
        "0.225  Y = home",
    ]


def test_added_facts_unify_weakly():
    program = Program("likes(z).", similarity="likes/1 ~ enjoys/1 = 0.7. tea ~ coffee = 0.5.")
    program.add_facts("enjoys", ["tea"])
    assert rows(program, "likes(tea) ; likes(coffee) ; enjoys(coffee)") == [(0.7,), (0.5,), (0.5,)]


def test_bad_rows_are_named_and_nothing_is_added():
    program = Program("p(a). q(X) <- p(X).")
    with pytest.raises(FuzzyLPError) as raised:
        program.add_facts("p", [("b",), ("c", 2), (None,), (1, 2, 3)])
    assert [problem.message[:5] for problem in raised.value.problems] == ["row 2", "row 3", "row 4"]
    assert rows(program, "p(X)") == [("a", 1.0)]
    with pytest.raises(FuzzyLPError, match=":- dynamic q/1"):
        program.add_facts("q", ["b"])


def test_many_facts_among_rules_keep_their_order():
    facts = [f"n({number}) with 0.5. " for number in range(200)]
    text = "".join([*facts[:100], "n(X) <- X = middle. ", *facts[100:]])
    wanted = [(number, 0.5) for number in range(200)]
    assert rows(Program(text), "n(X)") == [*wanted[:100], ("middle", 1.0), *wanted[100:]]


def test_a_header_alone_gets_a_warning(table):
    [warning] = table("name,degree\n").warnings
    assert "has a header, but no rows" in warning.message


@pytest.mark.parametrize("seed", range(200))
def test_splitting_plain_lines_reads_what_the_csv_module_reads(tmp_path, monkeypatch, seed):
    random = Random(seed)
    cells = ["a", "b c", "7", "1.5", "x", "007", "é"] * 12 + [
        "",
        " ",
        " a",
        "a ",
        '"q,"',
        "\t",
        "\f",
    ]
    delimiter, width = random.choice(",;\t|"), random.randint(1, 3)
    lines = [
        delimiter.join(random.choices(cells, k=random.choice([width] * 20 + [0, 1, 4])))
        for _ in range(random.randint(1, 6))
    ]
    top = random.choice(["", "", "Title\n", "\n", f"sep={delimiter}\n"])
    (path := tmp_path / "t.csv").write_text(top + "\n".join(lines) + "\n" * random.randint(0, 2))

    def outcome():
        try:
            read = tables.read_table(path, warnings := [])
        except FuzzyLPError as error:
            return str(error)
        return read.names, read.columns, list(read.lines), list(map(str, warnings))

    fast = outcome()
    monkeypatch.setattr(tables, "_plain_body", lambda *_: None)
    assert fast == outcome()
