"""Unfolding: replacing an atom of a rule by the bodies of the rules that it calls.

A rule splits into its resolvents only if the atom is the first thing that it does, and it has no
answer without one for that atom. Otherwise a split would lose failure steps or reorder goals, so
the resolvents become alternatives in the atom's place.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import count
from string import digits
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.compiler.clauses import has_cut, weighted_body
from fuzzylp.compiler.laws import laws_of
from fuzzylp.errors import InputError, Place
from fuzzylp.lattice import Lattice
from fuzzylp.limits import deep_recursion
from fuzzylp.program import Program
from fuzzylp.support.files import FilePath
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.printer import print_statement
from fuzzylp.syntax.sources import TextOrPath, rewritten, source_of
from fuzzylp.syntax.substitution import (
    Change,
    atom_with_variables,
    term_with_variables,
    with_variables,
)
from fuzzylp.syntax.tree import (
    AGGREGATES,
    Atom,
    Connective,
    Control,
    Degree,
    Formula,
    Operator,
    Rule,
    formula_variables,
    variables,
    walk,
    with_parts,
)
from fuzzylp.terms import Term, Var, decode, struct

_ANY = Var("_")

Unifier = dict[Var, Term]


@deep_recursion()
def unfold(
    program: TextOrPath, rule: int, lattice: Lattice | FilePath = "unit", **options: Any
) -> str:
    """A program's text with one rule unfolded, at its first atom that rules define.

    `program` is a text, or its file as a `Path`. Rules count from 1. `options` are `Program`'s.
    """
    source = source_of(program, "<program>")
    loaded = Program(parse_program(source), lattice, **options)
    rules = loaded.checked.rules
    if loaded.checked.similarity.pairs:
        raise InputError(
            "unfolding unifies strictly, so it cannot keep answers found by similarity"
        )
    if not 1 <= rule <= len(rules):
        raise InputError(
            f"there is no rule {rule}: the program has {len(rules)}", Place(source.name)
        )
    unfolded = [_tidied(each) for each in _unfolded(rules[rule - 1], loaded)]
    return rewritten(source, [(rules[rule - 1].span, "\n".join(map(print_statement, unfolded)))])


def _unfolded(rule: Rule, program: Program) -> list[Rule]:
    rule = _renamed(rule, taken=set())
    atom = _selected(rule, program)
    taken = set(_variables(rule))
    clauses = [
        (callee, unifier)
        for each in program.checked.rules
        if each.head.predicate == atom.predicate
        and (unifier := _unifier(atom, (callee := _renamed(each, taken)).head)) is not None
    ]
    lattice, body = program.lattice, rule.body
    assert body is not None
    if any(has_cut(weighted_body(callee, lattice)) for callee, _ in clauses):
        raise atom.span.problem(f"{atom.predicate} has a cut, which must stay in its own rule")
    if clauses and not has_cut(body) and _leads(atom, body, program):
        resolvents = [_resolvent(rule, atom, *clause, lattice) for clause in clauses]
        if None not in resolvents:
            return [each for each in resolvents if each]
    alternatives = [_alternative(atom, callee, lattice) for callee, _ in clauses]
    return [replace(rule, body=_replaced(body, atom, _either(alternatives)))]


def _selected(rule: Rule, program: Program) -> Atom:
    """The leftmost atom whose rules are all in the program's text, now and later."""
    defined = {each.head.predicate for each in program.checked.rules}
    defined -= {*program.checked.settings.dynamic, *(f.head.predicate for f in program.added_facts)}
    # In an aggregate, the variables of the callee's body would change what is counted.
    controls = (part for part in walk(rule.body) if isinstance(part, Control))
    counted = {id(part) for each in controls if each.predicate in AGGREGATES for part in walk(each)}
    for part in walk(rule.body):
        if isinstance(part, Atom) and part.predicate in defined and id(part) not in counted:
            return part
    raise rule.span.problem(f"rule {rule.number} has no atom that can be unfolded")


def _leads(atom: Atom, formula: Formula, program: Program) -> bool:
    """Whether a formula calls the atom before all else, and fails if that fails."""
    if not isinstance(formula, Connective):
        return formula is atom
    for position, operand in enumerate(formula.operands):
        if not _is_constant(operand):
            place = formula.operator, len(formula.operands), position
            survives = not laws_of(program.lattice).absorbs(*place)
            is_strict = not (survives and program.checked.settings.failure_steps)
            return is_strict and _leads(atom, operand, program)
    return False


def _is_constant(formula: Formula) -> bool:
    is_interpretable = all(isinstance(part, Degree | Connective) for part in walk(formula))
    return is_interpretable and not formula_variables(formula)


def _resolvent(
    rule: Rule, atom: Atom, callee: Rule, unifier: Unifier | str, lattice: Lattice
) -> Rule | None:
    """None if the unifier cannot be written into the rule."""
    assert rule.body is not None
    joined = replace(rule, body=_replaced(rule.body, atom, weighted_body(callee, lattice)))
    if isinstance(unifier, str) or any(
        not isinstance(value := unifier.get(variable, variable), Var) and value not in lattice
        for variable in _called_variables(weighted_body(joined, lattice))
    ):
        return None
    return _with_variables(joined, lambda variable: unifier.get(variable, variable))


def _alternative(atom: Atom, callee: Rule, lattice: Lattice) -> Formula:
    """A callee's body, after one equation for the arguments that cannot just be passed in."""
    body = weighted_body(callee, lattice)
    seen = set(_called_variables(body))
    passed: Unifier = {}
    pairs = []
    for given, stated in zip(atom.args, callee.head.args, strict=True):
        if isinstance(stated, Var) and stated not in seen:
            passed[stated] = given
        elif not (isinstance(given, str) and given == stated):
            pairs.append((given, stated))
        seen.update(variables(stated))
    if pairs:
        sides = pairs[0] if len(pairs) == 1 else tuple(map(list, zip(*pairs, strict=True)))
        body = Connective(lattice.labelled(Operator("&")), (Atom("=", sides), body))
    return with_variables(body, lambda variable: passed.get(variable, variable))


def _either(alternatives: list[Formula]) -> Formula:
    """Alternatives that have a derivation, or take a failure step, as one: like an atom."""
    if len(alternatives) < 2 and not all(map(_fails_as_one, alternatives)):
        alternatives = [*alternatives, Atom("fail")]
    # `If -> Then` before a `;` would be read as an if-then-else.
    guarded = [
        Connective(Operator("&"), (Atom("true"), each))
        if isinstance(each, Control) and each.name == "->"
        else each
        for each in alternatives or [Atom("fail")]
    ]
    return reduce(lambda rest, first: Control(";", (first, rest)), reversed(guarded))


def _fails_as_one(formula: Formula) -> bool:
    """Whether a formula is one atom, a constant, or the conjunction of the two."""
    match formula:
        case Connective(Operator("&"), (Atom(), constant)):
            return _is_constant(constant)
    return isinstance(formula, Atom) or _is_constant(formula)


def _called_variables(formula: Formula) -> Iterator[Var]:
    """The variables that stand alone in a formula, for a degree or a goal."""
    for part in walk(formula):
        if isinstance(part, Degree) and isinstance(part.value, Var):
            yield part.value


def _replaced(formula: Formula, old: Atom, new: Formula) -> Formula:
    return new if formula is old else with_parts(formula, lambda part: _replaced(part, old, new))


def _unifier(atom: Atom, head: Atom) -> Unifier | str | None:
    """The most general unifier, which keeps the atom's names; or `cyclic`; or None."""
    names = list(dict.fromkeys(variables(*atom.args, *head.args)))
    engine.use("unfolding/unfolding")
    data = engine.call("unfolding", "unifier", struct("unify", atom.term, head.term, list(names)))
    if not isinstance(data, list):
        return data and str(data)
    values = decode(data)
    assert isinstance(values, list)
    pairs = list(zip(names, values, strict=True))
    free = {value: name for name, value in reversed(pairs) if isinstance(value, Var)}
    return {name: term_with_variables(value, free.__getitem__) for name, value in pairs}


def _renamed(rule: Rule, taken: set[Var]) -> Rule:
    """A rule with a name for each `_`, and none of the `taken` names."""
    used = taken | set(_variables(rule))
    names: dict[Var, Var] = {}

    def rename(variable: Var) -> Var:
        if variable == _ANY or (variable in taken and variable not in names):
            stem = variable.name.rstrip(digits) if variable.name[0] != "_" else "V"
            numbered = (Var(f"{stem}{number}") for number in count(1))
            names[variable] = next(each for each in numbered if each not in used)
            used.add(names[variable])
        return names.get(variable, variable)

    return _with_variables(rule, rename)


def _tidied(rule: Rule) -> Rule:
    uses = Counter(_variables(rule))
    return _with_variables(rule, lambda variable: variable if uses[variable] > 1 else _ANY)


def _variables(rule: Rule) -> list[Var]:
    return (
        variables(*rule.head.args) + formula_variables(rule.body) + formula_variables(rule.weight)
    )


def _with_variables(rule: Rule, change: Change) -> Rule:
    head = atom_with_variables(rule.head, change)
    body = rule.body and with_variables(rule.body, change)
    weight = rule.weight and with_variables(rule.weight, change)
    assert weight is None or isinstance(weight, Degree)
    return replace(rule, head=head, body=body, weight=weight)
