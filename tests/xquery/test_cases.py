"""The papers' printed results."""

import shutil

import pytest
from lxml import etree

LISTING_1 = (
    'for $x in document("student.xml") where $x/GPA >2.75 and '
    "$x/age = #ling('young')# priority 0.6 and $x/height > #tri(100,150,200)# priority 0.3 "
    "Threshold 0.5 return $x"
)


@pytest.mark.cases("other-queries.jsonl")
def test_case(case, check_case):
    check_case(case)


def test_listing_1_runs_as_printed(cli, root, tmp_path, monkeypatch):
    shutil.copy(root / "examples/students.xml", tmp_path / "student.xml")
    monkeypatch.chdir(tmp_path)
    outcome = cli("xquery", LISTING_1, "--labels", root / "examples/labels.toml")
    assert (outcome.status, outcome.err) == (0, "")
    students = etree.fromstring(outcome.out)
    assert [(each.tag, each.findtext("name"), each.get("rsv")) for each in students] == [
        ("student", "Alex", "1.0"),
        ("student", "Peter", "0.73"),
    ]


@pytest.mark.parametrize(
    ("condition", "degrees"),
    [
        ("age = #ling('young')#", {"Peter": 0.8, "Alex": 1}),
        ("height > #tri(100,150,200)#", {"John": 0.5, "Peter": 0.5, "Alex": 1}),
    ],
)
def test_table_1_in_xpath_conditions(condition, degrees, cli, root):
    query, labels = f"//student[GPA > 2.75][{condition}]/name", root / "examples/labels.toml"
    file = root / "examples/students.xml"
    outcome = cli("xpath", query, file, "--labels", labels, "--format", "jsonl")
    assert {record["text"]: record["rsv"] for record in outcome.records} == degrees
