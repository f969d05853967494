import gc
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from fuzzylp import FuzzyLPError, Program
from fuzzylp.bridge import engine
from fuzzylp.terms import String, Struct, Var

ROUTES = """
    road(a, b) with 0.9. road(b, c) with 0.8. road(c, a) with 0.7.
    way(X, Y) <- road(X, Y) ; road(X, Z) &prod way(Z, Y).
"""


def test_bindings_are_terms():
    (answer,) = Program('p(a, 1, [2.5, "s"], f(X, X)).').query("p(A, B, C, D)")
    atom, number, items, compound = answer.bindings.values()
    assert (answer.degree, atom, number, items) == (1.0, "a", 1, [2.5, String("s")])
    assert isinstance(compound, Struct)
    assert isinstance(compound.args[0], Var)
    assert compound.args[0] == compound.args[1]


def test_bindings_share_just_the_variables_that_they_should():
    (answer,) = Program("p(X, _, X).").query("p(A, B, C)")
    first, second, third = answer.bindings.values()
    assert first == third != second


def test_floats_inside_a_degree_are_rounded():
    (answer,) = Program("p <- [0.1, 0.333333333] &prod [0.7, 1.0].", "interval").query("p")
    assert answer.written_degree == "[0.07,0.333333]"
    assert answer.portable_degree == "[0.07,0.333333333]"


def test_answers_are_lazy_and_independent():
    program = Program("n(0). n(N) <- n(M), N is M + 1.")
    first, second = program.query("n(N)"), program.query("n(N)", limit=2)
    assert [next(each).bindings["N"] for each in (first, second, first, second)] == [0, 0, 1, 1]
    first.close()
    assert list(first) == list(second) == []


def test_answers_keep_their_program_alive():
    answers = Program(ROUTES).query("way(a, Y)", best=True)
    gc.collect()
    Program("other.")
    assert len(list(answers)) == 3


def test_threads_share_a_program():
    def ask(program, number):
        options = {"best": True} if number % 2 else {"threshold": 0.3}
        return [str(answer) for answer in program.query("way(a, Y)", **options)]

    shared, serial = Program(ROUTES), Program(ROUTES)
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda number: ask(shared, number), range(32)))
    assert found == [ask(serial, number) for number in range(32)]


def test_a_dropped_program_frees_its_module():
    observer = engine.Module()
    observer.load("exists(Module, yes) :- current_predicate(Module:road/3).")
    program = Program(ROUTES)
    list(program.query("way(a, Y)", best=True))
    name = program.runtime.module.name
    assert engine.call(observer.name, "exists", name) == "yes"
    del program
    gc.collect()
    assert engine.call(observer.name, "exists", name) is None


def test_a_function_is_a_predicate():
    def near(number, _):
        return [((number, number + step), 1 - step / 4) for step in (1, 2)]

    program = Program("two(X, Z) <- near(X, Y) &prod near(Y, Z).", functions={("near", 2): near})
    assert [str(each) for each in program.query("two(0, Z)", top=2)] == [
        "0.5625  Z = 2",
        "0.375  Z = 3",
    ]


def test_the_best_closure_runs_in_another_engine():
    program, caller = Program(ROUTES), engine.Module()
    caller.load("degree(Closure, Arguments, Degree) :- call(Closure, Arguments, Degree).")
    closure = program.best_closure("way", 2)
    degrees = [engine.call(caller.name, "degree", closure, ["a", end]) for end in "cz"]
    assert degrees == pytest.approx([0.72, 0.0])


@pytest.mark.parametrize("threshold", [1.5, "high", "X"])
def test_a_threshold_is_a_degree(threshold):
    with pytest.raises(FuzzyLPError, match="is not a degree of the lattice unit"):
        Program("p.").query("p", threshold=threshold)


def test_importing_the_errors_leaves_the_compiler_alone():
    script = "import sys, fuzzylp.errors; sys.exit('fuzzylp.program' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
