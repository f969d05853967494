import pytest

from fuzzylp.errors import InputError
from xpath_frontend import Document

LIBRARY = """<lib>
  <b year="2001"><t>Neural networks</t><in>Data analysis</in></b>
  <b year="2013"><t>Data analysis by <i>example</i></t><in>Statistics 2001</in></b>
  <b><t>A network of clusters</t><in>Statistics</in></b>
  <b><t>At 10:30, call 555-0100 or see http://x.org, doi:10.1/2 and -5</t></b>
</lib>"""


@pytest.fixture(params=[False, True], ids=["possibility", "relevance"])
def search(request):
    def search(keywords, text=LIBRARY, **options):
        return Document.from_string(text).search(keywords, relevance=request.param, **options)

    return search


def numbers(hits):
    return sorted(int(hit.path[-2]) for hit in hits)


def doubts(hits):
    return [warning for warning in hits.warnings if "--relevance" not in warning]


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ("clus*", [3]),
        ("NET*", [1, 3]),
        ('"data ana*"', [1, 2]),
        ('"of clu"*', [3]),
        ("statistics -network", [2]),
        ("-network statistics", [2]),
        ('statistics -"by example"', [3]),
        ("analysis -in:stat*", [1]),
        ("t:analysis", [2]),
        ("T:example", [2]),
        ('in:"data analysis"', [1]),
        ('i:"by example"', []),
        ("year:2001", [1]),
        ("@year:201*", [2]),
        ("x:t:neural", [1]),
        ("t:t", []),
        ("neural OR clusters", [1, 3]),
        ("statistics t:data OR neural OR nothing", [2]),
        ("10:30", [4]),
        ("555-0100", [4]),
        ("http://x.org", [4]),
        ('"-5"', [4]),
        ('"doi:10.1/2"', [4]),
        ("neural - networks", [1]),
        (["-5", "doi:10.1/2", "OR"], [4]),
    ],
)
def test_operators_and_what_only_looks_like_one(search, keywords, expected):
    hits = search(keywords, complete=True, objects="b")
    assert (numbers(hits), doubts(hits)) == (expected, [])


@pytest.mark.parametrize(
    ("keywords", "expected", "warning"),
    [
        ("doi:10.1/2", [4], "nothing is named doi, so doi:10.1/2 is a phrase"),
        ("inn:statistics", [], "did you mean in?"),
        ("call -5", [], "-5 leaves a number out; put it in quotes"),
        ("call OR", [4], "OR is searched as a word"),
        ("call OR -neural", [4], "OR is searched as a word"),
        ("call AND see", [4], "AND is searched as a word"),
        ("*sters", [], "without its *"),
        ("(neural OR clusters)", [1, 3], "without its bracket"),
    ],
)
def test_a_doubtful_reading_is_told(search, keywords, expected, warning):
    hits = search(keywords, complete=True, objects="b")
    assert numbers(hits) == expected
    assert warning in doubts(hits)[0]


def test_a_prefixed_name_is_no_field(search):
    [hit] = search("g:Sales", '<r xmlns:g="u"><g:Sales>7</g:Sales></r>')
    assert hit.details["context"] == "<[Sales]>"


def test_leaving_out_needs_something_to_find(search):
    with pytest.raises(InputError, match="-word only leaves out"):
        search("-network")


@pytest.mark.parametrize(
    "keywords", ["-python statistics -network", "-network  statistics", "-j statistics -network"]
)
def test_keywords_may_start_with_a_minus_in_the_shell(cli, keywords):
    outcome = cli("search", "-j1", keywords, "--format", "jsonl", stdin=LIBRARY.encode())
    assert [each["path"] for each in outcome.records] == ["/lib/b[2]"]


@pytest.mark.parametrize(
    ("content", "context"),
    [
        ("Strains of <i>E. coli</i> grow.", "p: Strains [of E. coli]"),
        ('of <a href="x y"><i>E.</i></a><!-- c --> coli', "p: [of E. coli]"),
        ("<b>of</b> <i>E.</i> coli", "p: [of E. coli]"),
        ("<b>of</b><i>E. coli</i>", None),
        ('of <Val Poss="0.5">E. coli</Val>', None),
        ("of <ul><li>E.</li><li>coli</li></ul>", None),
    ],
)
def test_phrases_run_through_inline_markup_only(search, content, context):
    hits = search('"of E. coli"', f"<s><h>Growth</h><p>{content}</p></s>")
    assert [hit.details["context"] for hit in hits] == ([context] if context else [])


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ("william -associate", [0.54]),
        ("6000 -associate", []),
        ("teacher -william", []),
        ("teacher -8000", [0.9]),
    ],
)
def test_a_word_is_left_out_with_its_alternative(root, keywords, expected):
    hits = Document.from_file(root / "examples" / "course.xml").search(keywords)
    assert [round(hit.rsv, 9) for hit in hits] == expected


def test_a_tie_points_to_relevance():
    library = Document.from_string(LIBRARY)
    assert "--relevance ranks them" in library.search("statistics", top=1).warnings[0]
    assert library.search("neural").warnings == []
    fuzzy = Document.from_string('<r><a><t>x</t></a><a><t><Val Poss=".5">x</Val></t></a></r>')
    assert fuzzy.search("x").warnings == []
