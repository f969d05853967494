"""`:- op(Priority, Type, Names)`: the operators that a program adds to MALP's."""

from fuzzylp.bridge.operators import MALP, PROLOG, Operators, operators_of
from fuzzylp.bridge.writer import write_atom
from fuzzylp.syntax.tree import Span
from fuzzylp.terms import Struct, Term

_TYPES = ("xfx", "xfy", "yfx", "fy", "fx")


def with_declared(known: Operators, declaration: Struct, span: Span) -> Operators:
    priority, shape, given = declaration.args
    if not (isinstance(priority, int) and 0 < priority <= 1200 and shape in _TYPES):
        raise span.problem(f"op takes a priority from 1 to 1200, and one of {', '.join(_TYPES)}")
    names = given if isinstance(given, list) else [given]
    if not all(map(_is_free, names)):
        raise span.problem("op takes a word or a symbol that is no built-in operator, or a list")
    new = operators_of(*((priority, str(shape), str(name)) for name in names))
    return Operators(known.infix | new.infix, known.prefix | new.prefix)


def _is_free(name: Term) -> bool:
    if not isinstance(name, str) or name in MALP or name in PROLOG or name == "!":
        return False
    return write_atom(name) == name or (name.isidentifier() and name[0].islower())
