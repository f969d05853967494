"""A formula as Prolog goals that leave its degree in one more argument.

Goals fail where a formula has no derivation. Only under a connective that survives bottom is
that failure turned into a degree, by a failure step.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace

from fuzzylp.compiler.builtins import CALLS, GRADED, LIBRARIES, WEAK
from fuzzylp.compiler.clauses import Clause, has_cut, weak_unification
from fuzzylp.compiler.dispatcher import DISPATCHER
from fuzzylp.compiler.emitter import Attempt, Context, Emitter, Steps, Value
from fuzzylp.compiler.goals import conjunction, if_then_else
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.variants import Variant, Variants
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Control,
    Degree,
    Escape,
    Formula,
    Guarded,
    formula_variables,
    own_terms,
    variables,
)
from fuzzylp.terms import Struct, Term, Var, struct


class FormulaTranslator(ABC):
    """Translates the body of one clause. Each method appends goals, and returns the degree."""

    best = False

    def __init__(self, program: Variants, source: Clause) -> None:
        self.program, self.source = program, source
        self.lattice = program.checked.lattice
        self.laws = laws_of(self.lattice)
        self.settings = program.checked.settings
        self.seen = set(variables(*source.head.args))
        self.degrees = set(source.degrees)
        taken = [*self.seen, *formula_variables(source.body)]
        self.emit = Emitter(self.lattice, program.inliner, taken, plain=self.settings.plain)
        self._numbers: set[Term] = set()

    @abstractmethod
    def branches(self, control: Control, context: Context, steps: Steps) -> Value: ...

    @abstractmethod
    def control(self, control: Control, steps: Steps) -> Value: ...

    def whole(self, body: Formula, context: Context, steps: Steps) -> Value:
        return self.formula(body, context, steps)

    def formula(self, formula: Formula, context: Context, steps: Steps) -> Value:
        """The degree of the chain so far, up to and including `formula`."""
        match formula:
            case Guarded(escape, inner, escape_first):
                self.seen.update(variables(escape.goal))
                if escape_first:
                    steps.append(self.escaped(escape, steps))
                value = self.formula(inner, context, steps)
                if not escape_first:
                    steps.append(self.escaped(escape, steps))
                return value
            case Connective(operator, (left, right)) if operator == context.operator:
                so_far = self.formula(left, context, steps)
                return self.formula(right, replace(context, so_far=so_far), steps)
            case Control(";"):
                return self.branches(formula, context, steps)
            case Atom() if formula.predicate in self.program.checked.predicates:
                return self._call(formula, context, steps)
        value = self._alone(formula, context.pruned, steps)
        self.seen.update(variables(*own_terms(formula)))
        return self._chained(value, context, steps)

    # The least model's translation does each of these in its own way.

    def surviving(self, formula: Formula, steps: Steps) -> Value:
        """The degree of a formula, which is bottom if it has no derivation."""
        inner: Steps = []
        value = self.formula(formula, Context(), inner)
        if self.settings.failure_steps:
            return self.emit.recovered(value, inner, steps)
        steps += inner
        return value

    def operand(self, connective: Connective, position: int, pruned: bool, steps: Steps) -> Value:
        formula, arity = connective.operands[position], len(connective.operands)
        place = connective.operator, arity, position
        if self.settings.failure_steps and not self.laws.absorbs(*place):
            return self.surviving(formula, steps)
        return self.formula(formula, Context(pruned), steps)

    def applied(self, connective: Connective, operands: list[Value], steps: Steps) -> Value:
        return self.emit.apply(connective.operator, operands, steps)

    def called(self, atom: Atom, name: str, variant: Variant, degree: Var, steps: Steps) -> Term:
        return struct(name, *atom.args, degree)

    def dispatched(self, goal: Term, formula: Formula, steps: Steps) -> Value:
        name, _ = self.program.callee(DISPATCHER, Variant())
        steps.append(Attempt(struct(name, goal, degree := self.emit.fresh())))
        return degree

    def tested(self, atom: Atom, test: Term, steps: Steps) -> Term:
        return test

    def escaped(self, escape: Escape, steps: Steps) -> Term:
        return escape.goal

    def _chained(self, value: Value, context: Context, steps: Steps) -> Value:
        if context.operator:
            value = self.emit.apply(context.operator, [context.so_far, value], steps)
        if context.pruned and not (context.operator and value is context.so_far):
            return self.emit.above_threshold(value, steps)
        return value

    def _call(self, atom: Atom, context: Context, steps: Steps) -> Value:
        self.seen.update(variables(*atom.args))
        wanted = Variant(self.best, context.pruned, context.operator)
        name, variant = self.program.callee(atom.predicate, wanted)
        is_continued = variant.accumulator is not None and variant.accumulator == context.operator
        if variant.accumulator:
            so_far = context.so_far if is_continued else self.lattice.top
            atom = Atom(atom.name, (*atom.args, self.emit.evaluated(so_far, steps)))
        steps.append(Attempt(self.called(atom, name, variant, degree := self.emit.fresh(), steps)))
        if variant.accumulator is None and atom.predicate in self.program.checked.escaped:
            giver = struct("/", *atom.predicate)
            steps.append(struct("malp_must_be_degree", "member", giver, degree))
        return degree if is_continued else self._chained(degree, context, steps)

    def _alone(self, formula: Formula, pruned: bool, steps: Steps) -> Value:
        match formula:
            case Degree(Var() as variable):
                return self._variable(variable, formula, steps)
            case Degree(value):
                if variables(value) and not self.settings.trust_degrees:
                    steps.append(struct("malp_must_be_degree", "member", "", value))
                return value
            case Connective():
                return self._connective(formula, pruned, steps)
            case Control():
                return self.control(formula, steps)
            case Atom():
                return self._builtin(formula, steps)
        assert isinstance(formula, Escape)
        goal = self.escaped(formula, steps)
        steps.append(goal if has_cut(formula) else Attempt(goal))
        return self.lattice.top

    def _connective(self, connective: Connective, pruned: bool, steps: Steps) -> Value:
        operator, arity, laws = connective.operator, len(connective.operands), self.laws
        pruned = pruned and arity == 2 and laws.is_bounded(operator)
        if arity == 2 and self.program.accumulates(connective, pruned=pruned, best=self.best):
            return self.formula(connective, Context(pruned, operator, self.lattice.top), steps)
        operands = [
            operand.value
            if isinstance(operand, Degree) and self._is_given(operand, connective, position)
            else self.operand(connective, position, pruned, steps)
            for position, operand in enumerate(connective.operands)
        ]
        return self.applied(connective, operands, steps)

    def _is_given(self, operand: Degree, connective: Connective, position: int) -> bool:
        """Whether an operand is passed on as it is: a constant, or a parameter such as a weight."""
        if not variables(operand.value):
            return True
        return self.laws.is_parameter(connective.operator, len(connective.operands), position)

    def _variable(self, variable: Var, formula: Formula, steps: Steps) -> Value:
        if self.settings.trust_degrees or variable in self.degrees:
            return variable
        if variable in self._numbers:
            is_degree = self.emit.ask("member", variable)
            steps.append(if_then_else([is_degree], [], [struct("malp_unknown", variable)]))
            return variable
        return self.dispatched(variable, formula, steps)

    def _builtin(self, atom: Atom, steps: Steps) -> Value:
        predicate, args = atom.predicate, atom.args
        if predicate in CALLS:
            goal, *extra = args
            if extra:
                steps.append(struct("malp_extended", args[0], extra, goal := self.emit.fresh()))
            return self.dispatched(goal, atom, steps)
        if predicate in WEAK and self.program.checked.similarity.pairs:
            degree = self.emit.fresh()
            match = weak_unification(args[0], args[1], self.lattice.top, degree)
            if atom.name == "\\~":
                steps.append(Attempt(self.tested(atom, struct("\\+", match), steps)))
                return self.lattice.top
            occurs_check = [] if atom.name == "~" else [struct("acyclic_term", list(args))]
            steps.append(Attempt(conjunction([match, *occurs_check])))
            return degree
        if predicate in GRADED:
            goals: list[Term] = [struct(f"malp_{atom.name}", *args, degree := self.emit.fresh())]
            if self.settings.failure_steps or self.best:  # Else 0 must stay a degree.
                goals.append(struct(">", degree, 0))
            steps.append(Attempt(conjunction(goals)))
            return degree
        if predicate == ("is", 2) and isinstance(args[0], Var):
            self._numbers.add(args[0])
        if atom.term != "true":
            test = Struct(WEAK[predicate], args) if predicate in WEAK else atom.term
            if predicate in LIBRARIES:
                test = struct(":", LIBRARIES[predicate], test)
            steps.append(Attempt(self.tested(atom, test, steps)))
        return self.lattice.top
