import gc
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fuzzylp.bridge import engine
from fuzzylp.errors import InputError, StackOverflowError, TimeLimitError
from fuzzylp.limits import limited
from fuzzylp.terms import String, Var, decode, struct

LOOPS = """
spin(_) :- spin(_).
backtrack(_) :- repeat, fail.
grow(X) :- grow(Y), X = s(Y).
"""


@pytest.fixture
def loops():
    module = engine.Module()
    assert module.load(LOOPS) == []
    return module


def test_terms_cross_both_ways_as_data():
    term = struct("f", "a'). halt. %", String('"'), [1, 2.5, []], struct("eval", "x"), "[]", "é😀")
    assert decode(engine.call("bridge", "encoded", term)) == term


def test_variables_of_one_name_are_shared():
    first, second, third = decode(
        engine.call("bridge", "encoded", engine.as_term([Var("X"), Var("X"), Var("_")]))
    )
    assert first == second != third


def test_solutions_can_be_advanced_in_turn():
    low, high = (engine.Solutions("system", "between", start, "inf") for start in (1, 10))
    assert [next(low), next(high), next(low), next(high)] == [1, 10, 2, 11]


def test_a_workspace_keeps_global_variables_between_calls_from_any_thread():
    module = engine.Module()
    module.load("keep(Term, done) :- nb_setval(kept, Term).")
    workspace = engine.LastingEngine()
    workspace.call(module.name, "keep", [1, 2])
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: workspace.call("system", "nb_getval", "kept"), range(20)))
    assert found == [[1, 2]] * 20


@pytest.mark.parametrize("loop", ["spin", "backtrack"])
def test_a_timeout_stops_a_loop_and_the_next_goal_runs(loops, loop):
    with pytest.raises(TimeLimitError, match=r"0\.1 s"), limited(timeout=0.1):
        engine.call(loops.name, loop)
    assert engine.call("system", "succ", 1) == 2


def test_a_timeout_stops_a_directive():
    with pytest.raises(TimeLimitError), limited(timeout=0.1):
        engine.Module().load(":- repeat, fail.")


def test_an_overflow_is_our_error(loops, monkeypatch):
    monkeypatch.setattr(engine, "DEFAULT_STACK_LIMIT", 2**23)
    with pytest.raises(StackOverflowError, match="8 MB"):
        engine.call(loops.name, "grow")


def test_ctrl_c_reaches_the_caller(loops):
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        engine.call(loops.name, "spin")


def test_what_a_callback_raises_passes_through():
    def refuse(_):
        raise InputError("no")

    callback = engine.Callback(refuse)
    with pytest.raises(InputError, match="no"):
        engine.call("bridge", "callback", callback.number, [1])


def test_a_callback_can_run_another_goal():
    callback = engine.Callback(lambda number: engine.call("system", "succ", number))
    assert engine.call("bridge", "callback", callback.number, [1]) == 2


def test_errors_do_not_name_private_modules(loops):
    with pytest.raises(engine.PrologError, match="absent/1") as raised:
        engine.call(loops.name, "absent")
    assert loops.name not in str(raised.value)


def test_load_messages_have_places():
    [message] = engine.Module().load("fine.\nbroken(.\n")
    assert (message.kind, message.line) == ("error", 2)


def test_a_dropped_module_is_destroyed():
    module = engine.Module()
    module.load("p(1).")
    name = module.name
    del module
    gc.collect()
    assert name not in list(engine.Solutions("system", "current_module"))
