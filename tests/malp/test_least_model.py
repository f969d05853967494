import heapq
from random import Random

import pytest

from fuzzylp import FuzzyLPError, Lattice, Program
from fuzzylp.bridge import engine
from fuzzylp.errors import MemoryLimitError, StackOverflowError, TimeLimitError
from fuzzylp.lattice.definition import shipped_text
from tests.malp.random_programs import SETS


def best(text, goal, **options):
    return [str(answer) for answer in Program(text).query(goal, best=True, timeout=20, **options)]


def test_a_specific_answer_shows_only_above_a_general_one():
    text = "p(_) with 0.5. p(a) with 0.5. p(b) with 0.8. p(c) with 0.1."
    assert best(text, "p(X)") == ["0.8  X = b", "0.5  X = _"]


def test_incomparable_degrees_are_joined_before_they_are_aggregated():
    program = Program("p(_) with 1. p(a) with 2. s <- @most(p(_)).", Lattice(SETS.source))
    assert [answer.degree for answer in program.query("s", best=True)] == [7]


def test_ties_are_in_the_standard_order_whatever_their_rounding():
    assert best("p(b) <- 0.1 |luka 0.2. p(a) <- 0.3. p(c) <- 0.3.", "p(X)", top=2) == [
        "0.3  X = a",
        "0.3  X = b",
    ]


@pytest.mark.parametrize("body", ["@aver(p, 1)", "@wavg(0.99, p, 1)", "@wavg(0.9, @aver(p, p), 1)"])
def test_a_fixpoint_that_is_only_approached(body):
    assert best(f"p <- {body}.", "p") == ["1.0"]


def test_rules_with_several_recursive_calls_reach_their_fixpoint():
    """SWI-Prolog 9.2's own tabling stops at 0.212 here."""
    q = s = 0.0
    for _ in range(2000):
        highest = max(q, 0.2)
        q = (s * highest / (s + highest - s * highest)) ** 0.5
        s = 0.85 * (s * 0.9 + (highest + s) / 2) / 2
    text = """q(a) with 0.2.
        q(c) <- @somewhat(s &hamacher q(_)).
        s <prod @aver(s &prod 0.9, @aver(q(_), s)) with 0.85."""
    assert best(text, "q(X)") == [f"{q:.6g}  X = c", "0.2  X = a"]


@pytest.mark.parametrize(
    "rules",
    [
        "way(X, Y) <- way(X, Z) &prod road(Z, Y).",
        "way(X, Y) <- road(X, Z) &prod way(Z, Y).",
        "way(X, Y) <- road(X, Z) &prod call(via, Z, Y). via(X, Y) <- way(X, Y).",
        "way(X, Y) <- way(X, Z) &prod way(Z, Y).",
    ],
    ids=["left", "right", "through-call", "double"],
)
def test_routes_that_improve_many_times_equal_dijkstras(rules):
    random, towns = Random(1), range(24)
    roads = [
        (start, end, 0.999 ** ((start - end) ** 2 * random.uniform(0.9, 1.1)))
        for start in towns
        for end in random.sample(towns, 10)
    ]
    roads.sort(key=lambda road: road[2])
    wanted, frontier = {}, sorted((-degree, end) for start, end, degree in roads if start == 0)
    while frontier:
        negated, town = heapq.heappop(frontier)
        if town not in wanted:
            wanted[town] = -negated
            for _, end, degree in (road for road in roads if road[0] == town):
                heapq.heappush(frontier, (negated * degree, end))
    program = Program(f"way(X, Y) <- road(X, Y). {rules}", facts={"road": roads})
    found = {each.bindings["Y"]: each.degree for each in program.query("way(0, Y)", best=True)}
    assert found == pytest.approx(wanted)


def test_built_ins_see_final_degrees():
    text = "c(a) with 0.2. c(a) with 0.6. c(b) with 0.7."
    assert best(text, "c(a) on D") == ["1.0  D = 0.6"]
    assert best(text, "findall(_X, c(_X), L)") == ["0.6  L = [a,b]"]
    assert best(text, "once(c(X))") == ["0.6  X = a"]


@pytest.mark.parametrize("twice", ["", ", \\+ even(M)"], ids=["tabled", "iterated"])
def test_negation_through_recursion(twice):
    text = f"even(0). even(N) <- N > 0, M is N - 1, \\+ even(M){twice}."
    assert (best(text, "even(10)"), best(text, "even(9)")) == (["1.0"], [])
    with pytest.raises(FuzzyLPError, match="depends on itself through a negation"):
        best(f"even(M) <- \\+ even(M){twice}.", "even(1)")


def test_a_threshold_ends_a_search_through_a_cycle():
    program = Program(
        "road(a, b) with 0.9. road(b, a) with 0.8.\n"
        "way(X, Y) <- road(X, Y). way(X, Y) <- road(X, Z) &prod way(Z, Y)."
    )
    degrees = [each.degree for each in program.query("way(a, _)", threshold=0.648, timeout=20)]
    assert degrees == pytest.approx([0.9, 0.72, 0.648])


def test_an_endless_recursion_suggests_best():
    program = Program("p <- p &prod q. q. loop <prod loop with 0.9.")
    with pytest.raises(TimeLimitError, match="--best"):
        next(program.query("loop", timeout=0.2))
    limit = "{set_prolog_flag(stack_limit, 1000000)}"
    with pytest.raises(StackOverflowError, match="--best"):
        next(program.query(f"{limit} catch(p, _, true)"))
    assert list(program.query("p", best=True)) == []


NEGATING = f"{shipped_text('unit')}agr_not(X, Z) :- Z is 1 - X."


@pytest.mark.parametrize("share", [0.9, 0.99, 0.999])
def test_an_approached_limit_reaches_a_threshold_at_it(share):
    text = f"p <- @wavg({share}, p, 0.5). q <- p &prod 0.5."
    assert (best(text, "p", threshold=0.5), best(text, "q", threshold=0.25)) == (["0.5"], ["0.25"])
    assert best(text, "p", threshold=0.500000001) == []


@pytest.mark.parametrize(
    ("body", "wanted"),
    [
        ("X \\== a & d(X)", ["1.0  X = b"]),
        ("\\+ p(X) & d(X)", ["1.0  X = b"]),
        ("@not(p(X)) & d(X)", ["1.0  X = b", "0.7  X = a"]),
        ("@aver(p(X), 0.5) & nonvar(X) & d(X)", ["0.4  X = a", "0.25  X = b"]),
        ("@aver(p(X), d(X) on D & D)", ["0.65  X = a", "0.5  X = b"]),
        ("d(X) & @aver(p(Y), \\+ d(Y))", ["0.5  X = a", "0.5  X = b"]),
        ("(var(X) -> X = free ; true)", ["1.0  X = free"]),
    ],
)
def test_a_test_waits_for_its_variables(body, wanted):
    program = Program(f"p(a) with 0.3. d(a). d(b). r(X) <- {body}.", Lattice(NEGATING))
    assert list(map(str, program.query("r(X)", best=True))) == wanted


@pytest.mark.parametrize("explain", [False, True])
@pytest.mark.parametrize(
    "negation",
    [
        "@not(reached(U))",
        "@not(friend(U, F) &prod seen(F))",
        "once(@not(friend(U, _F)))",
        "@not(friend(U, _F)) on D & D",
    ],
)
def test_a_variable_that_only_a_negation_has_takes_its_best_value(negation, explain):
    program = Program(
        "user(a). user(b). friend(a, x) with 0.9. friend(a, y) with 0.2. seen(x). seen(y). "
        f"reached(U) <- friend(U, F) &prod seen(F). new(U) <- user(U) & {negation}."
    )
    found = program.query("new(U)", best=True, explain=explain)
    assert list(map(str, found)) == ["1.0  U = b", "0.1  U = a"]


@pytest.mark.parametrize(
    ("body", "culprit"),
    [
        ("X \\== a", "X \\=="),
        ("@not(p(X))", "@not"),
        ("@aver(p(X), 0.5) & var(X)", "var"),
        ("@aver(p(X), 0.5) & findall(x, p(X), _)", "findall"),
        ("@aver(p(X), first(X))", "first"),
        ("@aver(p(X), {X \\== a})", "{X"),
    ],
)
def test_a_test_that_stays_undecided_is_refused_at_its_place(body, culprit):
    text = f"r(X) <- {body}.\np(a). first(a) <- !. first(_) with 0.5."
    with pytest.raises(FuzzyLPError, match="has no value yet") as raised:
        list(Program(text, Lattice(NEGATING)).query("r(X)", best=True))
    assert (raised.value.place.line, raised.value.place.column) == (1, text.index(culprit) + 1)


@pytest.mark.parametrize(
    "rules",
    [
        "all(L) <- findall(N, sale(_, N), L).",
        "all(L) <- G = sale(_, N), findall(N, G, L).",
        "all(L) <- findall(N, @aver(sale(S, N), shop(S)) & N > 0, L). shop(c) with 0.",
        "all(L) <- findall(N, sale(_, N), L). sale(S, 0) <- S = none & fail.",
    ],
    ids=["direct", "variable-goal", "aggregator", "with-rules"],
)
def test_every_row_counts(rules):
    program = Program(rules, facts={"sale/2": [("a", 5), ("a", 5), ("b", 2), ("c", 5)]})
    [answer] = program.query("all(L)", top=1)
    assert sorted(answer.bindings["L"]) == [2, 5, 5, 5]


def test_a_recursion_with_no_cycle_keeps_prologs_order():
    text = "in(X, [X|_]). in(X, [_|T]) <- in(X, T)."
    assert best(text, "findall(_X, in(_X, [c, a, b, a]), L)") == ["1.0  L = [c,a,b]"]


def test_a_caught_error_leaves_no_unfinished_table():
    text = "n(0). n(X) <- n(Y), X is Y + 1, X < 3, (X = 2 -> throw(two) ; true)."
    assert best(text, "catch(n(A), two, A = no) & catch(n(B), two, B = no)") == [
        "1.0  A = no, B = no"
    ]


def test_similar_terms_are_instances_too():
    program = Program("eq(X, X).", similarity="a ~ b = 0.5. f/1 ~ g/1 = 0.7.")
    found = [str(each) for each in program.query("eq(f(a), B)", best=True)]
    assert found == ["1.0  B = f(a)", "0.7  B = g(a)", "0.5  B = f(b)", "0.5  B = g(b)"]
    with pytest.raises(FuzzyLPError, match="matched by similarity while neither had a value"):
        list(program.query("eq(A, B) & A = f(a)", best=True))


def test_endless_answers_meet_the_default_limit(monkeypatch):
    monkeypatch.setattr(engine, "DEFAULT_STACK_LIMIT", 2**22)
    with pytest.raises(MemoryLimitError, match="table space"):
        best("n(0). n(X) <- n(Y), X is Y + 1.", "n(X)")


@pytest.mark.parametrize("best", [False, True])
def test_findall_gives_its_list_where_its_degree_is_bottom(best):
    program = Program("e(a) with 0.3. e(b) with 0.4. n(L, D) <- findall(&luka, X, e(X), L) on D.")
    assert list(map(str, program.query("n(L, D)", best=best))) == ["1.0  L = [a,b], D = 0.0"]
    assert list(map(str, program.query("n([], D)", best=best))) == ["1.0  D = 0.0"]


def test_on_inside_an_operand():
    program = Program("f(a) with 0.4. q(X) <- @aver(f(X) on D & D, 1).")
    assert list(map(str, program.query("q(X)", best=True))) == ["0.7  X = a", "0.5  X = _"]
    answers = program.query("@aver(f(X) on _D, 1) & _D", best=True)
    assert list(map(str, answers)) == ["0.4  X = a"]
    # Where D is asked for, any other value of it is an instance too.
    with pytest.raises(FuzzyLPError, match="1:23: under --best, this use as a degree"):
        list(program.query("@aver(f(X) on D, 1) & D", best=True))
