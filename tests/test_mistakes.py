"""Ordinary mistakes get a hint that is right, or none."""

import math

import pytest

from fuzzylp import Program
from fuzzylp.errors import InputError, nearest
from xpath_frontend import Document


@pytest.mark.cases("mistakes.jsonl")
def test_a_mistake(case, check_own_case):
    check_own_case(case)


LIBRARY = """<lib>
<book year="2001"><author>Toru Ishida</author><title>Digital Cities</title></book>
<book year="2005"><author>Ana O'Neill</author><title>On <i>fuzzy</i> sets</title></book>
<thesis><editor>Li Wei</editor><title>Rough sets</title></thesis>
</lib>"""


@pytest.fixture
def library(tmp_path):
    (file := tmp_path / "lib.xml").write_text(LIBRARY)
    return file


@pytest.fixture
def run(cli, tmp_path):
    def outcome(program, goal, *options):
        (file := tmp_path / "p.fpl").write_text(program)
        return cli("run", file, "-g", goal, *options)

    return outcome


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("//book[author = 'toru ishida']", "//book[author = 'Toru Ishida'] has 1 answer"),
        ("//book[author = 'Toru Ishda']", "//book[author = 'Toru Ishida'] has 1 answer"),
        ("//book[author = 'Ishida']", "//book[author = 'Toru Ishida'] has 1 answer"),
        ("//book[author = 'Neill']", """//book[author = "Ana O'Neill"] has 1 answer"""),
        ("//book['on fuzzy sets' = title]", "//book['On fuzzy sets' = title] has 1 answer"),
        ("//author[. = 'TORU ISHIDA']", "//author[. = 'Toru Ishida'] has 1 answer"),
        ("//book[contains(title, 'cities')]", "//book[contains(title, 'Cities')] has 1 answer"),
        ("//book[autor = 'toru ishida']", "//book[author = 'Toru Ishida'] has 1 answer"),
        ('/lib/paper[writer="Toru Ishida"]/title', '/lib/book[author="Toru Ishida"]/title has 1'),
        ("//*[title = 'Li Wei']", "//*[editor = 'Li Wei'] has 1 answer"),
        ("/lib/item/author", "/lib/book/author has 2 answers"),
        ("//book[@year = '2002']", "//book has 2 answers, but none passes [@year = '2002']\n"),
        ("//book[@year > 2010]/title", "//book has 2 answers, but none passes [@year > 2010]\n"),
        (
            "//book[author = 'ishida'][@year > 2010]",
            "//book has 2 answers, but none passes [author = 'ishida']; the document has 'Toru",
        ),
        ("//book[low(@Year)]/title", "//book[low(@year)]/title has 1 answer"),
        (
            "//book[title/i and low(@year)]",
            "//book has 2 answers, but none passes [title/i and low(@year)]; low() is 0",
        ),
        ("//book[stars > 3]", "no element is named stars; there are lib, book, author, title"),
        ("//book[@yaer > 2010]", "no attribute is named yaer; did you mean year?"),
        ("//book[author = Smith]", "no element is named Smith; there are"),
    ],
)
def test_an_empty_query_gets_one_hint(cli, library, query, hint):
    outcome = cli("xpath", query, library)
    assert outcome.err.startswith(f"hint: {hint}")
    assert outcome.err.count("\n") == 1


def test_the_debugger_keeps_conditions_and_offers_nothing_trivial(cli, library):
    def suggested(query):
        outcome = cli("xpath", f"[DEBUG=0.5]{query}", library, "--top=40", "--format=jsonl")
        return [each["query"] for each in outcome.records]

    assert '"Toru Ishida"' in suggested('/lib/paper[writer="Toru Ishida"]/title')[0]
    for query in suggested("//book[author = Smith]"):
        left, _, right = query.partition("[")[2].rstrip("]").partition(" = ")
        assert not left or left.removeprefix(".//") != right.removeprefix(".//")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["xpath", "//a[b == 1]", "FILE"], "equality is a single ="),
        (["xpath", "//a[b && c]", "FILE"], "write and"),
        (["xpath", "//a[b = Gran Via]", "FILE"], "a text needs quotes"),
        (["xpath", "//book[contains(title, Cities)]", "FILE"], 'every text passes; write "Cities"'),
        (["xquery", "//book[starts-with(title, On)]", "FILE"], 'every text passes; write "On"'),
        (["xpath", "//book[@year > '01/04/2001']", "FILE"], "is compared as text, not as a date"),
        (["xpath", "//book[@year > '2001-4-1']", "FILE"], "is compared as text, not as a date"),
        (["xpath", "//book[@year > 'May 28, 2001']", "FILE"], "is compared as text, not as a date"),
        (
            ["xquery", "for $b in //book where $b/@year > '1/4/2001' return 1", "FILE"],
            "not as a date",
        ),
        (["xpath", "//book[a avg b avg title]", "FILE"], "mean(a, b, c) gives each the same"),
        (["xpath", "//book[avg(a, b)]", "FILE"], "is mean(a, b, c)"),
        (["xpath", "FILE", "//a"], "give the query first"),
        (["xquery", "FILE", "for $x in //a return $x"], "give the query first"),
        (["search", "FILE", "sets"], "give the keywords first"),
        (["match", "FILE", "<a/>"], "give the pattern first"),
        (["search", "citeis", "FILE"], "citeis does not occur; did you mean cities?"),
        (["search", "zebra", "FILE"], "the word zebra does not occur\n"),
        (["search", "zebra", "FILE", "--relevance"], "the word zebra does not occur\n"),
    ],
)
def test_a_command_says_what_is_wrong(cli, library, arguments, message):
    assert message in cli(*(library if each == "FILE" else each for each in arguments)).err


def test_a_name_that_some_node_has_is_no_mistake(cli, library):
    assert cli("xpath", "/lib/*[contains(., author)]", library).err == ""


def test_a_word_that_one_file_has_is_no_mistake(cli, library):
    (other := library.with_name("other.xml")).write_text("<r><a>citiez</a></r>")
    assert "does not occur" not in cli("search", "cities", other, library).err


@pytest.mark.parametrize(
    ("program", "advice"),
    [
        ("c <- a and b.", "use &"),
        ("c <- a && b.", "use &"),
        ("c <- a OR b.", "use |"),
        ("c <- a || b.", "use |"),
        ("c if a.", "use <-"),
        ("c <- 0.5 &product 0.5.", "did you mean &prod?"),
        ("c <- not a.", "use @not(goal)"),
        ("c <- 1 <= 2.", "is =<"),
        ("c <- 1 != 2.", "=\\="),
        ("0.8::c.", "sunny with 0.8"),
        ("c with 80%.", "a degree runs from 0 to 1"),
        ("# note\nc.", "a comment starts with %"),
        ("// note\nc.", "a comment starts with %"),
        ("Likes(a).", "starts with a small letter"),
        ("c.\n?- c.", "ask it with -g"),
    ],
)
def test_a_habit_from_another_language(run, program, advice):
    assert advice in run(program, "c").err


@pytest.mark.parametrize(
    ("goal", "hint"),
    [
        ("likes(ana, X)", "nothing states ana; did you mean anna?"),
        ("likes('Anna', X)", "nothing states 'Anna'; did you mean anna?"),
        ('likes("anna", X)', 'nothing states "anna"; did you mean anna?'),
        ("calm(X)", "p.fpl:2:12: nothing states tee; did you mean tea?"),
        ("owns(bernd, X)", "nothing states bernd; did you mean 'Bernd'?"),
        ("owns(X, '12')", "nothing states '12'; did you mean 12?"),
        ("owns(X, 13)", None),
        ("likes(zoe, X)", None),
        ("likes(tea, X)", None),
        ("owns('Bernd Ott', X)", "did you mean 'Bernd Otto'?"),
        ("owns('Otto', X)", "did you mean 'Bernd Otto'?"),
        (
            "calm(x)",
            "nothing states x; to ask for values, write a variable, such as X",
        ),
    ],
)
def test_a_misspelt_constant(run, tmp_path, goal, hint):
    (rows := tmp_path / "owns.csv").write_text("who,books\nBernd,12\nBernd Otto,1\n")
    outcome = run("likes(anna, tea).\ncalm(X) <- likes(X, tee).", goal, "--facts", f"owns={rows}")
    assert outcome.status == 1
    assert hint in outcome.err if hint else outcome.err == ""


@pytest.mark.parametrize(
    ("name", "known", "meant"),
    [
        ("max", ["mean", "min"], None),
        ("member", ["number"], None),
        ("p", ["q"], None),
        ("nand", ["and"], None),
        ("rpice", ["price"], "price"),
        ("rule1", ["rule2"], None),
        ("string-pad", ["string"], None),
        ("prise", ["price", "prize_list"], "price"),
        ("contians", ["concat", "contains"], "contains"),
        ("X", ["x"], "x"),
        ("lastname", ["last"], None),
    ],
)
def test_a_name_is_offered_only_for_a_slip(name, known, meant):
    assert nearest(name, known) == meant


LAPTOPS = 'name,os,price,made\nA,Windows,"$1,099",2022-07-15\nB,Linux,$899.50,2024-01-02\n'


@pytest.fixture
def choose(run, tmp_path):
    (rows := tmp_path / "laptops.csv").write_text(LAPTOPS)
    facts = ["--facts", f"laptop={rows}", "--best"]
    return lambda body, *options: run(f"good(N) <- {body}.", "good(N)", *facts, *options)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('laptop(N, O, _, _) & O \\= "Windows"', """"Windows"; did you mean 'Windows'?"""),
        ("laptop(N, O, _, _) & O \\= windows", "windows; did you mean 'Windows'?"),
        ('laptop(N, O, _, _) & O = "Windows"', "did you mean 'Windows'?"),
        ("laptop(N, O, _, _) & O = windows", "did you mean 'Windows'?"),
        ('laptop(N, _, _, _) & \\+ laptop(N, "Windows", _, _)', "did you mean 'Windows'?"),
        ("laptop(N, Linux, _, _)", "Linux is a variable; did you mean 'Linux'?"),
        ("laptop(N, _, P, _) & P < 1000", "by --columns PRED=NAME:number"),
        ("laptop(N, _, _, D) & D > '2023-01-01'", "compare as texts, by @< and @>"),
        ('laptop(N, _, _, D) & D @> "2023-01-01"', "write '2023-01-01'"),
        ("laptop(N, _, _, D) & D @> 2023-01-01", "put it in single quotes"),
        ("notebook(N, _)", "or give --facts notebook=FILE.csv"),
    ],
)
def test_a_mistake_about_a_spreadsheet(choose, body, message):
    assert choose(body).err.count(message) == 1


@pytest.mark.parametrize(
    "body",
    ["laptop(N, O, _, _) & O \\= 'Windows'", "laptop(N, 'Linux', _, _) & K = linux & K == linux"],
)
def test_a_right_constant_gets_no_warning(choose, body):
    outcome = choose(body)
    assert (outcome.out, outcome.err) == ("1.0       N = 'B'\n", "")


def test_a_column_of_prices_is_read_as_numbers_if_it_has_one_currency(choose, tmp_path):
    asked = ("laptop(_, N)", "--columns", "laptop=name,price:number")
    assert choose(*asked).out.split()[3::4] == ["899.5", "1099"]
    (tmp_path / "laptops.csv").write_text("name;price\nA;1.099,00 €\nB;12,5€\n")
    assert choose(*asked).out.split()[3::4] == ["12.5", "1099"]
    (tmp_path / "laptops.csv").write_text("name,price\nA,$5\nB,€5\n")
    assert "'$5' is no number" in choose(*asked).err


def test_a_weighted_mean_takes_any_number_of_pairs(run):
    [answer] = run("", "@wavg(2, 0.5, 1, 0.2, 3, 1.0, 4, 0.1)", "--format", "jsonl").records
    assert answer["degree"] == pytest.approx((1 + 0.2 + 3 + 0.4) / 10)
    assert run("", "@wavg(2, 0.5, 1, 0.2, 3)").err.count("error") == 1


def test_a_wrong_guess_at_the_python_api_is_told():
    with pytest.raises(InputError, match="from_file"):
        Document("bikes.xml")
    with pytest.raises(InputError, match="the name of a predicate"):
        Program("", facts="laptops.csv")


JOBS = """<jobs>
<job co="a"><pay>$85,000.00</pay><on>2024-03-21</on><km>10</km></job>
<job co="a"><pay>105000</pay><on>11 March 2024</on><km>40</km></job>
<job co="b"><pay>$9.50</pay><on>2024-03-01</on><km>n/a</km></job>
</jobs>"""


@pytest.mark.parametrize("language", ["xpath", "xquery"])
def test_a_total_of_amounts_takes_them_all(language):
    ask = getattr(Document.from_string(JOBS), language)
    totals = [ask(f"{total}(amount(//pay))")[0].value for total in ("sum", "min", "max")]
    assert totals == [190009.5, 9.5, 105000]
    plain = ask("sum(//pay)")
    assert math.isnan(plain[0].value)
    assert "make a total NaN" in plain.warnings[0]


def test_order_by_reads_dates_and_warns_of_what_it_sorts_as_text():
    def ordered(key):
        return Document.from_string(JOBS).xquery(f"for $j in //job order by $j/{key} return $j/on")

    assert [each.text for each in ordered("on")] == ["2024-03-01", "11 March 2024", "2024-03-21"]
    assert ordered("on").warnings == ordered("@co").warnings == []
    assert "'n/a' is sorted as text, after all numbers" in ordered("km").warnings[0]
    assert "is sorted as text, not as a price" in ordered("pay").warnings[0]


@pytest.mark.parametrize(
    "rest",
    [
        "group by $c := $j/@co return string($c)",
        "order by $j/on where close($j/km, 10, 60) return $j",
    ],
)
def test_factors_multiply_out_across_all_clauses(rest):
    query = f"for $j in //job where close($j/km, 20, 40) {rest}"
    results = Document.from_string(JOBS).xquery(query, explain=True)
    assert results
    for each in results:
        assert math.prod(factor.degree for factor in each.factors) == pytest.approx(each.rsv)


def test_an_empty_xquery_or_search_says_why():
    jobs = Document.from_string(JOBS)
    found = jobs.xquery("for $j in //job where $j/pai > 5 return <a>{$j}</a>")
    assert found.warnings == ["no element is named pai; did you mean pay?"]
    assert "below the threshold" in jobs.search("march", relevance=True, threshold=0.99).warnings[0]


def test_no_rule_holds_of_what_is_no_number():
    rules = Program("near(Km) <- Km < 20.")
    assert len(Document.from_string(JOBS).xpath("//job[near(amount(km))]", rules=rules)) == 1


def test_a_code_with_leading_zeros_is_told_from_its_number(run, tmp_path):
    (codes := tmp_path / "c.csv").write_text("id,name\n001,ana\n")
    (orders := tmp_path / "o.csv").write_text("id,sum\n1,\n1,$20\n")
    facts = ["--facts", f"c={codes}", "--facts", f"o={orders}", "--columns", "o=id,sum:number"]
    assert "has 1, which does not match the 001" in run("", "c(I, _) & o(I, _)", *facts).err
    assert "did you mean '001'?" in run("", "c(001, N)", *facts[:2]).err
    outcome = run("", "o(_, S) & number(S)", *facts)
    assert outcome.out == "1.0       S = 20\n"
    assert "row 2: the column sum has empty cells" in outcome.err
