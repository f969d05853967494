"""Changing the terms and the variables of a formula."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from fuzzylp.bridge.writer import LIST_CELL
from fuzzylp.syntax.tree import Atom, Control, Degree, Escape, Formula, Guarded, with_parts
from fuzzylp.terms import Struct, Term, Var

Change = Callable[[Var], Term]


def with_variables(formula: Formula, change: Change) -> Formula:
    """A formula with `change` applied to each occurrence of a variable."""
    formula = with_parts(formula, lambda part: with_variables(part, change))
    match formula:
        case Atom():
            return atom_with_variables(formula, change)
        case Degree(value):
            return replace(formula, value=term_with_variables(value, change))
        case Control(terms=terms):
            return replace(formula, terms=_all_with_variables(terms, change))
        case Escape(goal):
            return replace(formula, goal=term_with_variables(goal, change))
        case Guarded(Escape(goal, span)):
            return replace(formula, escape=Escape(term_with_variables(goal, change), span))
    return formula


def atom_with_variables(atom: Atom, change: Change) -> Atom:
    return replace(atom, args=_all_with_variables(atom.args, change))


def term_with_variables(term: Term, change: Change) -> Term:
    if isinstance(term, Var):
        return change(term)
    if isinstance(term, Struct):
        arguments = _all_with_variables(term.args, change)
        if term.name == LIST_CELL and isinstance(arguments[-1], list):
            return [arguments[0], *arguments[-1]]
        return Struct(term.name, arguments)
    if isinstance(term, list):
        return [term_with_variables(item, change) for item in term]
    return term


def substituted(term: Term, values: Mapping[Var, Term]) -> Term:
    return term_with_variables(term, lambda variable: values.get(variable, variable))


def _all_with_variables(terms: tuple[Term, ...], change: Change) -> tuple[Term, ...]:
    return tuple([term_with_variables(term, change) for term in terms])
