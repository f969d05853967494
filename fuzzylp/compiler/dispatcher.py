"""`call/N` and variables as goals: one compiled clause for each kind of term that can be called."""

from collections.abc import Iterator

from fuzzylp.compiler.builtins import AS_DEGREE, BUILTINS, GRADED
from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.compiler.clauses import Clause, open_atom
from fuzzylp.compiler.goals import conjunction
from fuzzylp.compiler.laws import laws_of
from fuzzylp.syntax.tree import (
    AGGREGATES,
    CONTROLS,
    Atom,
    Connective,
    Control,
    Degree,
    Escape,
    Formula,
    Guarded,
    Operator,
    Predicate,
)
from fuzzylp.terms import Term, Var, struct

DISPATCHER = Predicate("malp_call", 1)


def dispatcher_clauses(program: CheckedProgram) -> Iterator[Clause]:
    """A term can call nothing else, so it never reaches Prolog's own predicates."""
    goal = Var("Goal")
    unknown = Escape(struct("malp_unknown", goal))
    yield _case(goal, unknown, struct("var", goal))
    for predicate in program.predicates:
        yield _case((atom := open_atom(*predicate)).term, atom)
    is_degree = _case(goal, Degree(goal), struct("malp_is_degree", "member", goal))
    yield Clause(is_degree.head, is_degree.body, (goal,))
    for term, formula in _constructs(program):
        yield _case(term, formula)
    if program.settings.unknown != "error":
        yield _case(goal, Atom("fail"), struct("callable", goal))
    yield _case(goal, unknown)


def _case(term: Term, formula: Formula, test: Term = "true") -> Clause:
    return Clause(
        Atom(DISPATCHER.name, (term,)), Guarded(Escape(conjunction([test, "!"])), formula, True)
    )


def _constructs(program: CheckedProgram) -> Iterator[tuple[Term, Formula]]:
    lattice = program.lattice
    yield "top", Degree(lattice.top)
    yield "bot", Degree(lattice.bottom)
    yield struct(AS_DEGREE.name, value := Var("Value")), Degree(value)
    unfit = () if laws_of(lattice).has_fractions else GRADED
    for predicate in sorted(BUILTINS.difference(program.predicates, unfit)):
        yield (atom := open_atom(*predicate)).term, atom

    defaults = [(name, lattice.labelled(Operator(sign)), 2) for name, sign in (",&", "&&", "||")]
    for name, operator, arity in [(str(op), op, n) for op, n in lattice.connectives] + defaults:
        if (operator, arity) in lattice.connectives:
            atom = open_atom(name, arity)
            yield atom.term, Connective(operator, tuple(map(Degree, atom.args)))

    parts = open_atom("", 3).args
    condition, then, otherwise = map(Degree, parts)
    choice = Control(";", (Control("->", (condition, then)), otherwise))
    yield struct(";", struct("->", *parts[:2]), parts[2]), choice
    for predicate, shape in CONTROLS.items():
        atom = open_atom(*predicate)
        if predicate in AGGREGATES:  # Else every program with a call would need its tables too.
            error = struct("error", struct("indirect", struct("/", *predicate)), Var("_"))
            yield atom.term, Escape(struct("throw", error))
        elif predicate != ("findall", 4):
            arguments = list(zip(shape, atom.args, strict=True))
            goals = tuple(Degree(argument) for letter, argument in arguments if letter == "g")
            terms = tuple(argument for letter, argument in arguments if letter == "t")
            yield atom.term, Control(predicate.name, goals, terms)
