"""Whole words, detours, links, similar names and other lattices."""

import pytest

from fuzzylp import Program
from fuzzylp.errors import InputError, LimitError
from fuzzylp.lattice import load_lattice
from fuzzylp.lattice.fit import family_clause
from xpath_frontend import Collection, Document
from xpath_frontend.blind import effort

SALES = """<r>
  <city id="c1"><zone>North</zone></city>
  <who id="w1" home="c1"><name>Ann</name></who>
  <who xml:id="w2"><name>Bo</name></who>
  <sale><by ref="w2"/></sale>
  <sale><by ref="w1"/><by ref="w1"/></sale>
  <sale parties="#w1 #w2" note="not w1"/>
</r>"""


def match(text, pattern, **options):
    return Document.from_string(text).match(pattern, **options)


def paths(hits):
    return sorted(hit.path for hit in hits)


@pytest.mark.parametrize(
    ("sought", "text", "is_found"),
    [
        ("male", "female", False),
        ("male", "female, male", True),
        ("4", "34", False),
        ("4", "4 of 34", True),
        ("e", "café", False),
        ("c++", "C++11", True),
        ("c++", "C#", False),
        ("可能", "拡張可能な言語", True),
    ],
)
def test_texts_match_by_whole_words(sought, text, is_found):
    for document in (f"<p><g>{text}</g></p>", f'<p g="{text}"/>'):
        hits = match(document, f"<p><g>{sought}</g></p>")
        assert bool(hits) == is_found
        assert is_found or f"no g has the words {sought}" in hits.warnings[0]


def test_a_word_may_end_at_a_tag_or_run_through_it():
    assert match("<p><n>fe</n><g>male</g></p>", "<p>male</p>")
    assert match("<p>H<sub>2</sub>O</p>", "<p>H2O</p>")


def test_a_detour_is_told_and_can_be_barred(root):
    scene = "<scene><sp><who>A</who><l>x</l></sp><sp><who>B</who><l>y</l></sp></scene>"
    pattern = "<scene><sp><who>A</who><l>y</l></sp></scene>"
    [warning] = match(scene, pattern).warnings
    assert "from /scene/sp[1] to /scene/sp[2]/l; --downward" in warning
    assert match(scene, pattern, downward=True) == []
    assert match(scene, pattern.replace("A", "B"), downward=True).warnings == []
    car = Document.from_file(root / "examples" / "car.xml")
    assert car.match("<car><maker><address/></maker></car>").warnings == []
    with pytest.raises(InputError, match="lexical"):
        match(scene, pattern, downward=True, matching="lexical")


def test_only_balthasar_sings(shared):
    play = Document.from_file(shared / "data" / "docs" / "much_ado.xml")
    pattern = "<SCENE><SPEECH><SPEAKER>{}</SPEAKER><LINE>Sigh no more</LINE></SPEECH></SCENE>"
    assert "--downward" in play.match(pattern.format("Beatrice")).warnings[0]
    assert play.match(pattern.format("Beatrice"), downward=True) == []
    assert len(play.match(pattern.format("Balthasar"), downward=True)) == 1


@pytest.mark.parametrize(
    ("pattern", "options", "expected"),
    [
        ("<sale><name>Ann</name></sale>", {}, ["/r/sale[2]", "/r/sale[3]"]),
        ("<sale><zone/></sale>", {}, []),
        ("<sale><who><zone/></who></sale>", {}, ["/r/sale[2]", "/r/sale[3]"]),
        ("<sale><name/><name/></sale>", {"matching": "isomorphism"}, ["/r/sale[3]"]),
        ("<who><name>Ann</name></who>", {}, ["/r/who[1]"]),
    ],
)
def test_links(pattern, options, expected):
    assert paths(match(SALES, pattern, links=True, **options)) == expected


def test_links_are_explained_and_doubts_told(cli):
    arguments = ["match", "<sale><name>Ann</name></sale>", "--links"]
    assert (
        "ref links to who"
        in cli(*arguments, "--explain", "--format", "text", stdin=SALES.encode()).out
    )
    assert "cannot show --links" in cli(*arguments, "--format", "dot", stdin=SALES.encode()).err
    assert "no attribute's value" in match('<a b="c"/>', "<a/>", links=True).warnings[0]
    twice = '<r to="1"><a id="1"/><a id="1"/></r>'
    assert "several elements have the id 1" in match(twice, "<a/>", links=True).warnings[0]


def test_links_in_circles_end_and_too_many_copies_are_refused(monkeypatch):
    ring = "".join(f'<p id="p{n}" next="p{(n + 1) % 5}"><n>{n}</n></p>' for n in range(5))
    hits = match(f"<r>{ring}</r>", "<p><p><n>3</n></p></p>", links=True, downward=True)
    assert paths(hits) == ["/r/p[2]", "/r/p[3]"]
    monkeypatch.setattr(effort, "_STEPS_FOR_ANY_DOCUMENT", 0)
    with pytest.raises(LimitError):
        match('<r id="r">' + '<p up="r"><n>x</n></p>' * 500 + "</r>", "<p><n/></p>", links=True)


def test_links_agree_with_a_join_in_xpath(shared):
    xmark = Document.from_file(shared / "data" / "docs" / "xmark-auction.xml")
    pattern = "<closed_auction><buyer><education>College</education></buyer></closed_auction>"
    wanted = xmark.root.xpath(
        "//closed_auction[buyer/@person = //person[*/education = 'College']/@id]"
    )
    assert (
        {hit.node for hit in xmark.match(pattern, links=True, downward=True)} == {*wanted} != set()
    )


def test_similar_names_cost(tmp_path):
    text = (
        "<r>"
        + "".join(
            f"<b><{n}>x</{n}></b>"
            for n in ["writer", "WRITERS", "writers", "author", "wirter", "w"]
        )
        + "</r>"
    )
    (sim := tmp_path / "names.sim").write_text("writers ~ 'Author' = 0.7. writers ~ w = 0.5.")

    def costs(**options):
        hits = match(text, "<b><writers/></b>", **options)
        return {hit.node[0].tag: round(hit.rsv * 3, 9) for hit in hits}

    spelled = {"writers": 1, "WRITERS": 0.9, "writer": 0.8, "wirter": 0.6}
    assert costs() == {"writers": 1}
    assert costs(similar_names=True) == spelled
    assert costs(similarity=sim) == {"writers": 1, "w": 0.5}
    assert costs(similarity=sim, similar_names=True) == spelled | {"author": 0.7, "w": 0.5}


def test_an_unknown_name_always_gets_a_hint():
    play = "<PLAY><SPEECH>x</SPEECH></PLAY>"
    assert "did you mean SPEECH? --similar-names" in match(play, "<speech/>").warnings[0]
    assert match(play, "<speech/>", similar_names=True).warnings == []
    assert "the document has PLAY, SPEECH" in match(play, "<zzz/>").warnings[0]


@pytest.fixture
def lattice(tmp_path):
    def written(text):
        (file := tmp_path / "own.pl").write_text(text)
        return file

    return written


def test_a_fitted_conjunction_reaches_workers_and_rules(cli, lattice, tmp_path):
    (file := tmp_path / "d.xml").write_text("<a><b><c><d><e>x</e></d></c></b></a>")
    (sim := tmp_path / "s.sim").write_text("z ~ y = 0.9. y ~ c = 0.9. ~tnorm = fitted.")
    options = ["--lattice", lattice(family_clause(-1.0)), "--aggregate", "fitted"]
    expected = 1 / (1 / 0.8 + 1 / 0.6 - 1)
    outcome = cli(
        "match", "<a><z/></a>", file, file, *options, "--sim", sim, "-j2", "--format", "jsonl"
    )
    assert [each["rsv"] for each in outcome.records] == pytest.approx([expected * 9 / 11] * 2)
    [hit] = Collection(file).match("<a><c/></a>", lattice=options[1], aggregate="fitted")
    assert hit.rsv == pytest.approx(expected)


def test_only_another_lattice_is_pointless_beside_the_mean(lattice):
    xml, own = "<a><b><c/></b></a>", lattice(family_clause(-1.0))
    assert "the mean is no conjunction" in match(xml, xml, lattice=own).warnings[0]
    assert not match(xml, xml, lattice=load_lattice("unit")).warnings


def test_a_conjunction_that_is_no_t_norm_folds_from_the_left(cli, lattice, root):
    text = (root / "lattices" / "unit.pl").read_text() + "and_skew(X, Y, Z) :- Z is X * Y * Y.\n"
    file, xml = lattice(text), "<a><b><c><d><e>x</e></d></c></b></a>"
    [hit] = match(xml, "<a><d/></a>", lattice=file, aggregate="skew")
    assert hit.rsv == pytest.approx(0.8 * 0.6**2 * 0.4**2)
    rules = cli(
        "match", "--emit-rules", "--lattice", file, "--aggregate", "skew", stdin=xml.encode()
    )
    [answer] = Program(rules.out, lattice=file).query("le_contains('/a', '/a/b/c/d')", best=True)
    assert answer.degree == pytest.approx(hit.rsv)
    assert "--aggregate" in match(xml, "<a/>", lattice=file).warnings[0]


@pytest.mark.parametrize("name", ["bool", "cost", "interval", "real"])
def test_a_lattice_without_the_unit_interval_is_refused(name):
    with pytest.raises(InputError, match=f"the lattice {name} cannot serve match: it lacks"):
        match("<a/>", "<a/>", lattice=name)


@pytest.mark.parametrize(
    ("clause", "message"),
    [
        ("and_odd(X, Y, Z) :- Z is abs(X - Y).", "its &odd is not monotone"),
        ("and_odd(X, Y, Z) :- Z is X + Y.", "its &odd gives values that are not degrees"),
        ("and_odd(X, X, X).", "has no value in this lattice"),
        ("and_odds(X, _, X).", "own.pl has no aggregation named odd; did you mean odds?"),
    ],
)
def test_a_conjunction_that_cannot_serve_is_refused(cli, lattice, clause, message):
    outcome = cli(
        "match", "<a/>", "--lattice", lattice(clause), "--aggregate", "odd", stdin=b"<a/>"
    )
    assert outcome.status == 2
    assert message in outcome.err
