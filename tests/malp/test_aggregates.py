"""Aggregates and quantifiers, against SQLite and brute force, and beside the older features."""

import random
import sqlite3
from collections import defaultdict

import pytest

from fuzzylp import Lattice, Program
from fuzzylp.errors import EvaluationError, InputError
from fuzzylp.tracing import trace
from fuzzylp.tuning import tune
from fuzzylp.unfolding import unfold

PEOPLE = "person(a). person(b). person(c). person(d). tall(a). tall(b) <- 0.8. tall(c) <- 0.4. "
either_way = pytest.mark.parametrize("best", [False, True])


def values(program, goal, **options):
    return [tuple(answer.bindings.values()) for answer in program.query(goal, **options)]


def degree(program, goal, **options):
    return next((answer.degree for answer in program.query(goal, **options)), 0)


@either_way
@pytest.mark.parametrize("seed", range(6))
def test_crisp_tables_give_what_sqlite_gives(seed, best):
    chance = random.Random(seed)
    sales = [
        (chance.choice("abcd"), chance.randrange(3), chance.choice([1, 2, 2, -7, 10**15, 0.5]))
        for _ in range(chance.randint(5, 40))
    ]
    days = [(chance.randrange(3), chance.choice("xy")) for _ in range(5)]
    database = sqlite3.connect(":memory:")
    database.executescript("create table sale(shop, day, n); create table day(day, kind)")
    database.executemany("insert into sale values (?, ?, ?)", sales)
    database.executemany("insert into day values (?, ?)", days)
    program = Program("yes.", facts={"sale": sales, "day": days}, plain=seed % 2)
    shops = "aggregate_all(set(_S), sale(_S, _, _), _Shops) & member(Shop, _Shops)"
    sources = {
        "sale(Shop, _, _N)": "sale",
        "sale(Shop, _D, _N) & day(_D, _) & _N < 3": "sale join day using (day) where n < 3",
        "sale(Shop, _D, _N) & sale(Shop, _D, _N)": "sale join sale as other using (shop, day, n)",
    }
    columns = {
        "count": "count(*)",
        "sum(_N)": "sum(n)",
        "sum(2 * _N)": "sum(2 * n)",
        "mean(_N)": "avg(n)",
        "max(_N)": "max(n)",
        "min(_N)": "min(n)",
    }
    for rows, source in sources.items():
        for kind, column in columns.items():
            wanted = dict(database.execute(f"select shop, {column} from {source} group by shop"))
            # With `yes`, the goal is more than a join of rows, and takes the general way.
            for inner in (rows, f"{rows} & yes"):
                goal = f"{shops} & once({rows.replace('_N', '_M').replace('_D', '_E')})"
                found = values(program, f"{goal} & aggregate_all({kind}, {inner}, V)", best=best)
                assert {shop: pytest.approx(v, rel=1e-14) for shop, v in found} == wanted
                assert all(type(v) is type(wanted[shop]) for shop, v in found)


@either_way
@pytest.mark.parametrize("rule", ["", "row(X) <- other(X)."])
@pytest.mark.parametrize("call", ["row(_X)", "call(row(_X))"])
def test_a_join_of_equal_rows_with_themselves_counts_each_pair(call, rule, best):
    program = Program(f"yes. other(1). {rule}", facts={"row": [(1,), (1,), (1,), (2,)]})
    for inner, count in {f"{call} & {call} & yes": 3 * 3 + 1, f"({call} ; {call})": 4}.items():
        assert values(program, f"aggregate_all(count, {inner}, N)", best=best) == [(count,)]


@either_way
def test_an_answer_with_a_free_variable_counts_as_it_is_listed(best):
    program = Program("r(1). r(2). s with 0.5.")
    listed = sum(answer.degree for answer in program.query("r(X) | s", best=True))
    [answer] = program.query("aggregate_all(count, r(X) | s, N)", best=best)
    assert answer.bindings["N"] == listed == 2.5


@either_way
@pytest.mark.parametrize("seed", range(10))
def test_fuzzy_programs_give_what_brute_force_gives(seed, best):
    chance, nodes = random.Random(seed), range(5)
    weights = [0.2, 0.5, 0.9, 1.0]
    edges = [(*chance.choices(nodes, k=2), chance.choice(weights)) for _ in range(9)]
    good = {node: chance.choice(weights) for node in chance.sample(nodes, 4)}
    way = defaultdict(float)
    for _ in nodes:
        for start, end, weight in edges:
            way[start, end] = max(way[start, end], weight)
            for first in nodes:
                way[first, end] = max(way[first, end], way[first, start] * weight)
    program = Program(
        "way(X, Z) <- edge(X, Z). way(X, Z) <- way(X, Y) &prod edge(Y, Z).\n"
        + "".join(f"edge({a}, {b}) <- {w}.\n" for a, b, w in edges)
        + "".join(f"good({node}) <- {w}.\n" for node, w in good.items())
    )
    for start in nodes:
        ends = {end: way[start, end] for end in nodes if way[start, end]}
        count, total = sum(ends.values()), sum(end * d for end, d in ends.items())
        wanted = {"count": count, "sum(_Y)": total, "set(_Y)": sorted(ends)}
        wanted |= {"mean(_Y)": total / count, "max(_Y)": max(ends)} if ends else {}
        for kind in ("count", "sum(_Y)", "set(_Y)", "mean(_Y)", "max(_Y)"):
            found = values(program, f"aggregate_all({kind}, way({start}, _Y), V)", best=best)
            assert found == ([(pytest.approx(wanted[kind]),)] if kind in wanted else [])
        share = sum(min(d, good.get(end, 0)) for end, d in ends.items()) / (count or 1)
        for name, expected in {
            "proportion": share,
            "most": min(1, max(0, (share - 0.3) / 0.5)),
            "few": min(1, max(0, (0.7 - share) / 0.5)) if ends else 0,
            "forall": min((good.get(end, 0) for end in ends), default=1),
        }.items():
            found = degree(program, f"{name}(way({start}, _Y), good(_Y))", best=best)
            assert found == pytest.approx(expected, abs=1e-9), name


@either_way
@pytest.mark.parametrize(
    ("goal", "wanted"),
    [
        ("aggregate_all(sum(_X), member(_X, [1, 1, 2]), V)", "4"),
        ("aggregate_all(bag(_X), member(_X, [b, a, b]), V)", "[b,a,b]"),
        ("findall(_X, member(_X, [b, a, b]), V)", "[b,a,b]"),
        ("aggregate_all(sum(_X), (member(_X, [1, 1]) ; fail), V)", "2"),
        ("aggregate_all(sum(_X), (true -> member(_X, [1, 1]) ; fail), V)", "2"),
        ("aggregate_all(sum(_X), member(_X, [1, 1]) | fail, V)", "2"),
        ("aggregate_all(sum(_X), call(member(_X, [1, 1])), V)", "2"),
        ("aggregate_all(count, member(_X, [1, 1]) & member(_X, [1, 1]), V)", "4"),
        ("aggregate_all(sum(_X), member(_X, [1 + 2, 4]), V)", "7"),
        ("aggregate_all(mean(_D), member(_, [1, 2]) on _D, V)", "1.0"),
        ("@not(member(a, [b])) on V", "1.0"),
        ("aggregate_all(max(_X), member(_X, [e, pi, a]), V)", "pi"),
        ("aggregate_all(min(_D, _P), tall(_P) on _D, V)", "min(0.4,c)"),
        ("aggregate_all(count, fail, V)", "0"),
        ("aggregate_all(count, person(_P) & \\+ tall(_P), V)", "1"),
        ("aggregate_all(count, person(_P) & @not(tall(_P) & 0.25), V)", "3.25"),
        ("_G = person(_) & aggregate_all(count, _G, V)", "4"),
        ("aggregate_all(max(_N), person(_P) & aggregate_all(count, tall(_P), _N), V)", "1"),
    ],
)
def test_single_goals(goal, wanted, best):
    [answer] = Program(PEOPLE, sandbox=True).query(goal, best=best, threshold=0.9)
    assert answer.written_bindings == {"V": wanted}


@either_way
@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("aggregate_all(sum(X), member(X, [1, e]), _)", "expected a number, found e"),
        ("aggregate_all(sum(2 * X), member(X, [1, e]), _)", "expected a number, found e"),
        ('aggregate_all(mean(X), member(X, ["7"]), _)', 'expected a number, found "7"'),
        ('aggregate_all(max(X + 1), member(X, ["7"]), _)', 'expected a number, found "7"'),
        ("aggregate_all(sum(X), member(X, [['7']]), _)", r"expected a number, found \['7'\]"),
        ("aggregate_all(max(X), member(X, [1, '']), _)", "cannot compare '' with 1"),
        ("aggregate_all(avg(X), tall(X), _)", r"takes count, sum\(X\), mean\(X\)"),
        ("call(forall(person(X)), tall(X))", "cannot be called through a variable"),
        ("loop(_)", "depends on itself through"),
        ("popular(a)", "depends on itself through"),
    ],
)
def test_refusals(goal, message, best):
    loops = (
        "loop(N) <- aggregate_all(count, loop(_), N). popular(_) <- most(person(Y), popular(Y))."
    )
    with pytest.raises(EvaluationError, match=message):
        list(Program(PEOPLE + loops).query(goal, best=best))


def test_a_group_that_an_operand_left_free_is_refused():
    with pytest.raises(EvaluationError, match="bind the variable first"):
        values(Program(PEOPLE), "@aver(tall(P), aggregate_all(count, person(P), 1))", best=True)


@either_way
def test_recursion_that_descends_through_an_aggregate(best):
    program = Program(
        "part(bike, wheel, 2). part(bike, frame, 1). part(wheel, spoke, 32).\n"
        "size(X, S) <- aggregate_all(sum(N * K), part(X, Y, N) & size(Y, K), B) & S is B + 1."
    )
    assert values(program, "size(bike, S)", best=best) == [(68,)]


def test_an_aggregate_leaves_the_derivations_around_it_as_they_were():
    program = Program("p(a). q(X) <- p(X).", similarity="a ~ b = 0.5.")
    goal = "aggregate_all(count, q(_), N) & q(X)"
    assert values(program, goal) == [(1.5, "a")]
    assert values(program, goal, best=True) == [(1.5, "a"), (1.5, "b")]


def test_a_function_that_repeats_an_answer_is_no_table_of_rows():
    program = Program(functions={("f", 1): lambda _: [((1,), 0.5), ((1,), 0.25)]})
    assert values(program, "aggregate_all(count, f(_), N)") == [(0.5,)]


@either_way
def test_other_lattices(best):
    costs = Program("p(1). p(2). q(1) <- 3. q(2) <- 5.", "cost")
    assert values(costs, "aggregate_all(sum(_X), p(_X), N)", best=best) == [(3,)]
    assert values(costs, "aggregate_all(max(_X), q(_X), N)", best=best) == [(2,)]
    assert degree(costs, "forall(p(_X), q(_X))", best=best) == 5
    with pytest.raises(EvaluationError, match="cannot weigh an answer of degree 3"):
        values(costs, "aggregate_all(count, q(_), N)", best=best)
    with pytest.raises(InputError, match="most/2 needs degrees from 0 to 1"):
        costs.query("most(p(X), q(X))")
    assert values(Program("p(1). p(2).", "bool"), "aggregate_all(count, p(_), N)") == [(2,)]
    proofs = Program("p(1) <- proof(0.5, [a]). p(2).", "proof")
    assert values(proofs, "aggregate_all(count, p(_), N)", best=best) == [(1.5,)]
    intervals = Program("p(1) <- [0.2, 0.9]. p(2) <- [0.4, 0.5].", "interval")
    assert values(intervals, "aggregate_all(count, p(_), N)", best=best) == [(1.0,)]
    with pytest.raises(EvaluationError, match="cannot be compared"):
        degree(intervals, "forall(p(_X), p(_X))", best=best)


@either_way
def test_a_programs_own_definition_wins(best):
    use = "use(X) <- most(X, 3) & few(X, [y]) & forall(X, _) & last(X, _) & membership(X, _).\n"
    program = Program(
        use + "most(a, 3) <- 0.9. few(X, [_]) <- X = a. $ last(a, b, 0.8). $ :- dynamic member/2.",
        facts={"forall": [("a", "b", 0.7)]},
        functions={("membership", 2): lambda x, _: [((x, "club"), 0.6)]},
    )
    assert [str(answer) for answer in program.query("use(X)", best=best)] == ["0.6  X = a"]
    assert degree(program, "call(most, a, 3)", best=best) == 0.9
    assert values(program, "member(X, [a])", best=best) == []
    assert "most(a, 3, 0.9)." in program.to_prolog()


def test_a_lattices_members_keep_their_names():
    lattice = Lattice(
        "member(most(_, _)). member(last(_, _)). bot(most(0, 0)). top(last(1, 1)). "
        "leq(most(_, _), _). leq(_, last(_, _))."
    )
    assert [each.written_degree for each in Program("", lattice).query("last(1, 2)")] == [
        "last(1,2)"
    ]
    assert not list(Program("", lattice).query("most(0, 0)"))


def test_the_tools():
    text = (
        PEOPLE
        + "big(P) <- tall(P) & person(_).\nn(N) <- aggregate_all(count, big(_), N) & tall(a)."
    )
    program = Program(text)
    assert len(trace(program, "n(N) & most(person(P), big(P))").answers) == 1
    assert values(Program(unfold(text, 9)), "n(N)") == values(program, "n(N)") == [(2.2,)]
    with pytest.raises(InputError, match=r"2:9: aggregate_all/3 needs fuzzylp's own run-time"):
        program.to_prolog()
    tuned = tune(PEOPLE + "t(P) <- tall(P) #&c #w.", "0.33 -> proportion(person(P), t(P)).")
    assert tuned.choices == {"#&c": "&prod", "#w": "0.6"}
    assert tune(PEOPLE, "0.275 -> proportion(person(P), tall(P) &prod #w).").error == 0


def test_rules_that_xpath_calls(cli, tmp_path):
    (rules := tmp_path / "r.fpl").write_text(
        "price(10). price(30).\n"
        "dear(P) <- aggregate_all(mean(X), price(X), M) & membership(P, fs(right, M, 2 * M)) &\n"
        "    similar_text(abcd, abcx) & most(price(Y), Y < P) & member(P, [30, 35])."
    )
    (document := tmp_path / "d.xml").write_text('<a><b p="35"/><b p="30"/><b p="5"/></a>')
    outcome = cli("xpath", "//b[dear(@p)]", document, "--rules", rules, "--format", "jsonl")
    assert [record["rsv"] for record in outcome.records] == [0.75, 0.4]


def test_a_fold_by_aver_gets_a_warning(cli):
    fold = "findall(@aver, P, tall(P), _)"
    [warning] = Program(f"{PEOPLE} p <- {fold} & person(P).").warnings
    assert "aggregate_all(mean(D), Goal on D, Mean)" in warning.message
    assert "averages in pairs" in cli("run", "-g", "findall(@aver, X, X = 1, _)").err
    mean = "aggregate_all(mean(_D), tall(_) on _D, M)"
    assert values(Program(PEOPLE), mean) == [(pytest.approx(2.2 / 3),)]


GROUPS = """
rating(a, x, 4). rating(b, x, 2). rating(a, y, 5). item(x). item(y). user(a). user(b).
mean(I, M) <- aggregate_all(mean(R), rating(_, I, R), M).
each(I, M) <- item(I) & mean(I, M).
late(I, M) <- mean(I, M) & item(I).
liked(I) <- most(user(U), rating(U, I, _)).
again(I, M) <- again(I, M) | rating(_, I, M).
kind(all, I, M) <- mean(I, M).
kind(one, x, 0).
same(I, I, M) <- mean(I, M).
"""


@either_way
@pytest.mark.parametrize(
    ("goal", "lines"),
    [
        ("mean(Item, M)", [3]),
        ("late(Item, M)", [3]),
        ("liked(Item)", [6]),
        ("kind(all, Item, M)", [3]),
        ("aggregate_all(count, rating(_, I, _), N) & item(I)", [1]),
        ("mean(x, M)", []),
        ("mean(_, M)", []),
        ("each(Item, M)", []),
        ("item(Item) & liked(Item)", []),
        ("kind(one, Item, M)", []),
        ("same(x, Item, M)", []),
        ("aggregate_all(sum(R), rating(_, I, R) & item(I), Sum)", []),
    ],
)
def test_a_variable_that_makes_no_groups_gets_a_warning(goal, lines, best):
    warnings = Program(GROUPS).query(goal, best=best).warnings
    assert [each.place.line for each in warnings] == lines
    assert all("one result for all, not one for each I;" in each.message for each in warnings)


def test_the_search_for_groups_ends_on_recursion():
    assert Program(GROUPS).query("again(Item, M)", best=True).warnings == []


def test_a_programs_own_aggregate_needs_no_groups():
    assert Program("forall(p(a), q). p(b).").query("forall(p(X), q)").warnings == []


def test_kept_results_are_told_apart_by_group_and_by_place():
    program = Program(
        "s(a, 1). s(a, 2). s(b, 5). open(f(_)).\n"
        "n(K, A, B) <- s(K, _) & aggregate_all(count, s(K, _), A) &\n"
        "aggregate_all(count, s(_, _), B)."
    )
    assert values(program, "n(K, A, B)", best=True) == [("a", 2, 3), ("b", 1, 3)]
    goal = "s(K, _) & aggregate_all(bag(_X), open(_X) | s(_X, 5), L)"
    assert {each.written_bindings["L"] for each in program.query(goal, best=True)} == {"[f(_),b]"}
    free = "s(K, _) & aggregate_all(bag(_X), s(a, 1) | s(_X, 5), L)"
    assert {each.written_bindings["L"] for each in program.query(free, best=True)} == {"[_]"}
