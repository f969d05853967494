"""The operators of Prolog and of MALP. A lower priority binds tighter."""

from dataclasses import dataclass
from typing import NamedTuple

ARGUMENT_PRIORITY = 999
TERM_PRIORITY = 1200


class Binding(NamedTuple):
    """An operator's priority, and the highest priority that each operand may have."""

    priority: int
    left: int
    right: int


@dataclass(frozen=True)
class Operators:
    infix: dict[str, Binding]
    prefix: dict[str, Binding]

    def __contains__(self, name: str) -> bool:
        return name in self.infix or name in self.prefix


def operators_of(*rows: tuple[int, str, str]) -> Operators:
    operators = Operators({}, {})
    for priority, shape, names in rows:
        table = operators.prefix if shape.startswith("f") else operators.infix
        left, right = (priority if side == "y" else priority - 1 for side in (shape[0], shape[-1]))
        table.update(dict.fromkeys(names.split(), Binding(priority, left, right)))
    return operators


_STANDARD = (
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@="),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rem div << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^ :"),
    (200, "fy", "- + \\"),
)

PROLOG = operators_of(
    *_STANDARD,
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent"),
    (1150, "fx", "multifile public table thread_initialization thread_local volatile"),
    (1150, "fx", "tnot"),
    (800, "xfx", ":="),
    (700, "xfx", "as >:< :<"),
    (400, "yfx", "rdiv"),
    (1, "fx", "$"),
)

# A connective is listed by its sign; any label may follow that.
MALP = operators_of(
    *_STANDARD,
    (1300, "xfx", "<- :-"),
    (1300, "fx", "<- :-"),
    (1250, "xfx", "with"),
    (1150, "fx", "dynamic discontiguous"),
    (1100, "xfy", "| @"),
    (1000, "xfy", "&"),
    (900, "xfx", "on"),
    (700, "xfx", "~ \\~"),
    (400, "yfx", "xor"),
    (200, "xfy", "^^"),
)
