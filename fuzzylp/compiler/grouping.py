"""Finding a variable that reaches an aggregate with no value, and so makes no groups."""

from collections.abc import Iterator

from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.errors import InputError
from fuzzylp.syntax.tree import (
    AGGREGATES,
    Atom,
    Control,
    Formula,
    Goal,
    Rule,
    bodies_by_head,
    formula_variables,
    own_terms,
    variables,
    walk,
)
from fuzzylp.terms import Var


def ungrouped(goal: Goal, program: CheckedProgram) -> Iterator[InputError]:
    """Each variable of the goal is followed, through the heads of rules, to its first use."""
    rules = bodies_by_head(program.rules)
    pending: list[tuple[Rule | None, Var]] = [(None, Var(name)) for name in goal.variables]
    seen = set()
    for caller, variable in pending:
        if (key := (caller and caller.number, variable)) in seen:
            continue
        seen.add(key)
        use = _first_use(caller.body if caller else goal.formula, variable)
        if isinstance(use, Control) and use.predicate in program.predicates:
            use = use.if_defined
        if isinstance(use, Atom):
            for rule, _ in rules[use.predicate]:
                pending += [(rule, each) for each in _received(variable, use, rule.head)]
        elif isinstance(use, Control) and _only_groups(variable, use, is_in_head=bool(caller)):
            name = variable.name
            is_unused = not caller and formula_variables(goal.formula).count(variable) == 1
            yield use.span.problem(
                f"{name} has no value yet, so {use.name} gives one result for all, not one for "
                f"each {name}; put a goal that gives {name} its values before it"
                + (f", or write _{name}" if is_unused else "")
            )


def _first_use(body: Formula | None, variable: Var) -> Formula | None:
    for part in walk(body):
        held = formula_variables(part) if _is_aggregate(part) else variables(*own_terms(part))
        if variable in held:
            return part
    return None


def _received(variable: Var, call: Atom, head: Atom) -> list[Var]:
    """The variable of the head that takes the place of a free one, if that leaves it free."""
    pairs = list(zip(call.args, head.args, strict=True))
    may_match = all(given == taken or variables(given, taken) for given, taken in pairs)
    if not may_match or variables(*call.args).count(variable) > 1:
        return []
    in_head = variables(*head.args)
    return [
        taken
        for given, taken in pairs
        if given == variable and isinstance(taken, Var) and taken.name != "_"
        if in_head.count(taken) == 1
    ]


def _only_groups(variable: Var, use: Control, *, is_in_head: bool) -> bool:
    """A goal's variable that the aggregate has twice may be there just to join its parts."""
    if not _is_aggregate(use) or variable in variables(*use.terms):
        return False
    return is_in_head or formula_variables(use).count(variable) == 1


def _is_aggregate(formula: Formula) -> bool:
    return isinstance(formula, Control) and formula.predicate in AGGREGATES
