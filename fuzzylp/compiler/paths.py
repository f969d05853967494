"""Paths, however their recursion is written, in the form that needs one table.

`r(X, Z) <- e(X, Y) &prod r(Y, Z)` asks for all the paths from every node on the way. Where the
conjunction is associative, `r(X, Z) <- r(X, Y) &prod e(Y, Z)` has the same least model, and asks
only for those from X. With Z given and X not, the path is best grown backwards from Z instead.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from fuzzylp.compiler.clauses import Clause, fresh_variables, has_cut
from fuzzylp.compiler.goals import conjunction
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.path_shapes import Path, Shape, path_in
from fuzzylp.compiler.variants import Variants
from fuzzylp.syntax.tree import (
    NOWHERE,
    Atom,
    Connective,
    Degree,
    Escape,
    Formula,
    Guarded,
    Predicate,
    formula_variables,
    variables,
    walk,
)
from fuzzylp.terms import Term, Var, struct


def path_clauses(predicate: Predicate, program: Variants) -> list[Clause] | None:
    """Other clauses with the same least model, if the predicate is a path."""
    if not (path := _path(predicate, program)):
        return None
    laws, (shape, rules, exits, links) = laws_of(program.checked.lattice), path
    start, end = shape.start, shape.end
    forwards = rules if shape.recursion == "left" else _grown(links, shape, start, end)
    # With both ends given, calls go on sharing their tables as the author meant them to.
    between = forwards if shape.recursion == "double" else rules
    is_reversible = laws.commutes(shape.operator) and all(_reads_facts(c, program) for c in links)
    backwards = _grown(links, shape, end, start) if is_reversible else between
    rewritten = [
        *exits,
        *_only_if({end: "var"}, forwards),
        *_only_if({start: "nonvar", end: "nonvar"}, between),
        *_only_if({start: "var", end: "nonvar"}, backwards),
    ]
    # The atom ! in a fact would now pass for a cut.
    return None if any(has_cut(each.body) for each in rewritten) else rewritten


def with_open_end(goal: Formula, program: Variants) -> Formula:
    """A goal that gives both ends of a path has no other call to share tables with."""
    if not (isinstance(goal, Atom) and not variables(*goal.args)):
        return goal
    if not (path := _path(goal.predicate, program)) or path.shape.recursion != "right":
        return goal
    end, node = path.shape.end, Var("_End")
    opened = replace(goal, args=(*goal.args[:end], node, *goal.args[end + 1 :]))
    return Guarded(Escape(struct("=", node, goal.args[end])), opened, False)


def _path(predicate: Predicate, program: Variants) -> Path | None:
    laws, recursion = laws_of(program.checked.lattice), program.recursion
    if not laws.is_chain or len(recursion.groups.get(predicate, ())) != 1:
        return None
    clauses = program.clauses_of(predicate)
    if not all(_is_pure(each, program) for each in clauses):
        return None
    rules = [each for each in clauses if recursion.is_recursive(predicate, each.body)]
    exits = [each for each in clauses if not recursion.is_recursive(predicate, each.body)]
    return path_in(rules, exits, laws)


def _grown(links: list[Clause], shape: Shape, fixed: int, moving: int) -> list[Clause]:
    """For each link, the rule that adds it to a path, at the end in the position `moving`."""
    rules = []
    for link in links:
        taken = {*variables(*link.head.args), *formula_variables(link.body)}
        fresh = fresh_variables("End", taken)
        ends: list[Term] = [next(fresh) for _ in link.head.args]
        node = next(fresh)
        path, rest = ([*ends[:at], node, *ends[at + 1 :]] for at in (moving, fixed))
        match = [struct("=", *pair) for pair in zip(link.head.args, rest, strict=True)]
        operands = Atom(link.head.name, tuple(path)), _guarded(match, link.body)
        head = Atom(link.head.name, tuple(ends))
        rules.append(Clause(head, Connective(shape.operator, operands), link.degrees))
    return rules


def _only_if(tests: dict[int, str], rules: Iterable[Clause]) -> Iterable[Clause]:
    for rule in rules:
        goals: list[Term] = [struct(test, rule.head.args[at]) for at, test in tests.items()]
        yield replace(rule, body=_guarded(goals, rule.body))


def _guarded(goals: Iterable[Term], formula: Formula) -> Formula:
    return Guarded(Escape(conjunction(list(goals))), formula, True)


def _is_pure(clause: Clause, program: Variants) -> bool:
    """Whether a clause only joins the program's own predicates, with no test and no control."""

    def is_pure(part: Formula) -> bool:
        match part:
            case Atom():
                checked = program.checked
                return (
                    part.predicate in checked.predicates and part.predicate not in checked.escaped
                )
            case Degree(value):
                return value in clause.degrees or not variables(value)
            case Escape():
                return part.span is NOWHERE
        return isinstance(part, Connective | Guarded)

    return all(map(is_pure, walk(clause.body)))


def _reads_facts(link: Clause, program: Variants) -> bool:
    """Only facts are sure to give the same answers when they are asked from their other end."""
    return not any(
        (isinstance(part, Atom) and part.predicate in program.clauses)
        or (isinstance(part, Connective) and part.operator.sign != "&")
        for part in walk(link.body)
    )
