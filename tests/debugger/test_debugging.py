"""`[DEBUG=r]` and the hint, as a user of the command line meets them."""

import csv
import gzip
import io
import os
import threading

import pytest
from lxml import etree

from fuzzylp.bridge import engine


@pytest.fixture
def hotels(root):
    return root / "examples" / "hotels.xml"


@pytest.fixture
def debug(cli):
    def suggestions(query, *arguments, xml=""):
        outcome = cli("xpath", query, *arguments, "--format", "jsonl", stdin=xml.encode())
        assert outcome.status == (0 if outcome.records else 1), outcome.err
        return outcome.records

    return suggestions


def test_a_mistyped_name_is_swapped_at_the_factor_of_its_similarity(debug, hotels):
    assert debug("[DEBUG=0.5]/hotels/hotl/price", hotels)[0] == {
        "cd": pytest.approx(0.435275, abs=1e-6),
        "query": "/hotels/hotel/price",
        "edits": ["SWAP hotl hotel"],
        "count": 5,
    }


@pytest.mark.parametrize(
    ("typed", "meant", "edits"),
    [
        ("/hotels/hotel/price", "/hotels/hotel/price", []),
        ("/hotels/price", "/hotels//price", ["JUMP price"]),
        ("/hotels/all/hotel", "/hotels/hotel", ["DELETE all"]),
        ("//inn/metro", "//metro", ["DELETE inn"]),
        ("//HOTEL", "//hotel", ["SWAP HOTEL hotel"]),
        ("//hotel[pool]", "//hotel[.//pool]", ["JUMP pool"]),
        ("//hotel[prise < 200]/@name", "//hotel[price < 200]/@name", ["SWAP prise price"]),
        ("//hotel[@nme='NH']", "//hotel[@name='NH']", ["SWAP @nme @name"]),
        ("//hotel[name='NH']", "//hotel[@name='NH']", ["SWAP name @name"]),
        ("//hotel[@price=100]", "//hotel[price=100]", ["SWAP @price price"]),
        ("//hotel[info/price=100]", "//hotel[price=100]", ["DELETE info"]),
        ("//hotel[contains(@nam,'M')]", "//hotel[contains(@name,'M')]", ["SWAP @nam @name"]),
        ("//hotl[price or spa]", "//hotel[price or spa]", ["SWAP hotl hotel"]),
        ("//price[/hotel]", "//price[/.//hotel]", ["JUMP hotel"]),
        ("(//hotl)[2]", "(//hotel)[2]", ["SWAP hotl hotel"]),
        ("[FILTER=0.4][DEEP=0.5]//hotl", "[FILTER=0.4][DEEP=0.5]//hotel", ["SWAP hotl hotel"]),
    ],
)
def test_the_best_suggestion_is_what_was_meant_and_all_run(debug, hotels, typed, meant, edits):
    found = debug(f"[DEBUG=0.5]{typed}", hotels)
    assert (found[0]["query"], found[0]["edits"]) == (meant, edits)
    assert [each["count"] for each in found] == [len(debug(s["query"], hotels)) for s in found]


def test_settings_beside_debug_stay(debug, hotels):
    [best] = debug("[DEEP=0.5; DEBUG=0.9, FILTER=0.2]//close_too", hotels, "--top", 1)
    assert best["query"] == "[DEEP=0.5;FILTER=0.2]//close_to"
    assert best["count"] == len(debug(best["query"], hotels)) == 6


def test_top_threshold_and_the_ends_of_the_factor(debug, hotels):
    query = "/hotels/hotl/price"
    assert len(debug(f"[DEBUG=0.5]{query}", hotels)) == 10
    assert len(debug(f"[DEBUG=0.5]{query}", hotels, "--top", 12)) == 12
    assert len(debug(f"[DEBUG=0.5]{query}", hotels, "--threshold", 0.25)) == 3
    assert debug(f"[DEBUG=0]{query}", hotels) == []
    assert [each["cd"] for each in debug("[DEBUG=0]//hotel", hotels)] == [1]
    assert debug(f"[DEBUG=1]{query}", hotels)[0]["edits"] == ["SWAP hotl hotel"]


SPACED = '<r xmlns="urn:d" xmlns:p="urn:p"><item p:id="1"/><p:note xml:lang="en"/></r>'


@pytest.mark.parametrize(
    ("typed", "options", "meant"),
    [
        ("//itm", [], "//item"),
        ("//p:not", [], "//p:note"),
        ("//*[@id]", [], "//*[@p:id]"),
        ("//*[@lang]", [], "//*[@xml:lang]"),
        ("//item", ["--strict", "-N", "d=urn:d"], "//d:item"),
        ("//item", ["--strict"], "//*[local-name()='item']"),
    ],
)
def test_names_are_written_as_the_namespaces_need(debug, typed, options, meant):
    assert debug(f"[DEBUG=0.5]{typed}", *options, xml=SPACED)[0]["query"] == meant


def test_options_apply_to_the_suggestions(debug):
    xml = '<r><Val Poss="0.5"><item n="1"/></Val><item n="2"/></r>'
    assert debug("[DEBUG=0.5]/r/itm[@n]", "--poss", xml=xml)[0]["count"] == 2
    assert debug("[DEBUG=0.5]//itm[@n=$n]", "--var", "n=2", "--explain", xml=xml)[0]["count"] == 1


def test_every_format_keeps_the_query_as_text(cli, hotels):
    def written(output_format):
        query = """[DEBUG=0.5]//hotl[price<200 or @name="a,'&b"]"""
        return cli("xpath", query, hotels, "--top", 2, "--format", output_format).out

    meant = """//hotel[price<200 or @name="a,'&b"]"""
    first = etree.fromstring(written("xml"))[0]
    assert (first.get("cd"), first.get("count")) == ("0.435275", "3")
    assert [child.text for child in first] == [meant, "SWAP hotl hotel"]
    assert next(csv.DictReader(io.StringIO(written("csv"))))["query"] == meant
    assert written("text").startswith(f"0.435275  {meant}  3 answers (SWAP hotl hotel)\n")
    assert written("tv").count("suggestion(") == 2
    assert engine.Module().load(written("tv")) == []
    assert cli("xpath", "[DEBUG=0]//x", hotels, "--format", "csv").out == "cd,query,edits,count\r\n"


def test_a_value_cannot_be_debugged(cli, hotels):
    outcome = cli("xpath", "[DEBUG=0.5]count(//hotl)", hotels, hotels)
    assert outcome.status == 2
    assert outcome.err.count("DEBUG needs a query that selects nodes") == 1


def test_counts_cover_every_file_even_where_a_query_was_not_among_the_best(cli, tmp_path):
    (tmp_path / "a.xml").write_text("<r><items/><item/><item/></r>")
    (tmp_path / "bad.xml").write_text("<r>")
    arguments = "-", tmp_path, "--top", 1, "--format", "jsonl"
    outcome = cli("xpath", "[DEBUG=0.5]//itemss", *arguments, stdin=b"<r><item/></r>")
    assert [(each["query"], each["count"]) for each in outcome.records] == [("//items", 1)]
    outcome = cli("xpath", "[DEBUG=0.5]//itex", *arguments, stdin=b"<r><item/></r>")
    assert [(each["query"], each["count"]) for each in outcome.records] == [("//item", 3)]
    assert (outcome.status, outcome.err.count("error: ")) == (2, 1)


def test_the_deepest_document_and_a_long_query(debug):
    xml = "<a>" * 1998 + "<end/>" + "</a>" * 1998
    best = debug("[DEBUG=0.5]" + "/a" * 300 + "/end", "--top", 3, xml=xml)
    assert (best[0]["edits"], best[0]["count"]) == (["JUMP end"], 1)


def test_many_slips_in_one_query(debug):
    names = [f"level{number}x" for number in range(30)]
    xml = "".join(f"<{name}>" for name in names) + "".join(f"</{name}>" for name in names[::-1])
    typed = "".join(f"/{name}{'x' * (number % 3 == 0)}" for number, name in enumerate(names))
    assert debug(f"[DEBUG=0.9]{typed}", "--top", 1, xml=xml)[0]["query"] == "/" + "/".join(names)


def test_a_hopeless_search_ends_and_says_so(cli):
    xml = "<r>" + "".join(f"<n{i}><m{i}/></n{i}>" for i in range(40)) + "</r>"
    outcome = cli("xpath", "[DEBUG=0.5](//n1[m1] | //n2[m2])[0]", stdin=xml.encode())
    assert outcome.status == 1
    assert "cut short" in outcome.err


def test_no_answers_bring_a_hint(cli, hotels):
    hint = "hint: /hotels/hotel/price has 5 answers (SWAP hotl hotel)\n"
    for outcome in (
        cli("xpath", "/hotels/hotl/price", hotels),
        cli("xpath", "/hotels/hotl/price", "--top", 1, stdin=hotels.read_bytes()),
        cli("xpath", "/hotels/hotl/price", stdin=gzip.compress(hotels.read_bytes())),
    ):
        assert (outcome.status, outcome.out, outcome.err) == (1, "<result/>\n", hint)


def test_a_named_pipe_is_not_opened_twice(cli, hotels, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[hotels.read_bytes()], daemon=True).start()
    assert "//hotel has 5 answers" in cli("xpath", "//hotl", pipe).err


def test_a_mistyped_last_step_is_also_mended(cli, hotels):
    assert cli("xpath", "//hotel/@nme", hotels).err == (
        "hint: //hotel has 5 answers (DELETE @nme)\n"
        "hint: //hotel/@name has 5 answers (SWAP @nme @name)\n"
    )


def test_the_hint_names_a_threshold_that_nothing_reaches(cli, hotels):
    assert cli("xpath", "[DEEP=0.5]//price", hotels, "--threshold", 0.9).err == (
        "hint: the best answer has degree 0.25, below the threshold 0.9\n"
    )


def test_the_hint_comes_from_the_nearest_file(cli, hotels):
    outcome = cli("xpath", "//hotl", hotels.with_name("bib.xml"), hotels)
    assert outcome.err == f"hint: //hotel has 5 answers in {hotels} (SWAP hotl hotel)\n"


@pytest.mark.parametrize("options", [[], ["--html"]])
def test_of_a_large_document_the_hint_reads_only_the_start(cli, options):
    xml = "<r>" + f"<item>{'x' * 1000}</item>" * 5000 + "</r>"
    outcome = cli("xpath", "//itm", *options, stdin=xml.encode())
    _, query, _, count, *words = outcome.err.split()
    assert (outcome.status, query) == (1, "//item")
    assert 0 < int(count) < 5000
    assert " ".join(words).startswith("answers near the start of <stdin>")


def test_no_hint_with_answers_and_only_the_obstacle_without_a_suggestion(cli, hotels):
    assert cli("xpath", "//hotel", hotels).err == ""
    obstacle = "hint: //hotel has 5 answers, but none passes [price > 99999]\n"
    assert cli("xpath", "//hotel[price > 99999]", hotels).err == obstacle
