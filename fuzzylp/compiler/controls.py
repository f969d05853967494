"""The translation of the built-ins that take goals."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fuzzylp.compiler.clauses import has_cut
from fuzzylp.compiler.emitter import Attempt, Context, Steps, Value, goals_of
from fuzzylp.compiler.goals import conjunction, either, first_solution, if_then_else
from fuzzylp.lattice import connective_name
from fuzzylp.syntax.tree import Control, Formula, Operator, variables
from fuzzylp.terms import Term, Var, struct

if TYPE_CHECKING:
    from fuzzylp.compiler.translation import Translator


def branches(translator: Translator, control: Control, context: Context, steps: Steps) -> Value:
    """`A ; B` and `If -> Then ; Else`. A branch goes on with the chain, so keeps its last call."""
    result = translator.emit.fresh()
    first, second = control.goals
    if isinstance(first, Control) and first.name == "->":
        condition, _ = _test(translator, first.goals[0])
        then = _branch(translator, first.goals[1], result, context)
        goal = if_then_else(condition, then, _branch(translator, second, result, context))
    else:
        goal = either(*(_branch(translator, each, result, context) for each in control.goals))
    steps.append(goal if has_cut(control) else Attempt(goal))
    return result


def translate(translator: Translator, control: Control, steps: Steps) -> Value:
    top = translator.lattice.top
    match control:
        case Control("->", (condition, then)):
            operator = translator.lattice.labelled(Operator("&"))
            degree = translate(translator, Control("once", (condition,)), steps)
            value = translator.formula(then, Context(), steps)
            return translator.emit.apply(operator, [degree, value], steps)
        case Control("once", (goal,)):
            goals, degree = _test(translator, goal)
            steps.append(Attempt(first_solution(goals)))
            return degree
        case Control("+", (goal,)):
            goals, degree = _test(translator, goal)
            steps.append(conjunction(goals))
            return degree
        case Control("\\+", (goal,)):
            steps.append(Attempt(struct("\\+", conjunction(_test(translator, goal)[0]))))
            return top
        case Control("on" | "truth_degree", (goal,), (named,)):
            _name_degree(translator, goal, named, steps)
            return top
        case Control("findall"):
            return _findall(translator, control, steps)
    return _catch(translator, control, steps)


def _branch(translator: Translator, formula: Formula, result: Var, context: Context) -> list[Term]:
    known = set(translator.degrees)
    steps: Steps = []
    value = translator.formula(formula, context, steps)
    translator.degrees = known
    return translator.emit.delivered(value, result, steps, context.so_far)


def _test(translator: Translator, formula: Formula) -> tuple[list[Term], Term]:
    """Goals for the answers of a formula that are above bottom, and their degree."""
    steps: Steps = []
    degree = translator.emit.above_bottom(translator.exact(formula, steps), steps)
    return goals_of(steps), degree


def _name_degree(translator: Translator, goal: Formula, named: Term, steps: Steps) -> None:
    inner: Steps = []
    value = translator.surviving(goal, inner, exact=True)
    if isinstance(named, Var) and named not in translator.seen and named.name != "_":
        steps += translator.emit.delivered(value, named, inner)
    else:
        steps += inner
        degree = translator.emit.evaluated(value, steps)
        steps.append(Attempt(struct("=", translator.lattice.degree(named), degree)))
    if isinstance(named, Var) and named.name != "_":
        translator.degrees.add(named)


def _findall(translator: Translator, control: Control, steps: Steps) -> Value:
    """Its degree combines those of the solutions: by default, by the default conjunction."""
    lattice, emit = translator.lattice, translator.emit
    *named, template, instances = control.terms
    operator = lattice.labelled((named and Operator.named(str(named[0]))) or Operator("&"))
    goals, derived = _test(translator, control.goals[0])
    pairs, found, degree = emit.fresh(), emit.fresh(), emit.fresh()
    empty = lattice.top if operator.sign == "&" else lattice.bottom
    steps.append(struct("findall", struct("-", template, derived), conjunction(goals), pairs))
    steps.append(struct("malp_collected", connective_name(operator), empty, pairs, found, degree))
    steps.append(Attempt(struct("=", instances, found)))
    return degree


def _catch(translator: Translator, control: Control, steps: Steps) -> Value:
    ball, result = translator.emit.fresh(), translator.emit.fresh()
    translator.seen.update(variables(*control.terms))
    goal, handler = (_branch(translator, each, result, Context()) for each in control.goals)
    recovery = conjunction([struct("malp_caught", ball, control.terms[0]), *handler])
    steps.append(Attempt(struct("catch", conjunction(goal), ball, recovery)))
    return result
