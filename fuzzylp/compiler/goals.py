"""Building Prolog goals as terms."""

from collections.abc import Iterator, Sequence

from fuzzylp.syntax.tree import subterms, variables
from fuzzylp.terms import Struct, Term, Var, struct

COMPARISONS = frozenset(("<", ">", "=<", ">=", "=:=", "=\\="))

_FUNCTIONS = {
    0: "pi e inf nan epsilon",
    1: "- + abs sign sqrt exp log sin cos tan asin acos atan float integer "
    "floor ceiling round truncate",
    2: "+ - * / // ** ^ mod rem div min max gcd atan2 << >> /\\ \\/ xor",
}
_EVALUABLE = {(name, arity) for arity, names in _FUNCTIONS.items() for name in names.split()}


def conjunction(goals: Sequence[Term]) -> Term:
    *leading, whole = [part for goal in goals for part in conjuncts(goal)] or ["true"]
    for goal in reversed(leading):
        whole = struct(",", goal, whole)
    return whole


def conjuncts(goal: Term) -> Iterator[Term]:
    while isinstance(goal, Struct) and goal.name == "," and len(goal.args) == 2:
        yield from conjuncts(goal.args[0])
        goal = goal.args[1]
    if goal != "true":
        yield goal


def either(first: Sequence[Term], second: Sequence[Term]) -> Term:
    left = conjunction(first)
    if isinstance(left, Struct) and left.name in ("->", "*->"):
        left = struct(",", left, "true")  # Else the second would become its else-branch.
    return struct(";", left, conjunction(second))


def if_then_else(
    condition: Sequence[Term], then: Sequence[Term], otherwise: Sequence[Term], arrow: str = "->"
) -> Term:
    branch = struct(arrow, conjunction(condition), conjunction(then))
    return struct(";", branch, conjunction(otherwise))


def first_solution(goals: Sequence[Term]) -> Term:
    return struct("->", conjunction(goals), "true")


def clause(head: Term, goals: Sequence[Term]) -> Term:
    body = conjunction(goals)
    return head if body == "true" else struct(":-", head, _loadable(body, set(variables(head))))


def directive(goal: Term) -> Term:
    return struct(":-", goal)


def _loadable(goal: Term, seen: set[Var]) -> Term:
    """Let faulty arithmetic raise its error when it runs: `optimise` would refuse to load it."""
    match goal:
        case Struct("," | "->" | "*->" | "\\+" as name, parts):
            return Struct(name, tuple([_loadable(part, seen) for part in parts]))
        case Struct(";", (left, right)):
            seen_on_left = set(seen)
            branches = _loadable(left, seen_on_left), _loadable(right, seen)
            seen |= seen_on_left
            return Struct(";", branches)
        case Struct(name, (left, right)) if name == "is" or name in COMPARISONS:
            expressions = (right,) if name == "is" else (left, right)
            if not all(_is_evaluable(part, seen) for part in subterms(*expressions)):
                goal = struct("call", goal)
    seen.update(variables(goal))
    return goal


def _is_evaluable(term: Term, seen: set[Var]) -> bool:
    if isinstance(term, Struct):
        return (term.name, len(term.args)) in _EVALUABLE
    if isinstance(term, Var):
        return term in seen and term.name != "_"
    return isinstance(term, int | float) or (isinstance(term, str) and (term, 0) in _EVALUABLE)
