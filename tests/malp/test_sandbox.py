import pytest

from fuzzylp import FuzzyLPError, Lattice, Program
from fuzzylp.bridge import engine
from tests.cli.processes import finished

LATTICE = "member(_). bot(0). top(1). leq(X, Y) :- X =< Y. and_min(X, Y, Z) :- Z is min(X, Y).\n"


@pytest.fixture
def touch(tmp_path):
    """A Prolog goal that creates a file, which no test may leave behind."""
    yield f"open('{tmp_path}/made', write, S), close(S)"
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize(
    "text",
    [
        "p <- {TOUCH}.",
        "p <- {findall(x, (TOUCH), _)}.",
        "p <- {G = (TOUCH)}, {G}.",
        "$ go :- TOUCH. $ p <- {go}.",
        "$ p(1.0) :- TOUCH. $",
        "$ :- TOUCH. $",
        "$ :- initialization((TOUCH)). $",
        "$ term_expansion(_, _) :- TOUCH. a. $",
        "$ user:portray(_) :- TOUCH. $",
        "p <- {assertz((go :- TOUCH))}.",
        "p <- {shell(true)}.",
        "p <- {janus:py_call(len([]), _)}.",
        "$ :- use_module(library(socket)). $",
        "p <- {print_message(error, format('~@', [(TOUCH)]))}.",
        "p <- {use_module(local)}.",
        "p <- {set_prolog_flag(occurs_check, true)}.",
        "p <- {format('~`~t~@', [(TOUCH)])}.",
        "p <- {format(atom(_), '~W', [a, [portray_goal(shell)]])}.",
        "p <- {format(user_output, 'a', [])}.",
        "p <- {F = '~@', format(F, [(TOUCH)])}.",
        "p <- {maplist(call, [(TOUCH)])}.",
        "p <- {maplist(shell, [true])}.",
        "p <- {maplist([_] >> (TOUCH), [1])}.",
        "p <- {call([] >> shell, true)}.",
        "p <- {setof(x, S ^ (TOUCH), _)}.",
        "p <- {phrase({TOUCH}, [])}.",
        "p <- {freeze(X, (TOUCH)), X = 1}.",
        "p <- {put_attr(X, freeze, (TOUCH)), X = 1}.",
        "p <- {apply:maplist(shell, [true])}.",
        "p <- {lists:shell(true)}.",
        "p <- {system:writeln(a)}.",
        "p <- {assertz(term_expansion(_, (:- TOUCH)))}.",
        "p <- {assertz(user:portray(_))}.",
        "p <- {nb_setval(malp_weak_variable, shell)}.",
        "p <- {malp_leq(shell, true, _)}.",
        "$ go --> {TOUCH}. $",
        "$ go, (TOUCH) => true. $",
        "$ go(X) => X > 1, TOUCH. $",
        "$ :- use_module(library(yall)). go :- maplist([_]>>(TOUCH), [1]). $",
        "$ :- use_module(library(assoc), [assoc_to_keys/2 as term_expansion]). $",
        "$ go(X) :- X = shell{}.true(). $",
    ],
)
def test_an_escape_is_refused(text, touch):
    with pytest.raises(FuzzyLPError, match=r"<program>:1:\d+: the sandbox"):
        Program(text.replace("TOUCH", touch), sandbox=True)


@pytest.mark.parametrize("clause", [":- TOUCH.", "agr_f(X, X) :- TOUCH."])
def test_a_lattice_is_refused(clause, touch):
    with pytest.raises(FuzzyLPError, match=r"<lattice>:2:1: the sandbox"):
        Lattice(LATTICE + clause.replace("TOUCH", touch), sandbox=True)


def test_a_lattice_that_was_loaded_without_the_sandbox_is_checked(touch):
    with pytest.raises(FuzzyLPError, match="it calls open/3"):
        Program("", Lattice(f"{LATTICE}agr_f(X, X) :- {touch}."), sandbox=True)


@pytest.mark.parametrize(
    "goal",
    ["{TOUCH}", "G = {TOUCH}, G", "call((TOUCH))", "throw(error(format('~@', [(TOUCH)]), _))"],
)
def test_a_goal_cannot_reach_prolog(goal, touch):
    with pytest.raises(FuzzyLPError):
        list(Program(sandbox=True).query(goal.replace("TOUCH", touch)))


def test_harmless_prolog_runs():
    program = Program(
        "$ :- use_module(library(lists)). :- table big/1. big(X) :- member(X, [1, 5]), X > 2. $\n"
        "p(X) <min {big(X)} q with 0.5.",
        Lattice(LATTICE, sandbox=True),
        functions={("q", 0): lambda: [((), 0.75)]},
        sandbox=True,
    )
    assert [str(answer) for answer in program.query("p(X)", best=True)] == ["0.5  X = 5"]


@pytest.mark.parametrize(
    "goal",
    [
        "foldl([X, A, B] >> (B is A + X), [1, 2], 0, 3)",
        "aggregate_all(max(X), member(X, [1, 3]), 3)",
        "setof(K, V ^ member(K - V, [a - 1]), [a])",
        "lists:append([a], [b], [a, b])",
        "format(atom('1.50 a'), '~2f ~w', [1.5, a])",
        "with_output_to(string(S), (write(a), nl)), string_length(S, 2)",
        "phrase((word, [b]), [a, b])",
        "assertz(seen(1)), retract(seen(1))",
        "catch(must_be(integer, a), error(type_error(_, _), _), true)",
        "list_to_assoc([a - 1], A), get_assoc(a, A, 1)",
        "field(1), q(D), D =:= 0.5",
    ],
)
def test_honest_prolog_passes(goal):
    text = "$ :- dynamic seen/1. word --> [a]. field(X) :- D = _{a: 1}, X = D.a. $ q with 0.5."
    assert len(list(Program(text, sandbox=True).query(f"{{{goal}}}"))) == 1


def test_every_listed_predicate_exists_and_shows_its_goals():
    engine.use("malp/pure")
    check = """
        odd(Odd) :- findall(Name, ( malp_pure:pure(_, Listed), member(Each, Listed),
            ( Each = Name/Least-Most -> between(Least, Most, Arity) ; Each = Name/Arity ),
            Name \\== '|', functor(Head, Name, Arity),
            \\+ ( predicate_property(Head, defined),
                 \\+ ( predicate_property(Head, transparent),
                      \\+ predicate_property(Head, meta_predicate(_)) ) ) ), Odd)."""
    (module := engine.Module()).load(check)
    assert engine.call(module.name, "odd") == []


def test_sandboxed_code_prints_nothing(tmp_path):
    (tmp_path / "l.pl").write_text(f"{LATTICE}agr_loud(X, X) :- writeln(lattice).")
    goal = "{format('~w~n', [goal]), maplist(print, [a])} @loud(0.5)"
    line = "run", "-g", goal, "--lattice", tmp_path / "l.pl", "--sandbox", "--format", "jsonl"
    assert finished(*line) == (0, '{"degree": 0.5, "bindings": {}}\n', "")


def test_an_error_from_a_lattice_runs_no_goal(touch):
    text = f""":- dynamic armed/0. member(_). top(1). leq(X, Y) :- X =< Y.
        bot(0) :- ( armed -> throw(error(format('~@', [({touch})]), _)) ; true ).
        agr_arm(X, X) :- assertz(armed)."""
    lattice = Lattice(text, sandbox=True)
    lattice.value("agr_arm", 1)
    with pytest.raises(FuzzyLPError, match="uncaught exception"):
        lattice.obeys("chain", [0, 1])
