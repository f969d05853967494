"""Building a goal's derivation tree."""

from __future__ import annotations

from functools import cache
from typing import Any

from fuzzylp.answers import Answer
from fuzzylp.bridge import engine
from fuzzylp.compiler.checks import check_goal
from fuzzylp.errors import InputError, Place
from fuzzylp.limits import deep_recursion, limited
from fuzzylp.program import Program
from fuzzylp.syntax.parser import parse_goal
from fuzzylp.syntax.tree import formula_variables
from fuzzylp.terms import Term, decode, encode, struct
from fuzzylp.tracing.lowering import CUT, Lowering, named
from fuzzylp.tracing.states import DEFAULT_DEPTH, DEFAULT_MAX_STATES, STEP_SIZES, State, StateTree
from fuzzylp.tracing.writers import as_fragment


class Trace(StateTree):
    """A goal's derivation tree, which a notebook draws."""

    def _repr_html_(self) -> str:
        return as_fragment(self)


@deep_recursion()
def trace(
    program: Program,
    goal: str,
    *,
    depth: int = DEFAULT_DEPTH,
    steps: str = "medium",
    max_states: int = DEFAULT_MAX_STATES,
    timeout: float | None = None,
) -> Trace:
    """The derivation tree of a goal. If nothing is cut off, its answers are `program.query`'s.

    depth: the most steps in a branch, not counting interpretive ones.
    steps: the size of an interpretive step: `large`, `medium` or `small`.
    max_states: the search stops at the first state past so many.

    An error that the goal raises is not raised here: it ends the tree, as its `error`.
    """
    if steps not in STEP_SIZES:
        raise InputError(f"steps must be one of {', '.join(STEP_SIZES)}, not {steps!r}")
    written = parse_goal(goal, operators=program.script.operators).formula
    with limited(timeout):
        program.runtime.prepare(written)  # The sandbox passes the goal's escapes here.
        formula = check_goal(written, program.checked)
        lowering = Lowering(program)
        lowered = lowering.formula(formula)
        rules = engine.Module()
        engine.use("trace/search")
        engine.call("malp_facts", "add_clauses", rules.name, list(map(encode, lowering.rules())))
        settings: list[Term] = [
            struct("depth", depth),
            struct("steps", steps),
            struct("max_states", max_states),
            struct("top", program.lattice.top),
            struct("occurs_check", str(program.checked.settings.occurs_check).lower()),
        ]
        request = struct("request", lowered, CUT, named(formula_variables(formula)), settings)
        module = program.runtime.module.name
        rows, endings, error = engine.call(
            "trace_search", "derivation_tree", module, rules.name, request
        )
    return Trace(_states(program, rows, endings), error or None, program.lattice.is_unit_interval)


def _states(program: Program, rows: list[Any], endings: list[Any]) -> tuple[State, ...]:
    @cache
    def place(rule: int) -> Place:
        return program.checked.rules[rule - 1].span.place

    parents = {parent for parent, *_ in rows}
    ends: dict[int, Any] = {n: ("failed", None) for n in range(len(rows)) if n not in parents}
    ends |= {number: (ending, *map(_degree, degree)) for number, ending, *degree in endings}
    return tuple(
        State(
            number,
            parent if number else None,
            step,
            goal,
            dict(bindings),
            subject,
            rule or None,
            place(rule) if rule else None,
            *ends.get(number, ()),
        )
        for number, (parent, step, subject, rule, goal, bindings) in enumerate(rows)
    )


def _degree(cell: list[Any]) -> float | str:
    data, text = cell
    return Answer(decode(data), {}, [text]).portable_degree
