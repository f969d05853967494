"""Seeded random documents and queries, against lxml, a brute-force version, and each other."""

import io
import math
import os
import random
import re

import pytest

from fuzzylp.support.degrees import rounded
from tests.xpath import generate
from tests.xpath.oracle import assert_selects_as_lxml, identity
from tests.xpath.reference import Reference
from xpath_frontend import Document
from xpath_frontend.answers.writers import write_answers
from xpath_frontend.loading import ahead, sources

# FUZZYLP_SEEDS=500 makes a longer search.
SEEDS = range(int(os.environ.get("FUZZYLP_SEEDS", 12)))
NAMESPACES = {"p": "urn:p", "q": "urn:q"}


def trials(seed, count=25, size=5, **style):
    """Each query gets a fresh document object, so that it runs on its own projection."""
    rng = random.Random(seed)
    xml = generate.document(rng, style.get("namespaces", False), size)
    queries = generate.Queries(rng, **style)
    return [(xml, Document.from_string(xml), queries.query()) for _ in range(count)]


def ranking(hits):
    return [(rounded(hit.rsv), hit.path) for hit in hits]


@pytest.mark.parametrize("seed", SEEDS)
def test_strict_crisp_queries_equal_lxml(seed):
    for xml, _, query in trials(seed, 40, namespaces=seed % 2 == 1):
        # From a last comment, libxml2's preceding axis misses a top element that comes first.
        document = Document.from_string(f"<?spare?>{xml}")
        assert_selects_as_lxml(document, query, strict=True, namespaces=NAMESPACES)


@pytest.mark.parametrize("seed", SEEDS)
def test_fuzzy_queries_equal_the_brute_force_version(seed):
    for xml, document, query in trials(seed, fuzzy=True):
        found = [(pytest.approx(h.rsv, rel=1e-9), h.name, h.text) for h in document.xpath(query)]
        assert Reference(xml).ranking(query) == found, (query, xml)


@pytest.mark.parametrize("seed", SEEDS)
def test_filter_threshold_and_top_equal_cutting_the_full_ranking(seed):
    rng = random.Random(seed)
    for xml, document, query in trials(seed, size=8, fuzzy=True):
        full = ranking(document.xpath(query))
        least = rng.choice([0.5, *(rsv for rsv, _ in full)])
        top = rng.randint(1, 6)
        kept = [answer for answer in full if answer[0] >= least]
        assert ranking(document.xpath(f"[FILTER={least}]{query}")) == kept, (query, xml)
        assert ranking(document.xpath(query, threshold=least)) == kept, (query, xml)
        assert ranking(document.xpath(query, top=top)) == full[:top], (query, xml)
        assert ranking(document.xpath(query, top=top, threshold=least)) == kept[:top], (query, xml)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_factors_of_an_explanation_multiply_out(seed):
    for xml, document, query in trials(seed, fuzzy=True):
        explained = document.xpath(query, explain=True)
        assert ranking(explained) == ranking(document.xpath(query)), (query, xml)
        for hit in explained:
            assert math.prod(f.degree for f in hit.factors) == pytest.approx(hit.rsv), (query, xml)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_projected_run_equals_one_on_the_whole_document(seed):
    for xml, document, query in trials(seed, fuzzy=True, namespaces=True):
        whole = Document.from_string(xml)
        whole.xpath("//node()[@*][. = 'everything']")
        assert ranking(document.xpath(query)) == ranking(whole.xpath(query)), (query, xml)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_streamed_run_equals_the_plain_one(seed, cli, tmp_path, monkeypatch):
    rng = random.Random(seed)
    file = tmp_path / "records.xml"
    monkeypatch.setattr(ahead, "WHOLE_FILE_BYTES", 0)
    for xml, _, query in trials(seed, 10, 10, fuzzy=True, downward=True, namespaces=seed % 2 == 1):
        file.write_text(xml)
        options = rng.choice([[], ["--top", 3], ["--threshold", 0.3], ["--strict"], ["--explain"]])
        options += ["--format", rng.choice(["xml", "jsonl"]), "-N", "p=urn:p", "-N", "q=urn:q"]
        outcomes = []
        for chunk_size in (len(xml) + 1, rng.choice([40, 90, 200])):
            monkeypatch.setattr(sources, "CHUNK_SIZE", chunk_size)
            outcome = cli("xpath", query, file, *options)
            outcomes.append((outcome.status, outcome.out))
        assert outcomes[0] == outcomes[1], (query, xml)
        assert outcomes[0][0] in (0, 1)


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_path_selects_just_its_node_in_lxml_and_in_the_dialect(seed):
    document = Document.from_string(generate.document(random.Random(seed), seed % 2 == 1, 3))
    for hit in document.xpath("//node() | //@*", strict=True):
        assert list(map(identity, document.root.xpath(hit.path))) == [identity(hit.node)]
        if hit.text or hit.name:
            assert [again.path for again in document.xpath(hit.path)] == [hit.path]


def tv_degrees(text):
    """Each content of a TV tree, with the product of the factors on the way to it."""
    products, found = [1.0], []
    for factor, content, closing in re.findall(r"tv\(([^,]+), \[('[^']*'|[^,]+),|(\]\))", text):
        if closing:
            products.pop()
            continue
        products.append(products[-1] * float(factor))
        if content != "[]":
            found.append((content.strip("'"), pytest.approx(products[-1])))
    return found


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_the_factors_of_a_tv_tree_multiply_out(seed):
    for _, document, query in trials(seed, fuzzy=True):
        hits, out = document.xpath(query), io.StringIO()
        write_answers(hits, "tv", out)
        written = tv_degrees(out.getvalue())
        for hit in hits:
            written.remove((hit.text, hit.rsv))
        assert written == []
