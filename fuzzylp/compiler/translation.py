"""A formula as Prolog goals that leave its degree in one more argument.

Goals fail where a formula has no derivation. Only under a connective that survives bottom is
that failure turned into a degree, by a failure step.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace

from fuzzylp.compiler.builtins import CALLS, CRISP, LOGICAL, WEAK
from fuzzylp.compiler.clauses import Clause, has_cut, weak_unification
from fuzzylp.compiler.dispatcher import DISPATCHER
from fuzzylp.compiler.emitter import Attempt, Context, Emitter, Steps, Value, goals_of
from fuzzylp.compiler.goals import conjunction, if_then_else
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.variants import Variant, Variants
from fuzzylp.syntax.substitution import with_variables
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
    walk,
)
from fuzzylp.terms import Struct, Term, Var, struct


class FormulaTranslator(ABC):
    """Translates the body of one clause. Each method appends goals, and returns the degree."""

    def __init__(self, program: Variants, source: Clause, *, best: bool) -> None:
        self.program = program
        self.lattice = program.checked.lattice
        self.settings = program.checked.settings
        self.best = best
        self.seen = set(variables(*source.head.args))
        self.degrees = set(source.degrees)
        taken = [*self.seen, *formula_variables(source.body)]
        self.emit = Emitter(self.lattice, program.inliner, taken, plain=self.settings.plain)
        self._laws = laws_of(self.lattice)
        self._numbers: set[Term] = set()

    @abstractmethod
    def branches(self, control: Control, context: Context, steps: Steps) -> Value: ...

    @abstractmethod
    def control(self, control: Control, steps: Steps) -> Value: ...

    def whole(self, body: Formula, context: Context, steps: Steps) -> Value:
        if self.best and not self._laws.is_chain and self._can_repeat(body):
            named = with_variables(
                body, lambda each: self.emit.fresh() if each.name == "_" else each
            )
            return self.wrapped("malp_settled", named, steps)
        return self.formula(body, context, steps)

    def formula(self, formula: Formula, context: Context, steps: Steps) -> Value:
        """The degree of the chain so far, up to and including `formula`."""
        match formula:
            case Guarded(escape, inner, escape_first):
                self.seen.update(variables(escape.goal))
                steps += [escape.goal] if escape_first else []
                value = self.formula(inner, context, steps)
                steps += [] if escape_first else [escape.goal]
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

    def surviving(self, formula: Formula, steps: Steps, *, exact: bool = False) -> Value:
        """The degree of a formula, which is bottom if it has no derivation."""
        inner: Steps = []
        value = self.exact(formula, inner) if exact else self.formula(formula, Context(), inner)
        if self.best or self.settings.failure_steps:
            return self.emit.recovered(value, inner, steps, always=self.best and not exact)
        steps += inner
        return value

    def exact(self, formula: Formula, steps: Steps) -> Value:
        """For a use that is not monotone, a least model must give final degrees only."""
        is_crisp = all(self._is_crisp(part) for part in walk(formula))
        if self.best and not is_crisp:
            return self.wrapped("malp_least", formula, steps)
        return self.formula(formula, Context(), steps)

    def wrapped(self, wrapper: str, formula: Formula, steps: Steps) -> Value:
        inner: Steps = []
        translate = self.whole if wrapper == "malp_least" else self.formula
        derived = self.emit.evaluated(translate(formula, Context(), inner), inner)
        named: list[Term] = [
            each for each in dict.fromkeys(formula_variables(formula)) if each.name != "_"
        ]
        goal = struct(
            wrapper, conjunction(goals_of(inner)), named, derived, degree := self.emit.fresh()
        )
        steps.append(Attempt(goal))
        return degree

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
        so_far: list[Term] = []
        is_continued = variant.accumulator is not None and variant.accumulator == context.operator
        if variant.accumulator:
            so_far = [
                self.emit.evaluated(context.so_far if is_continued else self.lattice.top, steps)
            ]
        steps.append(Attempt(struct(name, *atom.args, *so_far, degree := self.emit.fresh())))
        return degree if is_continued else self._chained(degree, context, steps)

    def _alone(self, formula: Formula, pruned: bool, steps: Steps) -> Value:
        match formula:
            case Degree(Var() as variable):
                return self._variable(variable, steps)
            case Degree(value):
                return value
            case Connective():
                return self._connective(formula, pruned, steps)
            case Control():
                return self.control(formula, steps)
            case Atom():
                return self._builtin(formula, steps)
        assert isinstance(formula, Escape)
        steps.append(formula.goal if has_cut(formula) else Attempt(formula.goal))
        return self.lattice.top

    def _connective(self, connective: Connective, pruned: bool, steps: Steps) -> Value:
        operator, arity, laws = connective.operator, len(connective.operands), self._laws
        pruned = pruned and arity == 2 and laws.is_bounded(operator)
        if arity == 2 and self.program.accumulates(connective, pruned=pruned, best=self.best):
            return self.formula(connective, Context(pruned, operator, self.lattice.top), steps)
        values: list[Value] = []
        survives = False
        for position, operand in enumerate(connective.operands):
            if isinstance(operand, Degree) and self._is_given(operand, connective, position):
                values.append(operand.value)
                continue
            exact = self.best and not laws.is_monotone(operator, arity, position)
            has_failure_steps = self.best or self.settings.failure_steps
            if exact or (has_failure_steps and not laws.absorbs(operator, arity, position)):
                values.append(self.surviving(operand, steps, exact=exact))
                survives = True
            else:
                values.append(self.formula(operand, Context(pruned), steps))
        value = self.emit.apply(operator, values, steps)
        if self.best and survives:
            # An answer of bottom with free variables would only trouble the goals after it.
            value = self.emit.evaluated(value, steps)
            test: Steps = []
            self.emit.above_bottom(value, test)
            steps.append(Attempt(conjunction(goals_of(test))))
        return value

    def _is_given(self, operand: Degree, connective: Connective, position: int) -> bool:
        """Whether an operand is passed on as it is: a constant, or a parameter such as a weight."""
        if not isinstance(operand.value, Var):
            return True
        return self._laws.is_parameter(connective.operator, len(connective.operands), position)

    def _variable(self, variable: Var, steps: Steps) -> Value:
        if self.settings.trust_degrees or variable in self.degrees:
            return variable
        if variable in self._numbers:
            is_degree = self.emit.ask("member", variable)
            steps.append(if_then_else([is_degree], [], [struct("malp_unknown", variable)]))
            return variable
        return self._dispatched(variable, steps)

    def _dispatched(self, goal: Term, steps: Steps) -> Value:
        name, _ = self.program.callee(DISPATCHER, Variant(self.best))
        steps.append(Attempt(struct(name, goal, degree := self.emit.fresh())))
        return degree

    def _builtin(self, atom: Atom, steps: Steps) -> Value:
        predicate, args = atom.predicate, atom.args
        if predicate in CALLS:
            if len(args) == 1:
                return self._dispatched(args[0], steps)
            steps.append(
                struct("malp_extended", args[0], list(args[1:]), goal := self.emit.fresh())
            )
            return self._dispatched(goal, steps)
        if predicate in WEAK and self.program.checked.similarity.pairs:
            match = weak_unification(
                args[0], args[1], self.lattice.top, degree := self.emit.fresh()
            )
            if atom.name == "\\~":
                steps.append(Attempt(struct("\\+", match)))
                return self.lattice.top
            occurs_check = [] if atom.name == "~" else [struct("acyclic_term", list(args))]
            steps.append(Attempt(conjunction([match, *occurs_check])))
            return degree
        if predicate == ("is", 2) and isinstance(args[0], Var):
            self._numbers.add(args[0])
        if atom.term != "true":
            steps.append(Attempt(Struct(WEAK[predicate], args) if predicate in WEAK else atom.term))
        return self.lattice.top

    def _is_crisp(self, part: Formula) -> bool:
        if isinstance(part, Atom):
            return part.predicate in CRISP and part.predicate not in self.program.checked.predicates
        if isinstance(part, Connective):
            return part.operator.sign == "&"
        return not isinstance(part, Degree)

    def _can_repeat(self, body: Formula) -> bool:
        """Whether a body means the same when it is called again, with more of it bound."""
        known = self.program.checked.predicates
        return bool(formula_variables(body)) and all(
            isinstance(part, Connective | Degree)
            or (isinstance(part, Control) and part.name == ";")
            or (isinstance(part, Atom) and (part.predicate in known or part.predicate in LOGICAL))
            for part in walk(body)
        )
