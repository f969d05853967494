import math
import random
from collections import Counter

import pytest

from benchmarks.needs import NEEDS
from benchmarks.relevance import scores
from xpath_frontend import Collection, Document


def shelf(*titles):
    return f"<all>{''.join(f'<b><t>{title}</t></b>' for title in titles)}</all>"


def ranked(text, keywords, **options):
    return Document.from_string(text).search(keywords, relevance=True, **options)


def texts(hits):
    return [hit.text for hit in hits]


def by_formula(records, keywords):
    """The manual's formula, for records that map each field to its words."""
    mean = {f: sum(len(r[f]) for r in records) / len(records) for f in records[0]}
    holders = Counter(word for r in records for word in set().union(*r.values()))
    rarity = {word: math.log((len(records) + 1) / (holders[word] + 0.5)) for word in keywords}

    def closeness(record, first, then):
        gaps = [
            abs(j - i - 1)
            for words in record.values()
            for i, a in enumerate(words)
            for j, b in enumerate(words)
            if (a, b) == (first, then)
        ]
        return 1 / (1 + min(gaps)) if gaps else 0

    for record in records:
        total = 0
        for n, word in enumerate(keywords):
            tf = sum(w.count(word) / (0.6 + 0.4 * len(w) / mean[f]) for f, w in record.items())
            pairs = [keywords[k : k + 2] for k in (n - 1, n) if 0 <= k < len(keywords) - 1]
            near = max((closeness(record, *pair) for pair in pairs), default=1)
            total += rarity[word] * tf / (tf + 0.9) * (0.75 + 0.25 * near)
        yield total / sum(rarity.values())


@pytest.mark.parametrize("seed", range(30))
def test_degrees_are_those_of_the_formula(seed):
    chance = random.Random(seed)
    records = [
        {field: chance.choices("uvwxyz", k=chance.randint(1, 8)) for field in "fg"}
        for _ in range(chance.randint(2, 9))
    ]
    keywords = chance.sample("qwxyz", chance.randint(1, 4))
    text = "".join(f"<b><f>{' '.join(r['f'])}</f><g>{' '.join(r['g'])}</g></b>" for r in records)
    hits = ranked(f"<all>{text}</all>", keywords, explain=True)
    wanted = {f"/all/b[{n}]": d for n, d in enumerate(by_formula(records, keywords), 1) if d}
    assert {hit.path: hit.rsv for hit in hits} == pytest.approx(wanted)
    assert [hit.rsv for hit in hits] == pytest.approx(sorted(wanted.values(), reverse=True))
    for hit in hits:
        assert sum(part.degree for part in hit.factors[-1].parts) == pytest.approx(hit.rsv)


def test_stems_follow_the_language():
    assert texts(ranked(shelf("A network", "Nets"), "networks")) == ["A network"]
    german = '<all xml:lang="de"><b><t>Häuser</t></b><b xml:lang="en"><t>Häuser</t></b></all>'
    assert [hit.path for hit in ranked(german, "Haus")] == ["/all/b[1]"]


def test_only_a_missing_word_matches_near_spellings_and_at_a_cost():
    books = shelf("clusters", "blusters", "clutters")
    [exact] = ranked(books, "clusters")
    hits = ranked(books, "clustres")
    assert (hits[0].text, hits[0].rsv) == ("clusters", pytest.approx(0.6 * exact.rsv))
    assert "clustres does not occur, so it matches clusters" in hits.warnings[0]
    assert len(ranked(shelf("x clusters", "x"), "x -clustres")) == 2
    assert len(ranked(shelf("x clusters", "x"), "x -cluster")) == 1


def test_a_wrong_word_keeps_the_best_answer():
    books = shelf("fuzzy sets", "fuzzy logic programs", "logic")
    assert texts(ranked(books, "fuzzy logic zebra", top=1)) == ["fuzzy logic programs"]
    assert ranked(books, "fuzzy logic zebra", complete=True) == []


def test_an_outer_object_answers_only_if_it_adds_something():
    text = "<p><n>Ann</n><home><city>Rome</city></home><job><title>cook</title></job></p>"
    assert [hit.name for hit in ranked(text, "rome")] == ["home"]
    assert {hit.name for hit in ranked(text, "rome cook")} == {"p", "home", "job"}
    assert [hit.name for hit in ranked(text, "ann")] == ["p"]
    assert [hit.name for hit in ranked(f"<all>{text * 2}</all>", "rome")] == ["p", "p"]


def test_a_flat_file_answers_with_its_items():
    facts = "".join(f'<f{n} unit="usd">{n}</f{n}>' for n in range(150))
    text = f"<report>{facts}<Revenues>7</Revenues><note>Revenues rose</note></report>"
    assert [hit.name for hit in ranked(text, "revenue")] == ["Revenues", "note"]
    assert {hit.name for hit in ranked(text, "rose f3")} == {"note", "f3"}
    assert [hit.path for hit in ranked('<t><row a="x"/><row a="y"/></t>', "y")] == ["/t/row[2]"]
    assert [hit.name for hit in ranked("<book><a>x</a><a>y</a><t>z</t></book>", "y")] == ["book"]


def test_the_degree_is_possibility_times_relevance(root):
    course = Document.from_file(root / "examples" / "course.xml")
    [hit] = course.search("professor 8000", relevance=True, explain=True)
    assert [factor.degree for factor in hit.factors[:2]] == [0.9, 0.6]
    assert math.prod(factor.degree for factor in hit.factors) == pytest.approx(hit.rsv)
    [hit] = course.search("associate 8000", relevance=True)
    assert len(hit.details["keywords"]) == 1
    [hit] = ranked(shelf('x <Val Poss="0.01">y</Val>'), "x y")
    assert hit.details["keywords"] == ["x"]


def test_files_keep_their_own_degrees_however_they_are_shared_out(cli, tmp_path):
    for name, titles in {"1": ["x y z z z z", "y"], "2": ["x y", "z"], "3": ["x"]}.items():
        (tmp_path / f"{name}.xml").write_text(shelf(*titles))
    arguments = ["search", "x y", tmp_path, "--relevance", "--format", "jsonl"]
    alone = [h.rsv for f in tmp_path.iterdir() for h in ranked(f.read_text(), "x y")]
    serial = cli(*arguments)
    assert [each["rsv"] for each in serial.records] == pytest.approx(sorted(alone, reverse=True))
    assert cli(*arguments, "--jobs", "2") == serial
    assert cli(*arguments, "--top", "2").records == serial.records[:2]
    assert cli(*arguments, "--threshold", "0.2").records == serial.records[:2]
    assert Collection(tmp_path).search("x y", relevance=True)[0].text == "x y"


def test_html():
    page = '<html lang="de"><body><div><p>Alte <b>Häuser</b></p></div><div><p>Neu</p></div>'
    [hit] = Document.from_string(page, html=True).search('"altes haus"', relevance=True)
    assert hit.text == "Alte Häuser"


@pytest.mark.parametrize("name", list(NEEDS)[:2])
def test_precision_is_at_least_that_of_fts5(shared, name):
    rows = scores(shared / "data" / "docs", name)
    (_, ours), (_, any_word), (_, all_words) = next(rows), next(rows), next(rows)
    assert all(own >= max(others) for own, *others in zip(ours, any_word, all_words, strict=True))


def test_revenues_in_a_filing(shared):
    filing = Document.from_file(shared / "data" / "docs" / "xbrl-fb-20131231.xml")
    wanted = filing.root.xpath("*[local-name() = 'Revenues']")
    hits = filing.search("Revenues", relevance=True)
    assert [hit.node for hit in hits[: len(wanted)]] == wanted != []
    assert filing.root not in [hit.node for hit in hits]


def test_two_thousand_levels():
    text = '<o n="x"><Val Poss="0.999">' * 999 + "<t>y</t>" + "</Val></o>" * 999
    [best] = ranked(text, "x y", top=1)
    assert best.details["complete"]
