"""Goals that compute with degrees, in one clause."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from fuzzylp.compiler.clauses import fresh_variables
from fuzzylp.compiler.goals import conjunction, if_then_else
from fuzzylp.compiler.inlining import Inliner
from fuzzylp.compiler.laws import laws_of
from fuzzylp.lattice import Lattice, connective_name
from fuzzylp.syntax.substitution import substituted
from fuzzylp.syntax.tree import Operator, Predicate, variables
from fuzzylp.terms import Struct, Term, Var, struct


@dataclass(frozen=True)
class Arithmetic:
    """A degree whose evaluation is put off, so that nested connectives become one `is`."""

    expression: Term


@dataclass(frozen=True)
class Attempt:
    """A goal that counts as bottom if it fails, where a failure step would show that."""

    goal: Term


Value: TypeAlias = "Term | Arithmetic"
Steps: TypeAlias = "list[Term | Attempt]"


@dataclass(frozen=True)
class Context:
    """Where a formula stands: whether it may be pruned, and after what in a chain of `operator`."""

    pruned: bool = False
    operator: Operator | None = None
    so_far: Value = ""


def goals_of(steps: Steps) -> list[Term]:
    return [step.goal if isinstance(step, Attempt) else step for step in steps]


class Emitter:
    """Each method appends goals to `steps`. `taken` are the clause's own variables."""

    def __init__(self, lattice: Lattice, inliner: Inliner, taken: Iterable[Var], *, plain: bool):
        self._lattice = lattice
        self._laws = laws_of(lattice)
        self._inliner = inliner
        self._plain = plain
        self._taken = set(taken)
        self._fresh = fresh_variables("TV", self._taken)

    def fresh(self) -> Var:
        return next(self._fresh)

    def ask(self, name: str, *arguments: Term) -> Term:
        """A goal for the first solution of a predicate of the lattice."""
        may_inline = self._laws.may_inline(Predicate(name, len(arguments)))
        if name == "leq" and not (may_inline or self._laws.is_numeric):
            return struct("malp_leq", name, *arguments)
        inline = may_inline and not self._plain
        return self._inliner.call(Struct(name, arguments), self.fresh, inline=inline)

    def evaluated(self, value: Value, steps: Steps) -> Term:
        if not isinstance(value, Arithmetic):
            return value
        steps.append(struct("is", result := self.fresh(), value.expression))
        return result

    def apply(self, operator: Operator, operands: list[Value], steps: Steps) -> Value:
        name, top = connective_name(operator), self._lattice.top
        predicate = Predicate(name, len(operands) + 1)
        template = self._inliner.template(predicate) if self._laws.may_inline(predicate) else None
        if not self._plain:
            if len(operands) == 2 and top in operands and self._laws.has_identity(operator):
                return operands[1] if operands[0] == top else operands[0]
            if template and (expression := template.expression) is not None:
                uses = variables(expression)
                values = {
                    parameter: operand.expression
                    if isinstance(operand, Arithmetic) and uses.count(parameter) == 1
                    else self.evaluated(operand, steps)
                    for parameter, operand in zip(template.parameters, operands, strict=False)
                }
                return Arithmetic(substituted(expression, values))
        arguments = [self.evaluated(operand, steps) for operand in operands]
        steps.append(self.ask(name, *arguments, result := self.fresh()))
        return result

    def above_bottom(self, value: Value, steps: Steps) -> Term:
        degree = self.evaluated(value, steps)
        if degree != self._lattice.top:
            steps.append(struct("\\+", self.ask("leq", degree, self._lattice.bottom)))
        return degree

    def above_threshold(self, value: Value, steps: Steps) -> Term:
        degree = self.evaluated(value, steps)
        if degree == self._lattice.top:
            return degree
        if self._laws.is_numeric:
            steps.append(struct("nb_getval", "malp_floor", floor := self.fresh()))
            steps.append(self.ask("leq", floor, degree))
        else:
            steps.append(struct("malp_reaches", degree))
        return degree

    def delivered(self, value: Value, result: Var, steps: Steps, kept: Value = "") -> list[Term]:
        """The goals of `steps`, made to leave `value` in `result`, if possible with no goal more.

        The variables of `kept` were made before `steps`, so must keep their names.
        """
        goals = goals_of(steps)
        if isinstance(value, Arithmetic):
            return [*goals, struct("is", result, value.expression)]
        earlier = variables(kept.expression if isinstance(kept, Arithmetic) else kept)
        if self._is_own(value) and value not in earlier:
            assert isinstance(value, Var)
            return [substituted(goal, {value: result}) for goal in goals]
        return [*goals, struct("=", result, value)]

    def recovered(self, value: Value, inner: Steps, steps: Steps) -> Value:
        """Append `inner`, so that an attempt that fails gives bottom and skips the rest."""
        attempts = [index for index, step in enumerate(inner) if isinstance(step, Attempt)]
        if not attempts:
            steps += inner
            return value
        last = attempts[-1]
        result = self.fresh() if len(attempts) > 1 or not self._is_own(value) else value
        assert isinstance(result, Var)
        kept = conjunction(goals_of(inner[:last]))
        if result == value and result in variables(kept):
            result = self.fresh()
        attempt, *rest = self.delivered(value, result, inner[last:], kept)
        bottom: list[Term] = [struct("=", result, self._lattice.bottom)]
        for step in [Attempt(attempt), *reversed(inner[:last])]:
            if not isinstance(step, Attempt):
                rest.insert(0, step)
            else:
                rest = [if_then_else([step.goal], rest, bottom, "*->")]
        steps += rest
        return result

    def _is_own(self, value: Value) -> bool:
        return isinstance(value, Var) and value not in self._taken
