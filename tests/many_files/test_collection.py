"""Many files through an executor give the ranking of one file after another."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from fuzzylp.errors import FuzzyLPError, InputError, TimeLimitError
from tests.cli.processes import ENDLESS_QUERY, flat_document
from xpath_frontend import Document
from xpath_frontend.collection import Collection

QUESTIONS = [
    ("xpath", "[DEEP=0.8; DOWN=0.9]//note"),
    ("xpath", "//book[@year > 2 avg note]/title"),
    ("xpath", "//book/@year"),
    ("search", "fuzzy logic tree"),
    ("match", "<book><title/><note/></book>"),
]


@pytest.fixture(scope="module")
def executors():
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, spawn) as processes:
        yield [None, threads, processes]


@settings(max_examples=25, phases=[Phase.explicit, Phase.generate])
# Enough files for them to travel together.
@example(question=QUESTIONS[3], numbers=range(150), top=40, threshold=None)
@given(
    question=st.sampled_from(QUESTIONS),
    numbers=st.lists(st.integers(0, 149), max_size=10),
    top=st.none() | st.integers(1, 30),
    threshold=st.none() | st.sampled_from([0.5, 0.72, 1]),
)
def test_the_merged_ranking_is_that_of_all_answers_sorted(
    library, executors, question, numbers, top, threshold
):
    method, text = question
    files = [library / f"{number:03}.xml" for number in numbers]
    hits = [hit for file in files for hit in getattr(Document.from_file(file), method)(text)]
    hits = [hit for hit in hits if round(hit.rsv, 9) >= (threshold or 0)]
    hits.sort(key=lambda hit: (-len(hit.record().get("keywords", "")), -round(hit.rsv, 9)))
    wanted = [(hit.record(), hit.xml()) for hit in hits[:top]]
    for executor in executors:
        ask = getattr(Collection(files, executor=executor), method)
        found = ask(text, top=top, threshold=threshold)
        assert [(hit.record(), hit.xml()) for hit in found] == wanted


def test_a_streamed_file_among_small_ones(library, executors, tmp_path):
    big = tmp_path / "big.xml"
    big.write_text("<shelf>" + f"<book><t>{'x' * 500}</t></book>" * 5000 + "<note>z</note></shelf>")
    for executor in executors:
        best = Collection([library / "001.xml", big], executor=executor).xpath(
            "[DEEP=0.5]//note", top=1
        )[0]
        assert (best.file, best.path, best.text) == (str(big), "/shelf/note", "z")
        assert best.xml() == '<note rsv="0.5">z</note>'


def test_a_bad_file_is_raised_or_handed_over(library, executors, tmp_path):
    (bad := tmp_path / "bad.xml").write_text("<shelf>")
    files = [bad, *library.glob("00*"), tmp_path / "absent.xml"]
    for executor in executors:
        with pytest.raises(InputError, match=r"bad\.xml:1"):
            Collection(files, executor=executor).xpath("//shelf")
        errors = []
        found = Collection(files, executor=executor, on_error=errors.append).xpath("//shelf")
        assert len(found) == 10
        assert [error.place.file for error in errors] == [str(bad), str(files[-1])]


def test_an_error_that_depends_on_the_file_names_it(library):
    with pytest.raises(FuzzyLPError, match=r"000\.xml: query:1:3: unknown namespace prefix"):
        Collection(library).xpath("//p:book")


def test_a_mistake_in_the_query_is_not_blamed_on_files(library):
    with pytest.raises(InputError, match="syntax error"):
        Collection(library, on_error=pytest.fail).xpath("//book[")


def test_debugging_counts_over_all_files(library, executors):
    for executor in executors:
        books = Collection(library.glob("00*"), executor=executor)
        [best] = books.xpath("[DEBUG=0.5]//bok", top=1, threshold="0.1")
        assert (best.query, best.count) == ("//book", len(books.xpath("//book")))


def test_a_timeout_stops_the_workers_too(library, executors, tmp_path):
    (flat := tmp_path / "flat.xml").write_text(flat_document(3000))
    for executor in executors:
        with pytest.raises(TimeLimitError):
            Collection([flat] * 10, executor=executor).xpath(ENDLESS_QUERY, timeout=0.3)
        assert len(Collection([flat] * 2, executor=executor).xpath("/*", top=2, timeout=30)) == 2
