import pytest

from fuzzylp import FuzzyLPError, Lattice, Program
from fuzzylp.lattice import load_lattice

FACTS = "p(a) with 0.5. p(b) with 0. p(c) with 0.8. q(c) with 0.4. hold(G) <- G."


def shown(program, goal, **options):
    return [str(answer) for answer in program.query(goal, **options)]


@pytest.fixture(scope="module", params=[False, True], ids=["optimised", "plain"])
def program(request):
    return Program(FACTS, plain=request.param)


@pytest.mark.parametrize(
    ("goal", "answers"),
    [
        ("top", ["1.0"]),
        ("bot", []),
        ("&prod(0.5, 0.5, 0.5)", ["0.125"]),
        ("1e-40 &luka 1", ["1.0e-40"]),
        ("(0.1 |luka 0.2) &luka 0.7", []),
        ("@wavg(3, p(a), 1, 1)", ["0.625"]),
        ("@wavg(3, p(a), 1, 1, 0, 0.1)", ["0.625"]),
        ("@wavg(3, p(a), 0, 1, 0, 0.1)", ["0.5"]),
        ("_W = 3, @wavg(_W, p(a), 1, 1)", ["0.625"]),
        ("@a1(0.25, 0.2, 0.6)", ["0.3"]),
        ("@a2(0.5, 0.2, 0.4)", ["0.203961"]),
        ("@a3(0.5, 0.2, 0.4)", ["0.3"]),
        ("@a4(0.5, 0.2, 0.4)", ["0.25"]),
        ("q(X) ; p(X)", ["0.4  X = c", "0.5  X = a", "0.8  X = c"]),
        ("(p(X) & q(X)) | 0.1", ["0.1  X = a", "0.1  X = b", "0.4  X = c"]),
        ("1 > 2 | 0.3", ["0.3"]),
        ("{fail} p(a) | 0.3", []),
        ("+ q(a) | 0.3", []),
        ("once(p(X))", ["0.5  X = a"]),
        ("p(X) -> 0.7", ["0.5  X = a"]),
        ("p(X) -> 0.7 ; 0.2", ["0.7  X = a"]),
        ("p(b) -> 0.7 ; 0.2", ["0.2"]),
        ("(q(c) -> 0.7), true ; 0.2", ["0.4", "0.2"]),
        ("\\+ p(b)", ["1.0"]),
        ("\\+ p(a)", []),
        ("q(a) on D", ["1.0  D = 0.0"]),
        ("p(X) on 0.5", ["1.0  X = a"]),
        ("truth_degree(q(c), D) & D", ["0.4  D = 0.4"]),
        ("findall(_X, p(_X), L)", ["0.5  L = [a,c]"]),
        ("findall(&prod, _X, p(_X), L)", ["0.4  L = [a,c]"]),
        ("findall(x, q(a), L)", ["1.0  L = []"]),
        ("catch(_ is 1/0, error(E, _), 0.3)", ["0.3  E = evaluation_error(zero_divisor)"]),
        ("catch(throw(a), X, true)", ["1.0  X = a"]),
        ("call(q, X)", ["0.4  X = c"]),
        ("hold(0.3)", ["0.3"]),
        ("hold(@aver(q(a), p(c)) &prod top)", ["0.4"]),
        ("hold((q(a) -> 0.2 ; \\+ q(b)))", ["1.0"]),
        ("X =.. [f, Y], atom_concat(a, b, Y)", ["1.0  X = f(ab), Y = ab"]),
        ("X = ['A b', \"c\", 1-2|_], Y = é, Z = _", ["1.0  X = ['A b',\"c\",1-2|_], Y = é, Z = _"]),
    ],
)
def test_a_goal(program, goal, answers):
    assert shown(program, goal) == answers


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("hold(1.5)", "1.5 stands where a degree is needed"),
        ("D is 1 + 1, D", "2 stands where a degree is needed"),
        ("hold(shell(ls))", "there is no predicate shell/1"),
        ("hold(_)", "a variable has no value"),
        ("_ is a + 1", "expected a number, found a"),
        ("catch(throw(a), b, true)", "uncaught exception: a"),
        ("X = f(X)", "an answer holds itself"),
        ("p(X)&q(X)", "to call q, put a space before it"),
    ],
)
def test_an_error_in_a_goal(program, goal, message):
    with pytest.raises(FuzzyLPError, match=message):
        shown(program, goal)


def test_checks_report_every_problem_in_order():
    with pytest.raises(FuzzyLPError) as raised:
        Program(
            "p(X) <prd solvnt(X) &luk @very(1, 1) with 1.2.\n"
            "solvent(a) <- #s1 & p.\n"
            ":- set_fasill_flag(unknown, x).\n"
            "$ top(1). $"
        )
    assert [(e.place.line, e.place.column, e.message) for e in raised.value.problems] == [
        (1, 6, "unknown implication <prd in the lattice unit; did you mean <prod?"),
        (1, 11, "unknown predicate solvnt/1; did you mean solvent/1?"),
        (1, 21, "unknown connective &luk in the lattice unit; did you mean &luka?"),
        (1, 26, "@very takes 1 operand, not 2"),
        (1, 43, "1.2 is not a degree of the lattice unit"),
        (2, 15, "#s1 is left for tuning: give it a value, or let `fuzzylp tune` choose one"),
        (2, 21, "unknown predicate p/0; there is p/1"),
        (3, 1, "the flag unknown takes error, warning or fail, not x"),
        (4, 3, "top/1 belongs to the lattice; choose another name"),
    ]


def test_predicates_may_be_named_like_prologs_and_the_lattices():
    program = Program(
        "close(a). open(a, b). length(a). leq(a). member. append(a, b). atom(1). p(a). p(a, b).\n"
        "all(L) <- close(a) & open(a, b) & length(a) & leq(a) & member & append(a, b) & atom(1)"
        " & p(a) & p(a, b) {append([1], [2], L), length(L, 2)}."
    )
    assert shown(program, "all(L)") == shown(program, "all(L)", best=True) == ["1.0  L = [1,2]"]


def test_escapes_add_up_and_call_and_are_called_by_rules():
    program = Program(
        "$ n(1). half(x, 0.5). $ p(X) <- {n(X)} half(x). $ n(2). $ d(D) <- {p(1, D)}.\n"
        "first(X) <- p(X) {!}. first(none)."
    )
    assert shown(program, "p(X)") == ["0.5  X = 1", "0.5  X = 2"]
    assert shown(program, "d(D)") == ["1.0  D = 0.5"]
    assert shown(program, "first(X)") == ["0.5  X = 1"]
    assert shown(program, "first(X)", threshold=0.9) == []


def test_an_error_in_an_escape_has_its_place():
    with pytest.raises(FuzzyLPError, match=r"<program>:4:\d+: Syntax error"):
        Program("$ a. $\np.\n$ b.\nc d. $")


def test_braces_are_a_call_where_the_program_defines_them():
    assert shown(Program("'{}'(X > Y) <- X > Y & 0.5. p <- {2 > 1}."), "p") == ["0.5"]


def test_faulty_arithmetic_fails_only_when_it_runs():
    program = Program("p(1). p(2) <- _ is _ + foo(1).")
    assert shown(program, "p(1)") == ["1.0"]


def test_a_weight_may_be_a_variable():
    assert shown(Program("p(X) <prod q(X, W) with W. q(a, 0.5) with 0.8."), "p(_)") == ["0.4"]


@pytest.mark.parametrize(
    ("flag", "goal", "answers"),
    [
        ("failure_steps, false", "p(z) | 0.5", []),
        ("weak_unification, false", "p(b)", []),
        ("lambda_unification, 0.6", "p(b) ; p(c)", ["0.6"]),
        ("lambda_unification, bot", "p(c) ; a ~ b ; a \\~ z ; a = b", ["0.3", "0.6", "1.0"]),
        ("occurs_check, true", "same(X, f(X))", []),
        ("unknown, fail", "nothing | 0.5", ["0.5"]),
    ],
)
def test_a_flag(flag, goal, answers):
    text = f":- set_fasill_flag({flag}). p(a). same(X, X)."
    assert shown(Program(text, similarity="a ~ b = 0.6. b ~ c = 0.3."), goal) == answers


def test_flags_that_only_warn():
    program = Program(":- set_fasill_flag(unknown, warning). :- set_fasill_flag(trace, 1). p <- z.")
    assert [warning.message for warning in program.warnings] == [
        "the flag trace has no effect here",
        "unknown predicate z/0",
    ]


def test_similarity_reports_every_problem():
    with pytest.raises(FuzzyLPError) as raised:
        Program(similarity="p/1 ~ q/2 = 0.5.\nA ~ b = 0.5.\n~norm = prod.")
    assert [problem.place.line for problem in raised.value.problems] == [1, 2, 3]
    with pytest.raises(FuzzyLPError, match=r"(?s)1\.5 is not a degree.*did you mean prod"):
        Program(similarity="a ~ b = 1.5. ~tnorm = prd.")


def test_only_symbols_with_a_partner_leave_the_head():
    prolog = Program("p(a, k, f(z)).", similarity="a ~ b = 0.5.").to_prolog()
    assert "p(Weak0, k, f(z), " in prolog


TWO_CLAUSES = """
    :- module(mine, []).
    member(X) :- number(X).  bot(0).  top(1).  leq(X, Y) :- X =< Y.
    and_min(X, Y, X) :- X =< Y.
    and_min(_, Y, Y).
    agr_not(X, Z) :- minus(1, X, Z).
    minus(X, Y, Z) :- Z is X - Y.
"""


@pytest.mark.parametrize("plain", [False, True])
def test_only_the_first_solution_of_a_connective_counts(plain):
    assert shown(Program("p <- 0.2 & 0.7.", Lattice(TWO_CLAUSES), plain=plain), "p") == ["0.2"]


def test_connectives_are_inlined_by_their_clauses():
    prolog = Program("p <- @not(q). q.", Lattice(TWO_CLAUSES), failure_steps=False).to_prolog()
    assert "p(TV0) :- q(TV1), TV0 is 1 - TV1." in prolog


def test_a_connective_that_is_not_monotone_gets_final_degrees():
    program = Program("p <- @not(q). q with 0.25. q with 0.75.", Lattice(TWO_CLAUSES))
    assert shown(program, "p", best=True) == ["0.25"]


def test_a_base_lattice_supplies_what_a_file_lacks():
    lattice = Lattice("agr_aver(X, Y, Z) :- Z is (2 * X + Y) / 3.", base=load_lattice("unit"))
    assert shown(Program("", lattice), "@aver(0.9, 0.3) &prod 0.5") == ["0.35"]


@pytest.mark.parametrize(
    ("lattice", "message"),
    [("unt", "did you mean unit"), ("missing.pl", "missing.pl: cannot read")],
)
def test_a_lattice_that_is_not_there(lattice, message):
    with pytest.raises(FuzzyLPError, match=message):
        Program("", lattice)


def test_a_faulty_lattice():
    with pytest.raises(FuzzyLPError, match="must define bot/1, leq/2"):
        Lattice("member(_). top(1).")
    with pytest.raises(FuzzyLPError, match=r"my\.pl:2:\d+: Syntax error"):
        Lattice("member(_).\ntop(a b).", "my.pl")


def test_the_longest_rules_allowed_compile():
    deep = "@very(" * 199 + "q" + ")" * 199
    program = Program(f"q. p <- {' &prod '.join(['q'] * 900)}. r <- {deep}.")
    assert shown(program, "p & r") == ["1.0"]
