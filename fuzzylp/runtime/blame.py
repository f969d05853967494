"""Pointing at the rule behind an error that a goal raised as it ran."""

from fuzzylp.bridge.engine import PrologError
from fuzzylp.compiler.builtins import CALLS
from fuzzylp.compiler.definitions import Compilation
from fuzzylp.errors import FuzzyLPError, Place, StackOverflowError, TimeLimitError
from fuzzylp.limits import deep_recursion
from fuzzylp.syntax.tree import Atom, Formula, Predicate, Rule, walk

_BEST_HINT = "; if it recurses through a cycle, --best (best=True) gives answers and ends"


@deep_recursion()
def blamed(
    error: FuzzyLPError, compilation: Compilation, goal: Formula, best: bool
) -> FuzzyLPError:
    """The error, with the place of the rule that raised it, or that may have run away."""
    if isinstance(error, PrologError):
        error.place = running_rule(error, compilation)
    elif isinstance(error, StackOverflowError | TimeLimitError) and (
        rule := _recursive_rule(compilation, goal)
    ):
        message = f"{error.message}. This rule is recursive{'' if best else _BEST_HINT}"
        return type(error)(message, _place_of(rule))
    return error


def running_rule(error: PrologError, compilation: Compilation) -> Place | None:
    for name, arity, number, count in error.frames:
        predicate = compilation.variants.predicate_named(name, arity)
        rules = [rule for rule in compilation.checked.rules if rule.head.predicate == predicate]
        # Similarity and added facts give a predicate more clauses than it has rules.
        candidates = [rules[number - 1]] if len(rules) == count else [r for r in rules if r.body]
        if candidates:
            return _place_of(candidates[0])
    return None


def _recursive_rule(compilation: Compilation, goal: Formula) -> Rule | None:
    """The nearest to the goal."""
    called, groups = _called(goal), compilation.variants.recursion.groups
    for predicate in called:
        if predicate in CALLS:
            called += [each for each in groups if each not in called]
        for rule in compilation.checked.rules if predicate in compilation.variants.clauses else ():
            if rule.head.predicate == predicate:
                callees = _called(rule.body)
                if predicate in groups and not (groups[predicate] | CALLS).isdisjoint(callees):
                    return rule
                called += [callee for callee in callees if callee not in called]
    return None


def _called(formula: Formula | None) -> list[Predicate]:
    return [part.predicate for part in walk(formula) if isinstance(part, Atom)]


def _place_of(rule: Rule) -> Place | None:
    return rule.span.place if rule.span.source.text else None
