import csv
import io
import json

import pytest

from fuzzylp import Program
from fuzzylp.errors import EvaluationError, InputError, LimitError, TimeLimitError
from fuzzylp.limits import current_limits
from fuzzylp.output.proofs import proof_lines
from tests.conftest import listed

ROUTES = """\
e(a, b) <- 0.5.
e(b, c) <- 0.8.
e(a, c) <- 0.3.
r(X, Y) <- e(X, Y).
r(X, Z) <- r(X, Y) &prod e(Y, Z).
"""


def lines(program, goal, **options):
    """The first answer's proof, with one space after each degree."""
    program = Program(program) if isinstance(program, str) else program
    proof = next(program.query(goal, explain=True, **options)).proof
    text = "\n".join(proof_lines(proof)).replace("<program>:", "line ")
    return [" " * ((len(x) - len(x.lstrip())) // 4) + " ".join(x.split()) for x in text.split("\n")]


@pytest.fixture
def routes(tmp_path):
    (path := tmp_path / "p.fpl").write_text(ROUTES)
    return path


def test_the_proof_of_a_best_answer(cli, routes):
    outcome = cli("run", routes, "-g", "r(a, c)", "--best", "--explain", "--format", "jsonl")
    parts = [
        {"atom": "r(a,b)", "degree": 0.5, "line": 4},
        {"atom": "e(b,c)", "degree": 0.8, "line": 2},
    ]
    proof = {"atom": "r(a,c)", "degree": 0.4, "line": 5, "parts": parts}
    wanted = [{"degree": 0.4, "proof": [proof]}]
    assert listed(outcome.records, wanted) == wanted


def test_csv_has_the_proof_of_jsonl_in_a_column(cli, routes):
    arguments = "run", routes, "-g", "r(a, X) & Y = '100%'", "--best", "--explain", "--format"
    rows = list(csv.DictReader(io.StringIO(cli(*arguments, "csv").out)))
    proofs = [record["proof"] for record in cli(*arguments, "jsonl").records]
    assert [json.loads(row["proof"]) for row in rows] == proofs
    assert [[each["atom"] for each in proof] for proof in proofs] == [
        ["r(a,b)", "'100%' = '100%'"],
        ["r(a,c)", "'100%' = '100%'"],
    ]


@pytest.mark.parametrize("best", [False, True])
def test_rows_have_their_file_and_line(tmp_path, best):
    (first := tmp_path / "a.csv").write_text("x,degree\nk,0.1\n\nm,0.2\n")
    (second := tmp_path / "b.csv").write_text("x,degree\nn,0.3\n")
    facts = [("p", first), ("p", [("q", 0.4)]), ("p", second)]
    program = Program("p(j) <- 0.05.", facts=facts, functions={("p", 1): lambda _: [(["f"], 0.9)]})
    found = {
        proof.atom: (proof.file, proof.line)
        for answer in program.query("p(X)", best=best, explain=True)
        for proof in answer.proof
    }
    assert found == {
        "p(j)": ("<program>", 1),
        "p(f)": (None, None),
        "p(k)": (str(first), 2),
        "p(m)": (str(first), 4),
        "p(q)": (None, None),
        "p(n)": (str(second), 2),
    }


def test_equal_facts_in_a_long_run_each_have_their_own_line():
    program = Program("p(X) <- X = b.\n" + "p(a).\n" * 70)
    assert [each.proof[0].line for each in program.query("p(a)", explain=True)] == [*range(2, 72)]


@pytest.mark.parametrize("best", [False, True])
def test_a_proof_goes_on_into_calls_conditions_and_negations(best):
    text = """\
        p <- (q(X) -> @not(q(X)) ; 0.1) &prod call(q, X) &prod (q(X) on D & D > 0.5).
        q(a) <- 0.75."""
    assert lines(text, "p", best=best) == [
        "0.1875 p <- @not(0.75) &prod 0.75 &prod 1.0 &godel 1.0 (line 1)",
        *[" 0.75 q(a) (line 2)"] * 3,
        " 1.0 q(a) on 0.75",
        "  0.75 q(a) (line 2)",
        " 1.0 0.75 > 0.5",
    ]


@pytest.mark.parametrize("best", [False, True])
def test_aggregates_and_fuzzy_sets_are_leaves(best):
    text = "p <- aggregate_all(count, q(_), N) & membership(N, tri(0, 2, 4)).\nq(a). q(b) <- 0.5."
    assert lines(text, "p", best=best) == [
        "0.75 p <- 1.0 &godel 0.75 (line 1)",
        " 1.0 aggregate_all(count,q(_),1.5)",
        " 0.75 membership(1.5,tri(0,2,4))",
    ]


@pytest.mark.parametrize("best", [False, True])
def test_an_anonymous_variable_shows_its_value(best):
    assert lines("p(_) <- q(_, _) & call(q, _, b).\nq(a, b).", "p(c)", best=best) == [
        "1.0 p(c) <- 1.0 &godel 1.0 (line 1)",
        *[" 1.0 q(a,b) (line 2)"] * 2,
    ]


def test_a_crisp_condition_with_endless_answers_is_a_leaf():
    text = "p(N) <- (between(1, inf, N) & N * N > 5 -> 0.5 ; 0.1)."
    assert lines(text, "p(N)", best=True, timeout=10) == [
        "0.5 p(3) (line 1)",
        " 1.0 between(1,inf,3) &godel 3 * 3 > 5",
    ]


def test_an_operand_that_only_leads_back_is_done_without():
    text = "r(X, Y) <- e(X, Y) | r(X, Z) & e(Z, Y).\ne(a, b) <- 0.5.\ne(b, b)."
    assert lines(text, "r(a, b)", best=True) == [
        "0.5 r(a,b) <- 0.5 |godel 0.0 (line 1)",
        " 0.5 e(a,b) (line 2)",
        " 0.0 r(a,_) &godel e(_,b) (taken as bottom)",
    ]


def test_a_degree_that_is_only_approached_says_so():
    assert lines("p <- @aver(p, 0.8).", "p", best=True) == [
        "0.8 p <- @aver(0.8, 0.8) (line 1)",
        " 0.8 p (the limit of a cycle)",
    ]


def test_a_shared_proof_is_written_once():
    text = "".join(f"p{n + 1} <- p{n} & p{n}.\n" for n in range(40)) + "p0."
    assert len(lines(text, "p40", best=True)) == 81


def test_incomparable_degrees_are_joined():
    program = Program("p <- [0.2, 0.9].\np <- [0.4, 0.5].\np <- [0.1, 0.1].\np <- p.", "interval")
    assert lines(program, "p", best=True) == [
        "[0.4,0.9] p (the supremum of its parts)",
        " [0.2,0.9] p (line 1)",
        " [0.4,0.5] p (line 2)",
    ]


@pytest.mark.parametrize("best", [False, True])
@pytest.mark.parametrize(
    "lattice, weight",
    [("bool", "true"), ("cost", "3"), ("real", "-2"), ("proof", "proof(0.5,[r])"), ("tv", "top")],
)
def test_any_lattice_in_the_sandbox(lattice, weight, best):
    program = Program(f"p(X) <- q(X) & q(X).\nq(a) with {weight}.", lattice, sandbox=True)
    [answer] = program.query("p(X)", best=best, explain=True)
    [proof] = answer.proof
    assert (proof.atom, proof.written_degree) == ("p(a)", answer.written_degree)
    assert [part.line for part in proof.parts] == [2, 2]


def test_the_sandbox_still_checks_a_goal():
    with pytest.raises(InputError, match="sandbox"):
        Program(sandbox=True).query("{shell(true)}", explain=True)


@pytest.mark.parametrize("best", [False, True])
def test_a_match_by_similarity_names_what_was_written(best):
    program = Program("p(a) <- q(a).\nq(c) <- 0.9.", similarity="a ~ b = 0.6. a ~ c = 0.7.")
    assert lines(program, "p(b)", best=best) == [
        "0.6 p(b) <- 0.6 &godel 0.7 (line 1, similar to p(a))",
        " 0.7 q(a) (line 2, similar to q(c))",
    ]


@pytest.mark.parametrize("options", [{"top": 3}, {"threshold": 0.2}, {"threshold": 0.2, "best": 1}])
def test_endless_answers_end_as_they_do_without_a_proof(options):
    program = Program("n(0).\nn(N) <prod n(M) &prod N is M + 1 with 0.5.")
    answers = program.query("n(N)", explain=True, timeout=20, **options)
    assert [(each.proof[0].atom, each.proof[0].degree) for each in answers] == [
        ("n(0)", 1),
        ("n(1)", 0.5),
        ("n(2)", 0.25),
    ]


@pytest.mark.parametrize("best", [False, True])
def test_a_deep_proof_is_written_or_refused(cli, tmp_path, best):
    (path := tmp_path / "p.fpl").write_text("n(0). n(N) <- N > 0 & M is N - 1 & n(M).")
    flags = ["--explain", "--format", "jsonl", *["--best"] * best]
    assert cli("run", path, "-g", "n(1990)", *flags).out.count('"n(') == 1991
    with pytest.raises(LimitError, match="deeper than the limit of 2,000"):
        next(Program.from_file(path).query("n(2001)", best=best, explain=True))


def test_errors_keep_their_place():
    with pytest.raises(EvaluationError, match="<program>:2:1: division by zero"):
        next(Program("q.\np <- q & _ is 1 / 0.").query("p", explain=True))


def test_the_time_limit_holds_for_proofs():
    calls = []

    def slow_the_second_time():
        calls.append(None)
        while len(calls) > 1:
            current_limits().check()
        yield [], 1.0

    program = Program("p <- f.", functions={("f", 0): slow_the_second_time})
    with pytest.raises(TimeLimitError):
        next(program.query("p", best=True, explain=True, timeout=0.5))


def test_the_best_proof_of_one_atom_follows_added_facts():
    program = Program(ROUTES)
    assert program.best_proof("r", "a", "c").degree == 0.4
    assert program.best_proof("r", "c", "a") is None
    program.add_facts("e", [("c", "a", 0.25)])
    assert [part.atom for part in program.best_proof("r", "c", "a").parts] == ["e(c,a)"]
    with pytest.raises(InputError, match="unknown predicate r/1"):
        program.best_proof("r", "a")


def test_a_notebook_shows_proofs_as_text():
    html = Program("p('<b>').").query("p(X)", explain=True)._repr_html_()
    assert "<th>proof</th>" in html and "p(&#x27;&lt;b&gt;&#x27;)" in html and "<b>" not in html
