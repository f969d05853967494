"""Prolog's lists, strings and operators in rules."""

import pytest

from fuzzylp import Program
from fuzzylp.bridge import engine
from fuzzylp.compiler.builtins import LIBRARIES
from fuzzylp.errors import InputError
from fuzzylp.terms import Struct, Var, struct
from fuzzylp.tracing import trace
from fuzzylp.tuning import tune
from fuzzylp.unfolding import unfold

LIKES = """:- op(700, xfx, [likes, ===>]).
:- op(200, fy, very).
ann likes tea with 0.8.
bob likes very tea.
X likes coffee <prod X likes tea with 0.5.
very X <- @very(X).
$ step(a ===> b). $
"""


def shown(program, goal, **options):
    return list(map(str, program.query(goal, **options)))


def test_each_library_predicate_is_where_it_is_called_and_is_pure():
    engine.use("malp/pure")
    for (name, arity), module in LIBRARIES.items():
        head = struct(":", module, Struct(name, (Var("_"),) * arity))
        defined = struct("predicate_property", head, "defined")
        pure = struct(":", "malp_pure", struct("is_pure", name, arity))
        assert engine.call("system", "findall", "yes", struct(",", defined, pure)) == ["yes"], name


@pytest.mark.parametrize("best", [False, True])
def test_a_programs_names_do_not_hide_the_built_ins_of_another_arity(best):
    program = Program("last(x). append(a, b). $ nth1(_, _, 1.0). $", sandbox=True)
    goal = "append([a], [b], L) & last(L, X) & nth1(1, L, Y) & last(Z)"
    assert shown(program, goal, best=best) == ["1.0  L = [a,b], X = b, Y = a, Z = x"]


def test_strings():
    goal = 'split_string("a b", " ", "", _P) & atomic_list_concat(_P, -, _A) & upcase_atom(_A, U)'
    assert shown(Program(), goal) == ["1.0  U = 'A-B'"]


def test_another_predicate_of_prologs_gets_its_escape_shown():
    with pytest.raises(InputError, match=r"write \{maplist\(atom, L\)\}\n"):
        Program().query("maplist(atom, L)")
    with pytest.raises(InputError, match=r"\{edges\(a, b\)\}; did you mean edge/2"):
        Program("edge(a, b).").query("edges(a, b)")


@pytest.mark.parametrize("best", [False, True])
def test_operators(best):
    program = Program(LIKES, sandbox=True)
    assert shown(program, "bob likes X", best=best) == ["1.0  X = very tea"]
    assert shown(program, "very (ann likes coffee)", best=best) == ["0.16"]
    assert shown(program, "{step(X)} & X = (_ ===> Y)", best=best) == ["1.0  X = a===>b, Y = b"]


def test_operators_in_the_tools():
    assert len(trace(Program(LIKES), "ann likes W").answers) == 2
    assert shown(Program(unfold(LIKES, 3)), "ann likes coffee", best=True) == ["0.4"]
    assert tune(LIKES + "cy likes tea with #w.", "0.3 -> cy likes coffee.").choices == {"#w": "0.6"}
    with pytest.raises(InputError, match="expected an operator"):
        Program("p.").query("ann likes tea")


@pytest.mark.parametrize(
    "declaration", ["0, xfx, a", "700, xf, a", "700, xfx, is", "700, xfx, X", "700, xfx, 'a b'"]
)
def test_a_bad_declaration_is_refused(declaration):
    with pytest.raises(InputError, match="1:1: op takes"):
        Program(f":- op({declaration}).")
