"""`about`, `low`, `high` and `degree`, against plain references, however the query is run."""

import random
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from itertools import combinations_with_replacement

import pytest
from lxml import etree
from Stemmer import Stemmer

from fuzzylp import Program
from fuzzylp.errors import InputError
from xpath_frontend import Collection, Document
from xpath_frontend.loading import ahead, sources

WORDS = "red kettle kettles teapot steel boiling boils glass handle"
START = datetime(2024, 1, 1, tzinfo=UTC)


def ranked(xml, query, **options):
    hits = Document.from_string(xml).xpath(query, **options)
    return [(hit.text, pytest.approx(hit.rsv)) for hit in hits]


def texts_about(words, *texts, language=""):
    xml = f"<r xml:lang='{language}'>{''.join(f'<t>{text}</t>' for text in texts)}</r>"
    return [text for text, _ in ranked(xml, "//t[about(., $w)]", variables={"w": words})]


def catalogue(rng, first, count):
    """Items as plain values, and as XML that writes them in many ways."""
    items, written = [], []
    for number in range(first, first + count):
        name = " ".join(rng.choices(WORDS.split(), k=rng.randint(1, 6)))
        price, day = rng.randint(100, 300_000) / 100, rng.randint(0, 400)
        items.append({"n": str(number), "name": name, "price": price, "day": day})
        german = f"{price:,.2f} $".translate(str.maketrans(",.", ".,"))
        shown = rng.choice([f"{price}", f"${price:,.2f}", german, f"{price:.6E}"])
        moment = START + timedelta(day)
        date = rng.choice([moment.date(), moment.isoformat(), format_datetime(moment)])
        written.append(
            f"<item n='{number}'><name>{name}</name><price>{shown}</price><on>{date}</on></item>"
        )
    return items, f"<shop><shelf>{''.join(written)}</shelf></shop>"


def about(text, words):
    stems, sought = (Stemmer("english").stemWords(each.split()) for each in (text, words))
    if not (found := set(sought) & set(stems)):
        return 0
    spans = combinations_with_replacement(range(len(stems) + 1), 2)
    window = min(end - start for start, end in spans if found <= set(stems[start:end]))
    focus = (len(found) / window * len(found) / len(stems)) ** 0.5
    return (len(found) - (1 - focus) / 2) / len(sought)


def high(item, items, field):
    least, greatest = (end(each[field] for each in items) for end in (min, max))
    return (item[field] - least) / (greatest - least)


CONDITIONS = {
    "about(name, 'red kettle boil')": lambda item, _: about(item["name"], "red kettle boil"),
    "low(price)": lambda item, items: 1 - high(item, items, "price"),
    "high(on)": lambda item, items: high(item, items, "day"),
    "degree(amount(price) div 2000)": lambda item, _: min(item["price"] / 2000, 1),
    "close(on, '2024-03-01', 90)": lambda item, _: max(1 - abs(item["day"] - 60) / 90, 0),
    "on > '2024-03-01' and high(amount(price) * 2)": (
        lambda item, items: (item["day"] > 60) * high(item, items, "price")
    ),
    "(about(., 'glass') avg low(price)) avg high(on)": lambda item, items: (
        (about(item["name"] + " x" * item["words"], "glass") + 1 - high(item, items, "price")) / 4
        + high(item, items, "day") / 2
    ),
}
WAYS = {
    "plain": [],
    "top": ["--top", "5"],
    "filter": ["--threshold", "0.4"],
    "explain": ["--explain"],
    "streamed": [],
    "streamed top": ["--top", "5"],
}


@pytest.fixture
def small_batches(monkeypatch):
    def shrink():
        monkeypatch.setattr(sources, "CHUNK_SIZE", 500)
        monkeypatch.setattr(ahead, "WHOLE_FILE_BYTES", 0)

    return shrink


def shop(folder, files):
    rng, items = random.Random(files), []
    for number in range(files):
        more, xml = catalogue(rng, len(items), 30)
        for item, element in zip(more, etree.fromstring(xml).iter("item"), strict=True):
            others = f"{element.findtext('price')} {element.findtext('on')}"
            item["words"] = len("".join(c if c.isalnum() else " " for c in others).split())
        (folder / f"{number}.xml").write_text(xml)
        items += more
    return items


def expected(condition, items, least=1e-12):
    degrees = [(item["n"], CONDITIONS[condition](item, items)) for item in items]
    best_first = sorted(degrees, key=lambda each: -round(each[1], 10))
    return [(n, pytest.approx(degree)) for n, degree in best_first if degree >= least]


@pytest.mark.parametrize("files", [1, 3])
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_function_equals_its_reference(condition, way, files, cli, tmp_path, small_batches):
    wanted = expected(condition, shop(tmp_path, files), 0.4 if way == "filter" else 1e-12)
    if "streamed" in way:
        small_batches()
    outcome = cli("xpath", f"//item[{condition}]/@n", tmp_path, "--format", "jsonl", *WAYS[way])
    found = [(record["text"], record["rsv"]) for record in outcome.records]
    assert found == (wanted[:5] if "top" in way else wanted)
    assert outcome.err == ""


def test_workers_grade_by_all_the_files(cli, tmp_path):
    condition = list(CONDITIONS)[-1]
    wanted = expected(condition, shop(tmp_path, 3), 0.3)
    query = f"[FILTER=0.3]//item[{condition}]/@n"
    outcome = cli("xpath", query, tmp_path, "--format", "jsonl", "--jobs", "2")
    assert [(record["text"], record["rsv"]) for record in outcome.records] == wanted


@pytest.mark.parametrize("others", [0, 1])
def test_a_pipe_is_graded_like_a_file(others, cli, tmp_path, small_batches):
    wanted = expected("low(price)", shop(tmp_path, 1 + others))
    small_batches()
    files = ["-", *[tmp_path / "1.xml"] * others]
    piped = (tmp_path / "0.xml").read_bytes()
    outcome = cli("xpath", "//item[low(price)]/@n", *files, "--format", "jsonl", stdin=piped)
    assert [(record["text"], record["rsv"]) for record in outcome.records] == wanted


SHELVES = "<r><s k='a'><p>10</p><p>20</p></s><s k='b'><p>30</p><p>50</p></s></r>"


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("//s[@k = 'b']/p[low(.)]", [("30", 0.5)]),
        ("//p[. > 10][low(.)]", [("20", 0.75), ("30", 0.5)]),
        ("(//s[@k = 'b']/p)[low(.)]", [("30", 1)]),
        ("//s[p[high(.)]]/@k", [("b", 1), ("a", 0.25)]),
        ("//s[high(p)]/@k", [("b", 1), ("a", 0.25)]),
        ("//s[low(count(p))]/@k", [("a", 1), ("b", 1)]),
        ("[DOWN=0.5]//s[1]/p[high(.)]", [("20", 0.125)]),
    ],
)
def test_the_extent_is_that_of_the_step_before_any_condition(query, wanted):
    assert ranked(SHELVES, query) == wanted


def test_an_extent_may_wait_for_another(tmp_path):
    for name, values in {"a": (1, 2), "b": (3, 5)}.items():
        (tmp_path / f"{name}.xml").write_text("<r><p>{}</p><p>{}</p></r>".format(*values))
    hits = Collection(tmp_path).xpath("(//p[low(.)])[high(.)]")
    assert [(hit.text, hit.rsv) for hit in hits] == [("3", 0.5), ("2", 0.375)]


def test_an_extent_starts_at_the_context():
    document = Document.from_string(SHELVES)
    hits = document.xpath("p[high(.)]", context=document.root[0])
    assert [(hit.text, hit.rsv) for hit in hits] == [("20", 1.0)]


def test_years_count_as_dates_among_dates():
    xml = "<r><d>2021</d><d>2022-01-01</d><d>2023-01</d></r>"
    assert ranked(xml, "//d[high(.)]") == [("2023-01", 1), ("2022-01-01", 0.5)]


def test_mixed_units_get_a_warning():
    [warning] = Document.from_string("<r><d>5 km</d><d>9 m</d></r>").xpath("//d[low(.)]").warnings
    assert "km and m" in warning


def test_degree_holds_a_number_to_the_unit_interval():
    xml = "<r><v>-1</v><v>0.25</v><v>7</v><v>none</v></r>"
    assert ranked(xml, "//v[degree(.)]") == [("7", 1), ("0.25", 0.25)]


def test_more_words_closer_together_in_a_shorter_text_score_higher():
    texts = ["red kettle", "red kettle on sale", "red and old kettle", "kettle", "redd", "blue"]
    assert texts_about("red kettle", *reversed(texts)) == texts[:4]


def test_small_words_count_for_little():
    assert texts_about("history of the bridge", "of the", "old bridge") == ["old bridge", "of the"]


def test_a_typo_costs_and_another_word_is_no_typo():
    assert texts_about("bridge", "brigde", "fridge", "Bridges") == ["Bridges", "brigde"]
    assert texts_about("12345", "12346") == []


@pytest.mark.parametrize(
    ("language", "words", "text"),
    [
        ("de-AT", "haus", "Häuser"),
        ("fr", "aimer", "aimées"),
        ("ru", "большой", "большая"),
        ("", "cafe", "CAFÉS"),
        ("ja", "東京", "東京都の天気"),
    ],
)
def test_stems_follow_the_language(language, words, text):
    assert texts_about(words, text, "other", language=language) == [text]


def test_the_words_of_two_fields_stay_apart():
    assert ranked("<r><a>red</a><b>kettle</b></r>", "/r[about(., 'red kettle')]/a") == [("red", 1)]


@pytest.mark.parametrize("name", ["about", "low", "degree", "matches", "max", "amount"])
def test_a_rule_wins_over_a_function_of_the_dialect(name):
    rules = Program(f"{name}(10) <- 0.5.")
    assert ranked(SHELVES, f"//p[{name}(.)]", rules=rules) == [("10", 0.5)]


@pytest.mark.parametrize(
    ("query", "problem"),
    [
        ("//p[about(., '?')]", "needs a word"),
        ("//p[low(position())]", "cannot take a position"),
        ("//p[close(., 'tea', 5)]", "a number or a date"),
    ],
)
def test_a_senseless_argument_is_refused(query, problem):
    with pytest.raises(InputError, match=problem):
        ranked(SHELVES, query)
