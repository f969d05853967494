"""The translation of the built-ins that take goals."""

from __future__ import annotations

from fuzzylp.compiler.clauses import has_cut
from fuzzylp.compiler.emitter import Attempt, Context, Steps, Value, goals_of
from fuzzylp.compiler.goals import conjunction, either, first_solution, if_then_else
from fuzzylp.compiler.translation import FormulaTranslator
from fuzzylp.lattice import connective_name
from fuzzylp.syntax.tree import Control, Formula, Operator, variables
from fuzzylp.terms import Term, Var, struct


class Translator(FormulaTranslator):
    def branches(self, control: Control, context: Context, steps: Steps) -> Value:
        """`A ; B` and `If -> Then ; Else`. A branch continues the chain, and keeps a last call."""
        result = self.emit.fresh()
        choices: list[tuple[list[Term] | None, list[Term]]] = []
        rest: Formula = control
        while isinstance(rest, Control) and rest.name == ";":
            first, rest = rest.goals
            if isinstance(first, Control) and first.name == "->":
                condition, _ = self.answers(first, first.goals[0])
                choices.append((condition, self._branch(first.goals[1], result, context)))
            else:
                choices.append((None, self._branch(first, result, context)))
        goal = conjunction(self._branch(rest, result, context))
        for test, then in reversed(choices):
            goal = either(then, [goal]) if test is None else if_then_else(test, then, [goal])
        steps.append(goal if has_cut(control) else Attempt(goal))
        return result

    def control(self, control: Control, steps: Steps) -> Value:
        top = self.lattice.top
        match control:
            case Control("->", (condition, then)):
                operator = self.lattice.labelled(Operator("&"))
                degree = self.control(Control("once", (condition,), (), control.span), steps)
                value = self.formula(then, Context(), steps)
                return self.emit.apply(operator, [degree, value], steps)
            case Control("once", (goal,)):
                goals, degree = self.answers(control, goal)
                steps.append(Attempt(first_solution(goals)))
                return degree
            case Control("+", (goal,)):
                goals, degree = self.answers(control, goal)
                steps.append(conjunction(goals))
                return degree
            case Control("\\+", _):
                self.negation(control, steps)
                return top
            case Control("on" | "truth_degree", _, (named,)):
                self._name_degree(control, named, steps)
                return top
            case Control("findall"):
                return self._findall(control, steps)
        return self._catch(control, steps)

    def _branch(self, formula: Formula, result: Var, context: Context) -> list[Term]:
        known = set(self.degrees)
        steps: Steps = []
        value = self.formula(formula, context, steps)
        self.degrees = known
        return self.emit.delivered(value, result, steps, context.so_far)

    def answers(self, control: Control, formula: Formula) -> tuple[list[Term], Term]:
        """Goals for the answers of a control's formula that are above bottom, and their degree."""
        steps: Steps = []
        degree = self.emit.above_bottom(self.formula(formula, Context(), steps), steps)
        return goals_of(steps), degree

    def negation(self, control: Control, steps: Steps) -> None:
        goals, _ = self.answers(control, control.goals[0])
        steps.append(Attempt(struct("\\+", conjunction(goals))))

    def degree_of(self, control: Control, steps: Steps) -> Value:
        return self.surviving(control.goals[0], steps)

    def _name_degree(self, control: Control, named: Term, steps: Steps) -> None:
        inner: Steps = []
        value = self.degree_of(control, inner)
        if isinstance(named, Var) and named not in self.seen and named.name != "_":
            steps += self.emit.delivered(value, named, inner)
        else:
            steps += inner
            degree = self.emit.evaluated(value, steps)
            steps.append(Attempt(struct("=", self.lattice.degree(named), degree)))
        if isinstance(named, Var) and named.name != "_":
            self.degrees.add(named)

    def _findall(self, control: Control, steps: Steps) -> Value:
        """Its degree combines those of the solutions: by default, by the default conjunction."""
        lattice, emit = self.lattice, self.emit
        *named, template, instances = control.terms
        operator = lattice.labelled((named and Operator.named(str(named[0]))) or Operator("&"))
        goals, derived = self.answers(control, control.goals[0])
        pairs, found, degree = emit.fresh(), emit.fresh(), emit.fresh()
        empty = lattice.top if operator.sign == "&" else lattice.bottom
        steps.append(struct("findall", struct("-", template, derived), conjunction(goals), pairs))
        steps.append(
            struct("malp_collected", connective_name(operator), empty, pairs, found, degree)
        )
        steps.append(Attempt(struct("=", instances, found)))
        return degree

    def _catch(self, control: Control, steps: Steps) -> Value:
        ball, result = self.emit.fresh(), self.emit.fresh()
        self.seen.update(variables(*control.terms))
        goal, handler = (self._branch(each, result, Context()) for each in control.goals)
        recovery = conjunction([struct("malp_caught", ball, control.terms[0]), *handler])
        steps.append(Attempt(struct("catch", conjunction(goal), ball, recovery)))
        return result
