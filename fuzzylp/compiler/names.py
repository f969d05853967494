"""The Prolog names of compiled predicates."""

from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.plain_prolog.source import mentioned, prologs_own
from fuzzylp.syntax.tree import Escape, Predicate, walk


def prolog_names(program: CheckedProgram) -> dict[Predicate, str]:
    """Each predicate keeps its name, unless with its degree it would clash with another one.

    So `open/2` is compiled as `'open/2'/3`, which leaves Prolog's `open/3` alone.
    """
    extended = {Predicate(name, arity + 1) for name, arity in program.predicates}
    in_lattice = [each.term for each in program.lattice.sentences if each.term is not None]
    in_escapes = [each.term for each in program.sentences if each.term is not None]
    in_escapes += [escape.goal for escape in goal_escapes(program)]
    taken = mentioned(*in_lattice)
    taken.update(found for each in program.sentences for found in each.defined)
    taken.update(prologs_own("reserved_names", extended))
    taken.update(prologs_own("library_names", extended & mentioned(*in_escapes)))

    def name_of(predicate: Predicate) -> str:
        name, arity = predicate
        is_free = name.isidentifier() and not name.startswith("malp_")
        if predicate in program.escaped or (is_free and (name, arity + 1) not in taken):
            return name
        return f"{name}/{arity}"

    return {predicate: name_of(predicate) for predicate in program.predicates}


def goal_escapes(program: CheckedProgram) -> list[Escape]:
    """Every `{goal}` in a program's rules."""
    bodies = (rule.body for rule in program.rules if rule.body is not None)
    return [part for body in bodies for part in walk(body) if isinstance(part, Escape)]
