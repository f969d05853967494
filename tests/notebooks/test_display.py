import sys

import pytest
from lxml import html

from fuzzylp import FuzzyLPError, Program
from fuzzylp.tracing import trace
from xpath_frontend import Document

MARKUP = "<img src=x onerror=alert(1)>"
COUNTING = "n(0). n(X) <- n(Y), X is Y + 1."


def rendered(result):
    return html.fromstring(result._repr_html_())


def cells(result):
    rows = rendered(result).iter("tr")
    return [[cell.text_content() for cell in row] for row in rows]


def notes(result):
    return [note.text_content() for note in rendered(result).iter("p")]


@pytest.fixture(scope="module")
def hotels(root):
    return Document.from_file(root / "examples" / "hotels.xml")


def test_answers_show_as_a_table_with_bars():
    answers = Program("p(a, [1]) with 0.25. p('B', f(_)).").query("p(X, Y)")
    assert cells(answers) == [["degree", "X", "Y"], ["0.25", "a", "[1]"], ["1.0", "'B'", "f(_)"]]
    assert rendered(answers).xpath("//@style") == ["width:25.0%", "width:100.0%"]


def test_a_cost_has_no_bar():
    answers = Program("p with 0.5.", "cost").query("p")
    assert cells(answers)[1] == ["0.5"]
    assert not rendered(answers).xpath("//@style")


def test_showing_endless_answers_ends_and_uses_none_up():
    answers = Program(COUNTING).query("n(X)")
    assert len(cells(answers)) == 51
    assert notes(answers) == ["The first 50 answers; there are more."]
    assert [next(answers).bindings["X"] for _ in range(60)] == list(range(60))


def test_showing_keeps_to_the_limit():
    answers = Program(COUNTING).query("n(X)", limit=3)
    assert len(cells(answers)) == 4
    assert len(list(answers)) == 3


def test_an_error_is_shown_and_still_raised_in_its_turn():
    answers = Program("p(1). p(X) <- X is foo + 1.").query("p(X)")
    assert cells(answers)[1:] == [["1.0", "1"]]
    assert notes(answers)[0].startswith("Stopped by an error")
    assert next(answers).bindings == {"X": 1}
    with pytest.raises(FuzzyLPError):
        next(answers)


def test_no_answers_say_so(hotels):
    assert notes(Program("p(a).").query("p(b)")) == notes(hotels.xpath("//inn")) == ["No answers."]


def test_answers_as_a_data_frame():
    program = Program("p(a, 1, f(x)) with 0.5. p(b, 2, [y]).")
    frame = program.query("p(A, N, T)").to_pandas()
    assert frame.to_dict("list") == {
        "degree": [0.5, 1.0],
        "A": ["a", "b"],
        "N": [1, 2],
        "T": ["f(x)", "[y]"],
    }
    assert list(program.query("p(c, N, _)").to_pandas().columns) == ["degree", "N"]


def test_hits_show_as_a_table(hotels):
    hits = hotels.xpath("[DOWN=0.5]/hotels/hotel/@name")
    assert cells(hits[:2]) == [
        ["rsv", "text", "path", "line"],
        ["1.0", "Melia", "/hotels/hotel[1]/@name", "2"],
        ["0.5", "NH", "/hotels/hotel[2]/@name", "13"],
    ]
    assert cells(hits[1])[1:] == cells(hits)[2:3]
    assert cells(hotels.xpath("count(//hotel)")) == [["value"], ["5"]]


def test_explained_hits_show_their_factors(hotels):
    hits = hotels.xpath("//hotel[services/pool avg price < 60]", top=1, explain=True)
    items = [item.text_content() for item in rendered(hits).iter("li")]
    assert "0.0 price < 60" in items


def test_many_hits_are_counted_not_shown():
    hits = Document.from_string(f"<a>{'<b/>' * 1200}</a>").xpath("//b")
    assert len(cells(hits)) == 51
    assert notes(hits) == ["The best 50 of 1,200 answers."]
    assert len(hits.to_pandas()) == 1200


def test_hits_as_a_data_frame(hotels):
    frame = hotels.xpath("[DOWN=0.5]/hotels/hotel/price", top=2).to_pandas()
    assert frame[["rsv", "text", "line"]].values.tolist() == [[1.0, "100", 11], [0.5, "150", 21]]
    assert list(hotels.xpath("//inn").to_pandas().columns) == list(frame.columns)


def test_a_trace_shows_as_branches_that_fold():
    tree = rendered(trace(Program("p <- q. p with 0.2. q with 0.7."), "p"))
    assert len(tree.xpath("//details[@open]/summary")) == 2
    assert len(tree.find_class("answer")) == 2


def test_markup_stays_text():
    program = Program(f"p('{MARKUP}').")
    document = Document.from_string(f"<a><![CDATA[{MARKUP}]]></a>")
    hits = document.xpath(f"/a[. = '{MARKUP}']", explain=True)
    for result in (program.query("p(X)"), trace(program, "p(X)"), hits):
        assert MARKUP in rendered(result).text_content()
        assert not rendered(result).xpath("//img")


def test_missing_pandas_is_named(hotels, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(FuzzyLPError, match="pip install pandas"):
        hotels.xpath("//hotel").to_pandas()
