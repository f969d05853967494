"""What to say of a name that is not known."""

from collections.abc import Collection, Iterator

from fuzzylp.compiler.builtins import BUILTINS
from fuzzylp.errors import InputError, nearest, suggestion
from fuzzylp.lattice import Lattice
from fuzzylp.plain_prolog.source import prologs_own
from fuzzylp.syntax.printer import print_term
from fuzzylp.syntax.tree import Atom, Control, Formula, Operator, Predicate, walk


def call_hint(call: Atom, known: Collection[Predicate]) -> str:
    """An unknown call may also be meant for a built-in, or for SWI-Prolog's predicate."""
    unknown = call.predicate
    if any(prologs_own(kind, [unknown]) for kind in ("reserved_names", "library_names")):
        escape = f"; to call SWI-Prolog's, write {{{print_term(call.term)}}}"
        return escape + predicate_hint(unknown, known)
    rows = f"; write facts or rules for it, or give --facts {unknown.name}=FILE.csv"
    return predicate_hint(unknown, [*known, *sorted(BUILTINS)]) or rows * (unknown.arity > 1)


def predicate_hint(unknown: Predicate, known: Collection[Predicate]) -> str:
    """The tail of a message that names the nearest known predicate, or nothing."""
    if namesakes := [each for each in known if each.name == unknown.name]:
        return f"; there is {namesakes[0]}"
    by_name = {each.name: each for each in known}
    meant = nearest(unknown.name, by_name)
    return "" if meant is None else f"; did you mean {by_name[meant]}?"


def about_unknown_operator(
    written: Operator, operator: Operator, arity: int, lattice: Lattice
) -> str:
    if operator.label is None:
        kind = "conjunction (and_*)" if operator.sign == "&" else "disjunction (or_*)"
        return f"the lattice {lattice.name} has no {kind}"
    if arities := [str(count) for known, count in lattice.connectives if known == operator]:
        noun = "operand" if arities == ["1"] else "operands"
        return f"{written} takes {' or '.join(arities)} {noun}, not {arity}"
    alike = [
        f"{written.sign}{each.label}"
        for each, _ in lattice.connectives
        if each.sign == operator.sign
    ]
    kind = "implication" if written.sign == "<" else "connective"
    name = f"{written.sign}{operator.label}"
    hint = (
        suggestion(name, alike, are_abbreviated=True)
        or f"; it has {', '.join(dict.fromkeys(alike)) or 'none like it'}"
    )
    return f"unknown {kind} {name} in the lattice {lattice.name}{hint}"


def folded_means(formula: Formula) -> Iterator[InputError]:
    for part in walk(formula):
        if isinstance(part, Control) and (part.name, *part.terms[:-2]) == ("findall", "@aver"):
            yield part.span.problem(
                "findall(@aver, ...) averages in pairs, so later answers count for less; "
                "the mean degree is aggregate_all(mean(D), Goal on D, Mean)"
            )
