"""Finding the joins that miss rows because 1, 1.0 and 001 do not unify."""

import re
from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import permutations

from fuzzylp.data.facts import Facts
from fuzzylp.errors import InputError
from fuzzylp.syntax.tree import Atom, Formula, Predicate, walk
from fuzzylp.terms import Term, Var

_CODE = re.compile(r"0[0-9]{1,14}")


def missed_joins(
    clauses: Iterable[Iterable[Formula | None]], known: Collection[Predicate], data: list[Facts]
) -> Iterator[InputError]:
    """`clauses` have the head and the body of each rule, and the goal."""
    groups: dict[Hashable, set[Hashable]] = {}  # Variables, and the arguments that they reach.
    for number, clause in enumerate(clauses if data else ()):
        for atom in (part for each in clause for part in walk(each) if isinstance(part, Atom)):
            for index, argument in enumerate(atom.args):
                if isinstance(argument, Var) and argument.name != "_":
                    place = (atom.predicate, index) if atom.predicate in known else object()
                    keys = (number, argument), id(atom) if atom.name in ("=", "==") else place
                    group = set().union(*(groups.get(key, {key}) for key in keys))
                    groups.update(dict.fromkeys(group, group))
    columns = [(each.predicate, *pair) for each in data for pair in enumerate(each.columns)]
    for (left, at, wholes), (right, other_at, others) in permutations(columns, 2):
        if (right, other_at) in groups.get((left, at), ()) and (pair := _missed(wholes, others)):
            yield InputError(
                f"argument {at + 1} of {left} has {pair[0]}, which does not match the {pair[1]} "
                f"in argument {other_at + 1} of {right}; give both columns one type, as with "
                f"--columns {right.name}=NAME:number"
            )


def _missed(wholes: list[Term], others: list[Term]) -> tuple[int, Term] | None:
    """An integer of one column that the other has as a float, or with leading zeros."""
    if int not in map(type, wholes):
        return None
    spelt: dict[float, Term] = {x: x for x in others if type(x) is float}
    spelt |= {float(x): x for x in others if type(x) is str and _CODE.fullmatch(x)}
    shared = (x for x in wholes if type(x) is int and x in spelt) if spelt else ()
    return None if (whole := min(shared, default=None)) is None else (whole, spelt[whole])
