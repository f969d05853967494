"""Rules compiled once more, so that each use of one leaves a record of itself: a step.

The compiler's own translators do the work, so a step means just what its rule means. A step is
`malp_step(Number, Values, Slots)`: its clause's number, the values of its variables, and a slot for
each part of its body, in the order of `walk`. The slot of a part that did not run stays free. That
of a call holds the callee's step, or in the least model only what was asked and answered, since
`proofs/steps.pl` can list its steps later. Any other goal's slot holds its degree, inside
`malp_whole` if its own parts are not recorded. That of a connective that ran holds 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import cycle, islice
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.compiler.clauses import Clause, fresh_variables, open_atom
from fuzzylp.compiler.controls import Translator
from fuzzylp.compiler.dispatcher import DISPATCHER, dispatcher_clauses
from fuzzylp.compiler.emitter import Attempt, Context, Steps, Value, goals_of
from fuzzylp.compiler.goals import conjunction
from fuzzylp.compiler.least_model import DerivationTranslator, LeastModelTranslator
from fuzzylp.compiler.variants import Variant
from fuzzylp.runtime.loaded import Runtime
from fuzzylp.syntax.substitution import atom_with_variables
from fuzzylp.syntax.tree import (
    NOWHERE,
    Atom,
    Connective,
    Control,
    Degree,
    Escape,
    Formula,
    Predicate,
    formula_variables,
    variables,
    walk,
)
from fuzzylp.terms import Struct, Term, Var, struct

_ANY = Var("_")


def named_variables(*formulas: Formula) -> list[Var]:
    found = (each for formula in formulas for each in formula_variables(formula))
    return [each for each in dict.fromkeys(found) if each != _ANY]


class Recording:
    """Names recording predicates as they are asked for; `load` then compiles them.

    `clauses` are by number, each with its predicate's name. A formula's has a nameless head.
    """

    def __init__(self, runtime: Runtime) -> None:
        engine.use("proofs/steps")
        self.runtime, self.variants = runtime, runtime.compilation.variants
        self.clauses: list[tuple[Clause, str, Variant]] = []
        self._names: dict[object, str] = {}
        self._loaded = 0

    def of_predicate(self, predicate: Predicate, variant: Variant) -> str:
        if (key := (predicate, variant)) not in self._names:
            checked, variants = self.variants.checked, self.variants
            is_call = predicate == DISPATCHER
            clauses = dispatcher_clauses(checked) if is_call else variants.clauses_of(predicate)
            self._add(key, f"{variants.name(predicate, variant)} step", clauses, variant)
        return self._names[key]

    def of_formula(self, formula: Formula, shown: Iterable[Term], variant: Variant) -> Atom:
        """A call that stands for a checked formula."""
        source = Clause(Atom("", tuple(shown)), formula)
        if (key := (repr(source), variant)) not in self._names:
            self._add(key, f"formula {len(self._names)} step", [source], variant)
        return Atom(self._names[key], source.head.args)

    def of_goals(self, goals: list[Formula]) -> list[Term]:
        """Loaded calls that each have one answer: the best degree of a goal."""
        checked, calls, best = self.variants.checked, [], Variant(best=True)
        shared = cache(lambda key: self.of_formula(atom := open_atom(*key), atom.args, best))
        for goal in goals:
            is_ground = not formula_variables(goal)
            if isinstance(goal, Atom) and is_ground and goal.predicate in checked.predicates:
                calls.append(replace(shared(goal.predicate), args=goal.args).term)
            else:
                calls.append(self.of_formula(self.runtime.checked_goal(goal), (), best).term)
        self.load()
        return calls

    def load(self) -> None:
        self.runtime.load(self._translated())

    def runtime_call(self, name: str, *arguments: Term) -> Term:
        return struct(":", "proofs_steps", struct(name, self.runtime.module.name, *arguments))

    def recorder(self, number: int, variant: Variant) -> Recorder:
        return (LeastModelRecorder if variant.best else DerivationRecorder)(self, number)

    def _translated(self) -> Iterator[Term]:
        # The list grows as its clauses are translated.
        for number, (source, name, variant) in islice(enumerate(self.clauses), self._loaded, None):
            recorder = self.recorder(number, variant)
            yield self.runtime.compilation.translated(source, name, variant, recorder)
        self._loaded = len(self.clauses)

    def _add(self, key: object, name: str, clauses: Iterable[Clause], variant: Variant) -> None:
        self._names[key] = name
        self.clauses += [(_with_named_head(each), name, variant) for each in clauses]


def _with_named_head(source: Clause) -> Clause:
    """A step shows the value that a `_` in its head was given."""
    fresh = fresh_variables("Any", set(named_variables(source.head, source.body)))
    return replace(source, head=_without_any(source.head, fresh))


def _without_any(atom: Atom, fresh: Iterator[Var]) -> Atom:
    return atom_with_variables(atom, lambda each: next(fresh) if each == _ANY else each)


class Recorder(Translator):
    """A clause leaves its step in the global variable `malp_step`, for its caller to take."""

    def __init__(self, recording: Recording, number: int) -> None:
        super().__init__(recording.variants, source := recording.clauses[number][0])
        self.recording, self._number = recording, number
        self._slots: dict[int, Term] = {id(part): self.emit.fresh() for part in walk(source.body)}
        self._unfilled = set(self._slots)
        self._in_hand = source.body

    def recorded(self, call: Atom, variant: Variant, goal: Term, degree: Term) -> list[Term]:
        """What takes the place of the goal that makes a call, so as to fill its slot."""
        raise NotImplementedError

    def filled(self, formula: Formula, content: Term) -> list[Term]:
        """The goal that fills a slot, unless an earlier one does."""
        if id(formula) not in self._unfilled:
            return []
        self._unfilled.remove(id(formula))
        return [struct("=", self._slots[id(formula)], content)]

    @contextmanager
    def muted(self) -> Iterator[None]:
        unfilled, self._unfilled = self._unfilled, set()
        yield
        self._unfilled = unfilled

    def whole(self, body: Formula, context: Context, steps: Steps) -> Value:
        value = super().whole(body, context, steps)
        values: list[Term] = [*named_variables(self.source.head, body)]
        slots = [self._slots[id(part)] for part in walk(body)]
        step = struct("malp_step", self._number, values, slots)
        steps.append(struct("b_setval", "malp_step", step))
        return value

    def formula(self, formula: Formula, context: Context, steps: Steps) -> Value:
        self._in_hand = formula
        value = super().formula(formula, context, steps)
        steps += self.filled(formula, 1)
        return value

    def called(self, atom: Atom, name: str, variant: Variant, degree: Var, steps: Steps) -> Term:
        goal = super().called(atom, name, variant, degree, steps)
        assert isinstance(self._in_hand, Atom)  # Unlike `atom`, it has no accumulator.
        return conjunction(self.recorded(self._in_hand, variant, goal, degree))

    def dispatched(self, goal: Term, formula: Formula, steps: Steps) -> Value:
        inner: Steps = []
        degree = self.emit.evaluated(super().dispatched(goal, formula, inner), inner)
        call, made = Atom(DISPATCHER.name, (goal,)), conjunction(goals_of(inner))
        steps.append(Attempt(conjunction(self.recorded(call, Variant(self.best), made, degree))))
        return degree

    def escaped(self, escape: Escape, steps: Steps) -> Term:
        """The slot of an escape that reads a store has the number of the fact that it found."""
        goal = super().escaped(escape, steps)
        stores = self.program.layout.stated
        if escape.span is NOWHERE and isinstance(goal, Struct) and goal.name in stores:
            return self.recording.runtime_call("numbered_fact", goal, self._slots[id(escape)])
        return goal

    def _alone(self, formula: Formula, pruned: bool, steps: Steps) -> Value:
        value = super()._alone(formula, pruned, steps)
        if not isinstance(formula, Connective):
            value = self.emit.evaluated(value, steps)
            steps += self.filled(formula, value)
        return value

    def _is_given(self, operand: Degree, connective: Connective, position: int) -> bool:
        if is_given := super()._is_given(operand, connective, position):
            self._slots[id(operand)] = operand.value
        return is_given


class DerivationRecorder(Recorder, DerivationTranslator):
    def recorded(self, call: Atom, variant: Variant, goal: Term, degree: Term) -> list[Term]:
        assert isinstance(goal, Struct)
        name, step = self.recording.of_predicate(call.predicate, variant), self.emit.fresh()
        taken = struct("b_getval", "malp_step", step)
        return [Struct(name, goal.args), taken, *self.filled(self._in_hand, step)]


class LeastModelRecorder(Recorder, LeastModelTranslator):
    """A goal whose degree must be final runs apart, so it is recorded as if it were a call."""

    def recorded(self, call: Atom, variant: Variant, goal: Term, degree: Term) -> list[Term]:
        name = self.recording.of_predicate(call.predicate, Variant(True, variant.pruned))
        # The answer includes what each `_` was given. The goal repeats the call's arguments.
        fresh = cycle([self.emit.fresh() for each in variables(*call.args) if each == _ANY])
        call, goals = (_without_any(Atom(name, each), fresh) for each in (call.args, (goal,)))
        return self.asked(self._in_hand, call, list(goals.args), degree)

    def asked(self, formula: Formula, call: Atom, goals: list[Term], degree: Term) -> list[Term]:
        if id(formula) not in self._unfilled:
            return goals
        copy, attached = self.emit.fresh(), self.emit.fresh()
        asked = struct("malp_asked", struct("-", copy, attached), call.term, degree)
        copied = struct("copy_term", call.term, copy, attached)
        return [copied, *goals, *self.filled(formula, asked)]

    def apart(self, formula: Formula, goals: list[Term], degree: Term) -> list[Term]:
        shown = [each for each in named_variables(formula) if each not in self._hidden]
        call = self.recording.of_formula(formula, shown, Variant(best=True))
        return self.asked(formula, call, goals, degree)

    def answers(self, control: Control, formula: Formula) -> tuple[list[Term], Term]:
        goals, degree = super().answers(control, formula)
        if self._is_crisp(formula):  # Its answers may be endless, so they must not be listed.
            return [*goals, *self.filled(formula, struct("malp_whole", degree))], degree
        return self.apart(formula, goals, degree), degree

    def _final(self, formula: Formula, **options: Any) -> tuple[Term, list[Term], Term]:
        with self.muted():
            return super()._final(formula, **options)

    def _exact(self, runner: str, formula: Formula, site: Term, steps: Steps) -> Value:
        inner: Steps = []
        degree = self.emit.evaluated(super()._exact(runner, formula, site, inner), inner)
        steps += self.apart(formula, goals_of(inner), degree)
        return degree

    def always_offers_bottom(self, operand: Formula) -> bool:
        """A proof may have to do without an operand that leads back to its own atom."""
        is_recursive = self.program.recursion.is_recursive(self.source.head.predicate, operand)
        return is_recursive or super().always_offers_bottom(operand)
