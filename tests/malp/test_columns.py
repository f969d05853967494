"""Picking and typing columns, data frames, raw output, and joins that miss."""

from datetime import date

import pandas
import polars
import pytest

from fuzzylp import Program
from fuzzylp.errors import InputError


def rows(program):
    [(name, arity)] = program.predicates
    goal = f"{name}({', '.join(f'X{index}' for index in range(arity))})"
    return [repr((*each.bindings.values(), each.degree)) for each in program.query(goal)]


@pytest.fixture
def read(tmp_path):
    def read(text, columns):
        (path := tmp_path / "t.csv").write_text(text)
        return Program(facts={"t": path}, columns={"t": columns})

    return read


@pytest.mark.parametrize(
    ("text", "columns", "wanted"),
    [
        ("a,b,c\n1.10,x,007\n", "c:integer, A:text,a", [(7, "1.10", 1.1, 1.0)]),
        ("a,b\n2.0,50%\n2.5,1\n", "a:number,b:degree", [(2, 0.5), (2.5, 1.0)]),
        ("a,b\nx,$5\n", "b:number,b:text", [(5, "$5", 1.0)]),
        ("a,degree\nx,0.5\n", "degree,a", [("x", 0.5)]),
        ("a,degree\nx,PhD\n", "degree:text", [("PhD", 1.0)]),
        ("a,degree\nx,PhD\n", "a", [("x", 1.0)]),
        ('a,b\n"1,234",5\n', "a:text,b", [("1,234", 5, 1.0)]),
        ('"a,b",c:d\nx,y\n', '"a,b:text",c:d', [("x", "y", 1.0)]),
        (
            "Source,WDI\nUpdated,today\n\nland,2019,2020\nPeru,1,2\n",
            "2020,land",
            [(2, "Peru", 1.0)],
        ),
        ("1.0,x\n2.0,y\n", "id:integer,name", [(1, "x", 1.0), (2, "y", 1.0)]),
    ],
)
def test_columns(read, text, columns, wanted):
    assert rows(read(text, columns)) == list(map(repr, wanted))


def test_weights_that_are_not_picked_get_a_warning(read):
    [warning] = read("a,degree\nx,0.5\n", "a").warnings
    assert "degree" in warning.message


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("a,b\n1,2.5\n2.5,1\n", "b,a:integer", "t.csv:3: row 3: '2.5' is no integer, in column a"),
        ("a,b\n1,2\n", "c", "no columns are named 'c': the header has a, b"),
        ("a,b\n1,2\n", "a:int", "the types are text, number, integer, degree"),
        ("a,b\n1,2\n", "", "no columns are named ''"),
        ("a,a\n1,2\n", "a", "2 columns are named 'a'"),
        ("a,b\n1,1\n", "a:degree,b:degree", "two columns"),
        ("land,2019\nPeru,1\n", "lnad,2019", "no columns are named 'lnad'"),
    ],
)
def test_bad_columns(read, text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, columns)


def test_columns_need_a_file():
    with pytest.raises(InputError, match="columns for t, but no facts"):
        Program("t(1).", columns={"t": "a"})
    with pytest.raises(InputError, match="from files only"):
        Program(facts={"t": [{"a": 1}]}, columns={"t": "a"})


@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame, polars.LazyFrame])
def test_a_data_frame(frame):
    data = {
        "name": ["007", None],
        "degree": [0.5, 1.0],
        "count": [1, 2],
        "size": [float("nan"), 2.0],
        "day": [date(2020, 1, 2), None],
    }
    wanted = [("007", 1, "", "2020-01-02", 0.5), ("", 2, 2.0, "", 1.0)]
    program = Program(facts={"t": frame(data)})
    program.add_facts("t", frame(dict(reversed(data.items()))))
    assert rows(program) == list(map(repr, wanted * 2))
    with pytest.raises(InputError, match="row 2 of t: an empty cell is not a degree"):
        Program(facts={"t": frame({"a": [1, 2], "degree": [0.5, None]})})


def test_a_frames_column_names():
    weighted = pandas.DataFrame([[1, 0.5]], columns=["a", "Degree"])
    assert rows(Program(facts={"t": weighted})) == [repr((1, 0.5))]
    with pytest.raises(InputError, match="have one name"):
        Program(facts={"t": pandas.DataFrame([[1, 2]], columns=["a", "a"])})


def test_a_named_index_is_a_column():
    sums = pandas.DataFrame({"shop": ["a", "a"], "n": [1, 2]}).groupby("shop").sum()
    assert rows(Program(facts={"t": sums})) == [repr(("a", 3, 1.0))]


def test_raw_values(cli):
    goal = r"""A = 'O\'Neil \\' & B = "x\x01\" & C = ['New York', ''] & D = '=1+1'"""
    [record] = cli("run", "-g", goal, "--raw", "--format", "jsonl").records
    assert list(record["bindings"].values()) == ["O'Neil \\", "x\x01", "[New York,]", "=1+1"]
    assert cli("run", "-g", "X = '=1+1'", "--raw", "--format", "csv").out.endswith(",'=1+1\r\n")
    assert "\x1b" not in cli("run", "-g", r"X = '\e[2J'", "--raw").out


@pytest.mark.parametrize(
    ("goal", "is_hinted"),
    [
        ("a(X) & b(X, _)", True),
        ("both(_)", True),
        ("a(X) & b(Y, _) & X = Y", True),
        ("aggregate_all(count, a(X) & b(X, _), _)", True),
        ("a(X) & b(Y, _) & X =:= Y", False),
        ("a(X) & b(_, X)", False),
    ],
)
def test_a_join_of_1_and_1_point_0(goal, is_hinted):
    rules = "first(X) <- b(X, _). both(X) <- a(X) & first(X)." if "both" in goal else ""
    answers = Program(rules, facts={"a": [(1,)], "b": [(1.0, 1.5)]}).query(goal)
    assert ["does not match the 1.0" in each.message for each in answers.warnings] == [
        True
    ] * is_hinted


def test_the_hints_remedy_works(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("id\n1\n")
    (tmp_path / "b.csv").write_text("id\n1.0\n")
    command = ["run", "--facts", "a=a.csv", "--facts", "b=b.csv", "-g", "a(X) & b(X)"]
    assert "--columns b=" in cli(*command).err
    mended = cli(*command, "--columns", "b=id:number")
    assert (mended.out.split(), mended.err) == (["1.0", "X", "=", "1"], "")
