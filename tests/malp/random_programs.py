"""Random programs over three constants.

A formula is `("atom", name, args)`, `("degree", value)`, `(";", a, b)` or `(connective, *parts)`.
"""

import itertools
import math
from dataclasses import dataclass

CONSTANTS = ("a", "b", "c")
VARIABLES = ("X", "Y", "Z")
ARITIES = {"e": 2, "f": 1, "p": 1, "q": 2, "r": 0, "s": 1}


@dataclass(frozen=True)
class Algebra:
    """A lattice written a second time, in Python."""

    bottom: object
    top: object
    weights: tuple
    join: object
    connectives: dict
    source: str | None = None
    negation: object = None


UNIT = Algebra(
    0.0,
    1.0,
    (0.2, 0.35, 0.5, 0.7, 0.85, 0.9, 1.0),
    max,
    {
        "&prod": lambda x, y: x * y,
        "&godel": lambda x, y: min(x, y),
        "&luka": lambda x, y: x + y - 1 if x + y - 1 > 1e-12 else 0.0,
        "&hamacher": lambda x, y: x * y / (x + y - x * y) if x + y else 0.0,
        "|godel": lambda x, y: max(x, y),
        "|luka": lambda x, y: min(1.0, x + y),
        "@aver": lambda x, y: (x + y) / 2,
        "@very": lambda x: x * x,
        "@somewhat": lambda x: math.sqrt(x),
    },
)

# Sets of three things, as bits. @most gives more for a join than for its parts.
SETS = Algebra(
    0,
    7,
    (1, 2, 4, 3, 5, 6, 7),
    int.__or__,
    {
        "&meet": lambda x, y: x & y,
        "|join": lambda x, y: x | y,
        "@most": lambda x: 7 if x.bit_count() > 1 else x,
    },
    r"""
    member(X) :- integer(X), 0 =< X, X =< 7.
    members([0, 1, 2, 3, 4, 5, 6, 7]).
    bot(0).
    top(7).
    leq(X, Y) :- X /\ Y =:= X.
    and_meet(X, Y, Z) :- Z is X /\ Y.
    or_join(X, Y, Z) :- Z is X \/ Y.
    agr_most(X, 7) :- popcount(X) > 1.
    agr_most(X, X).
    """,
)


def random_rules(random, algebra, *, recursive, controls=False):
    """`(head, conjunction, body, weight)`s. Unless `recursive`, rules call earlier predicates."""
    conjunctions = [name for name in algebra.connectives if name.startswith("&")]
    # Chains of one conjunction are what the compiler reorders.
    favourite = random.choice(conjunctions)

    def atom(names, terms):
        name = random.choice(names)
        return "atom", name, tuple(random.choices(terms, k=ARITIES[name]))

    def formula(names, depth):
        if depth == 0 or random.random() < 0.2:
            if random.random() < 0.1:
                return "degree", random.choice(algebra.weights)
            return atom(names, VARIABLES * 3 + CONSTANTS)
        kinds = [*algebra.connectives, ";", *[favourite] * 5]
        kind = random.choice(kinds + ["once", "\\+", "->", "on", "call", "cut"] * controls)
        function = algebra.connectives.get(kind)
        arity = function.__code__.co_argcount if function else {";": 2, "->": 3}.get(kind, 1)
        return kind, *(formula(names, depth - 1) for _ in range(arity))

    rules, names = [], list(ARITIES)
    for index, name in enumerate(names):
        for _ in range(random.randint(2, 5) if index < 2 else random.randint(0, 1)):
            fact = atom([name], (*CONSTANTS * 4, "X"))
            rules.append((fact, favourite, None, random.choice(algebra.weights)))
        for _ in range(random.randint(1, 2) if index >= 2 else 0):
            body = formula(names if recursive else names[:index], 2)
            conjunction = random.choice([favourite, favourite, *conjunctions])
            head = atom([name], VARIABLES * 3 + CONSTANTS)
            rules.append((head, conjunction, body, random.choice(algebra.weights)))
    return rules


def program_text(rules):
    serial = itertools.count()

    def text(formula):
        match formula:
            case "atom", name, args:
                return f"{name}({', '.join(args)})" if args else name
            case "degree", value:
                return str(value)
            case ";", first, second:
                return f"({text(first)} ; {text(second)})"
            case "->", condition, then, otherwise:
                return f"({text(condition)} -> {text(then)} ; {text(otherwise)})"
            case "on", goal:
                degree = f"D{next(serial)}"
                return f"({text(goal)} on {degree} & {degree})"
            case "cut", goal:
                return f"({text(goal)} {{!}})"
            case name, *operands:
                return f"{name}({', '.join(map(text, operands))})"

    return "".join(
        f"{text(head)} {f'<{conjunction[1:]} {text(body)} ' if body else ''}with {weight}.\n"
        for head, conjunction, body, weight in rules
    )


def goal_for(name):
    return f"{name}({', '.join('AB'[: ARITIES[name]])})" if ARITIES[name] else name
