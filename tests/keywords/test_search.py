import io
import json
import pickle

import pytest

from fuzzylp.errors import InputError, LimitError, TimeLimitError
from xpath_frontend import Document
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.keywords import scan
from xpath_frontend.keywords.query import KeywordQuery


@pytest.fixture(scope="module")
def course(root):
    return root / "examples" / "course.xml"


def summary(hits):
    return [(hit.name, round(hit.rsv, 9), hit.details["keywords"]) for hit in hits]


def record(text):
    return Document.from_string(f"<r><t>{text}</t></r>")


def test_shared_cases(shared, check_case):
    lines = (shared / "cases" / "other-queries.jsonl").read_text().splitlines()
    cases = [case for case in map(json.loads, lines) if case["args"][0] == "search"]
    assert cases
    for case in cases:
        check_case(case)


def test_alternatives_of_a_disjunctive_dist_never_hold_together(course):
    document = Document.from_file(course)
    assert summary(document.search("associate 6000")) == [("teacher", 0.72, ["associate", "6000"])]
    assert summary(document.search("associate 8000")) == [("teacher", 0.72, ["associate"])]
    assert summary(document.search("home campus")) == [("student", 0.49725, ["home", "campus"])]


def test_a_shared_val_can_beat_each_keywords_best_node():
    document = Document.from_string(
        '<r><t><Val Poss=".8">x</Val><Val Poss=".8">y</Val><Val Poss=".7">x y</Val></t></r>'
    )
    assert summary(document.search("x y")) == [("r", 0.7, ["x", "y"])]


def test_cuts_keep_complete_answers_first(course):
    document = Document.from_file(course)

    def names(**options):
        return [hit.name for hit in document.search("william 27", **options)]

    assert names() == ["department", "teacher", "student"]
    assert names(top=1) == names(complete=True) == ["department"]
    assert names(threshold=0.72) == ["teacher", "student"]
    assert names(objects="course") == ["course"]


@pytest.mark.parametrize(
    ("text", "keywords", "context"),
    [
        ("Café Müller", "CAFE muller", "t: [Café] [Müller]"),
        ("Cafe\u0301 Straße", "café strasse", "t: [Cafe\u0301] [Straße]"),
        ("open,\n  source", '"open source"', "t: [open, source]"),
        ("open source", "“open source” source", "t: [open source]"),
        ("call 555-0100", "555-0100,", "t: call [555-0100]"),
        ("拡張可能な言語", "可能", "t: 拡張[可能]な言語"),
        ("Ревизор", "ревизор", "t: [Ревизор]"),
        ("हिन्दी भाषा", "भाषा", "t: हिन्दी [भाषा]"),
        ("<open_auction/>", "Open-Auction", "<[open_auction]>"),
        ('<x:p xmlns:x="u" lang="en gb"/>', "p lang gb", "<[p]> | @[lang]: en [gb]"),
        ("a<!-- note -->b", "b", "t: [b]"),
        ("far " * 20 + "x" + " far" * 20, "x", f"t: …{'far ' * 7}[x]{' far' * 7}…"),
    ],
)
def test_what_matches_and_how_it_is_shown(text, keywords, context):
    [hit] = record(text).search(keywords)
    assert hit.details["context"] == context


@pytest.mark.parametrize(
    ("text", "keywords"),
    [
        ("professors", "professor"),
        ("source open", '"open source"'),
        ("<b>open</b><b>source</b>", '"open source"'),
        ("<b>note</b>book", "notebook"),
        ("<!-- hidden --><?hidden hidden?>", "hidden"),
        ("<open_auction/>", "auction"),
        ('<Dist type="conjunctive"><Val Poss="1">x</Val></Dist>', "Val Dist Poss type 1"),
        ('<Val Poss="0">x</Val>', "x"),
        ("が", "か"),
    ],
)
def test_what_does_not_match(text, keywords):
    assert record(text).search(keywords) == []


@pytest.mark.parametrize(
    ("keywords", "document", "message"),
    [
        ("", "<r/>", "<keywords>: there are no keywords"),
        ('"" ?!', "<r/>", "<keywords>:1:1: there are no keywords"),
        ('x "y z', "<r/>", "<keywords>:1:3: this quotation mark is never closed"),
        ("x " * 40_000, "<r/>", "limit of 64 KB"),
        ("x", '<r>\n<Val Poss="1.5">y</Val></r>', "<stdin>:2: Poss must be a number between 0"),
        ("x", '<r>\n<Val Poss="0,5">y</Val></r>', "not '0,5'"),
        ("x", '<r>\n\n<Dist type="either"/></r>', "<stdin>:3: the type of a Dist must be"),
        ("x", "<r>", "<stdin>:1"),
    ],
    ids=range(8),
)
def test_bad_input_is_refused_with_its_place(cli, keywords, document, message):
    outcome = cli("search", keywords, stdin=document.encode())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_bad_cuts_are_refused():
    with pytest.raises(InputError, match="top must be"):
        record("x").search("x", top=0)


def test_objects_that_do_not_exist_get_a_warning(cli, course):
    outcome = cli("search", "william", course, "--object", "techer")
    assert outcome.status == 1
    assert "no element is named techer; did you mean teacher?" in outcome.err


def test_a_document_that_is_one_field_is_its_own_answer():
    assert [hit.path for hit in Document.from_string("<r>x <b>y</b></r>").search("y")] == ["/r"]


@pytest.mark.parametrize("workers", [[], ["--jobs", "2"]], ids=["serial", "parallel"])
def test_files_are_merged_with_complete_answers_first(cli, tmp_path, workers):
    (tmp_path / "1.xml").write_text("<some><t>x</t></some>")
    (tmp_path / "2.xml").write_text('<all><t>x <Val Poss="0.1">y</Val></t></all>')
    outcome = cli("search", "x y", tmp_path, "--format", "jsonl", *workers)
    assert [(each["name"], each["rsv"]) for each in outcome.records] == [("all", 0.1), ("some", 1)]
    assert (
        f'<all rsv="0.1" file="{tmp_path}/2.xml">'
        in cli("search", "x y", tmp_path, "--top", "1", *workers).out
    )


def test_two_thousand_levels():
    levels = 999
    opening = '<o n="x"><Val Poss="0.999">' * levels
    document = Document.from_string(f"{opening}<t>y</t>{'</Val></o>' * levels}")
    [hit] = document.search("x y", explain=True)
    assert hit.rsv == pytest.approx(0.999**levels)
    assert len(hit.factors) == levels


def test_a_query_visits_only_its_hits_and_their_ancestors(monkeypatch):
    records = "".join(f"<r><t>word{number}</t></r>" for number in range(5000))
    document = Document.from_file(io.BytesIO(f"<all>{records}</all>".encode()))
    visited, frame = [], scan._Frame
    monkeypatch.setattr(scan, "_Frame", lambda *fields: visited.append(fields) or frame(*fields))
    assert len(document.search("word7 word4000")) == 2
    assert len(visited) < 10


def test_many_keywords_over_a_flat_fuzzy_object():
    values = "".join(f'<Val Poss="0.{50 + n % 49}">w{n % 8}</Val>' for n in range(20_000))
    [hit] = record(values).search([f"w{n}" for n in range(8)], timeout=20)
    assert hit.rsv == pytest.approx(0.98**8)


def test_crisp_documents_take_any_number_of_keywords_and_fuzzy_ones_have_a_limit():
    words = [f"w{n}" for n in range(100)]
    assert record("".join(f"<b>{word}</b>" for word in words)).search(words, complete=True)
    with pytest.raises(LimitError, match="combinations"):
        record("".join(f'<Val Poss=".9">{word}</Val>' for word in words)).search(words)


def test_a_timeout_stops_indexing_and_the_next_query_works():
    document = record("<b>x</b>" * 20_000)
    with pytest.raises(TimeLimitError):
        document.search("x", timeout=0.001)
    assert len(document.search("x")) == 1


def test_a_query_can_go_to_another_process():
    query = pickle.loads(pickle.dumps(KeywordQuery("x", objects=["t"])))
    assert [hit.name for hit in query.run(record("x")._tree, Cut())] == ["t"]


def test_the_samples_agree_with_xpath(shared):
    xmark = Document.from_file(shared / "data" / "docs" / "xmark-auction.xml")
    wanted = xmark.root.xpath("//person[profile/education = 'College' and phone]")
    assert wanted
    assert [hit.node for hit in xmark.search("college phone", complete=True)] == wanted
    dblp = Document.from_file(shared / "data" / "docs" / "dblp-sample.xml")
    wanted = dblp.root.xpath("*[author = 'Jörg Neidig']")
    assert wanted
    assert [hit.node for hit in dblp.search('"jorg neidig"')] == wanted
