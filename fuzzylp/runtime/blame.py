"""Pointing at the rule behind an error that a goal raised as it ran."""

from collections import deque

from fuzzylp.bridge.engine import PrologError
from fuzzylp.compiler.definitions import Compilation
from fuzzylp.compiler.dispatcher import DISPATCHER
from fuzzylp.errors import FuzzyLPError, MemoryLimitError, Place, TimeLimitError
from fuzzylp.limits import deep_recursion
from fuzzylp.syntax.tree import Formula, Rule, Span, bodies_by_head

_BEST_HINT = "; if it recurses through a cycle, --best (best=True) gives answers and ends"


@deep_recursion()
def blamed(
    error: FuzzyLPError, compilation: Compilation, goal: Formula, best: bool
) -> FuzzyLPError:
    """The error, with the place of the rule that raised it, or that may have run away."""
    if isinstance(error, PrologError):
        locate(error, compilation)
    elif isinstance(error, MemoryLimitError | TimeLimitError) and (
        rule := _recursive_rule(compilation, goal)
    ):
        message = f"{error.message}. This rule is recursive{'' if best else _BEST_HINT}"
        return type(error)(message, _place_of(rule))
    return error


def locate(error: PrologError, compilation: Compilation) -> None:
    """Give an error the place of the lattice's clause, the test, or the rule that raised it."""
    if not compilation.checked.lattice.claim(error):
        error.place = _running_part(error, compilation)


def _running_part(error: PrologError, compilation: Compilation) -> Place | None:
    frames = list(error.frames)
    if frames and len(frames[0]) == 1:
        site: Span = compilation.variants.sites[frames.pop(0)[0]]
        if site.source.text:
            return site.place
    for name, arity, number, count in frames:
        predicate = compilation.variants.predicate_named(name.removesuffix(" step"), arity)
        rules = [rule for rule in compilation.checked.rules if rule.head.predicate == predicate]
        # Similarity and added facts give a predicate more clauses than it has rules.
        candidates = [rules[number - 1]] if len(rules) == count else [r for r in rules if r.body]
        if candidates:
            return _place_of(candidates[0])
    return None


def _recursive_rule(compilation: Compilation, goal: Formula) -> Rule | None:
    """The nearest to the goal."""
    recursion = compilation.variants.recursion
    rules = bodies_by_head(compilation.checked.rules)
    called, through_variable = deque(recursion.callees(goal)), None
    while called:
        if (predicate := called.popleft()) == DISPATCHER:
            called += (each for each in rules if each in recursion.groups)
        for rule, body in rules.pop(predicate, ()):
            callees = list(recursion.callees(body))
            recursive = recursion.groups.get(predicate, frozenset()).intersection(callees)
            if recursive - {DISPATCHER}:
                return rule
            through_variable = through_variable or (rule if recursive else None)
            called += callees
    return through_variable


def _place_of(rule: Rule) -> Place | None:
    return rule.span.place if rule.span.source.text else None
