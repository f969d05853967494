"""Random programs in the whole language, and their least models by brute force.

Predicates lie in strata. Rules recurse within their own, and negate or count only lower ones.
"""

import itertools
from collections import Counter
from dataclasses import dataclass, field
from functools import reduce

from tests.malp.random_programs import ARITIES, CONSTANTS, VARIABLES, Algebra

UNIVERSE = (*CONSTANTS, "other")
STRATA = (("e", "f"), ("p", "q"), ("r", "s"))
TESTS = {"==": True, "\\==": False, "\\=": False}
FEATURES = ("tests", "controls", "calls", "similarity", "rows")


def random_chain(random):
    """A lawful lattice of a user's. Its conjunction is associative except in a narrow window."""
    low = random.randrange(14, 30)
    high, drop = low + random.randint(4, 9), random.randint(1, 2)
    order = random.choice(["X =< Y", "\\+ X > Y"])

    def doubt(x, y):
        return max(low, min(x, y) - drop) if low < min(x, y) and max(x, y) <= high else min(x, y)

    connectives = {
        "&doubt": doubt,
        "|max": lambda x, y: max(x, y),
        "@mean": lambda x, y: (x + y) // 2,
        "@rescue": lambda x, y: max(min(x, y), low if y > high else 0),
        "@odd": lambda x: min(40, x + 3) if x > low else x,
    }
    source = f"""
        member(X) :- integer(X), 0 =< X, X =< 40.
        bot(0). top(40). leq(X, Y) :- {order}.
        and_doubt(X, Y, Z) :-
            (   min(X, Y) > {low}, max(X, Y) =< {high}
            ->  Z is max({low}, min(X, Y) - {drop})
            ;   Z is min(X, Y)
            ).
        or_max(X, Y, Z) :- Z is max(X, Y).
        agr_mean(X, Y, Z) :- Z is (X + Y) // 2.
        agr_rescue(X, Y, Z) :- ( Y > {high} -> Z is max(min(X, Y), {low}) ; Z is min(X, Y) ).
        agr_odd(X, Z) :- X > {low}, !, Z is min(40, X + 3).
        agr_odd(X, X).
        agr_not(X, Z) :- Z is 40 - X.
        """
    weights = (8, *range(low + 1, high + 1), 40, 40)
    return Algebra(0, 40, weights, max, connectives, source, negation=lambda x: 40 - x)


@dataclass
class World:
    """`rules` are `(head, conjunction, body, weight)`, and `rows` are those of e/2."""

    algebra: Algebra
    rules: list = field(default_factory=list)
    rows: list = field(default_factory=list)
    similar: dict = field(default_factory=dict)

    @property
    def conjunction(self):
        """The default one."""
        return (
            "&godel"
            if "&godel" in self.algebra.connectives
            else next(name for name in self.algebra.connectives if name.startswith("&"))
        )

    @property
    def equations(self):
        return "".join(f"{x} ~ {y} = {d}. " for (x, y), d in self.similar.items() if x < y) or None


def random_world(random, algebra, features):
    world = World(algebra)
    conjunctions = [name for name in algebra.connectives if name.startswith("&")]
    terms = (*VARIABLES * 3, *CONSTANTS)

    def atom(names, terms=(*terms, "_")):
        name = random.choice(names)
        return "atom", name, tuple(random.choices(terms, k=ARITIES[name]))

    def formula(names, lower, depth):
        if depth == 0 or random.random() < 0.15:
            if random.random() < 0.1:
                return "degree", random.choice(algebra.weights)
            if "calls" in features and random.random() < 0.3:
                return random.choice(["call", "holds"]), atom(names)
            return atom(names)
        kinds = [*algebra.connectives, ";", *conjunctions[:1] * 4]
        kinds += ["test"] * 4 * ("tests" in features)
        kinds += ["\\+", "->", "on", "once", "count", "@not"] * ("controls" in features)
        inner = [formula(names, lower, depth - 1) for _ in range(2)]
        match kind := random.choice(kinds):
            case "test":
                test = "test", random.choice(list(TESTS)), tuple(random.sample(terms, 2))
                operator = random.choice([*conjunctions, *algebra.connectives])
                is_binary = algebra.connectives[operator].__code__.co_argcount == 2
                operands = random.sample([test, inner[0]], 2)
                return operator if is_binary else conjunctions[0], *operands
            case "\\+" | "@not":
                negated = kind if algebra.negation else "\\+", atom(lower)
                return conjunctions[0], *random.sample([negated, inner[0]], 2)
            case "on":
                return kind, atom(lower)
            case "once":
                return kind, atom(lower, terms)
            case "->":
                return kind, atom(lower), *inner
            case "count" if "similarity" not in features:
                return kind, atom(["e"]), random.randint(1, 3)
            case ";" | "count":
                return ";", *inner
        return kind, *inner[: algebra.connectives[kind].__code__.co_argcount]

    for _ in range(random.randint(2, 6)):
        arguments = tuple(random.choices(CONSTANTS, k=2))
        rows = world.rows if "rows" in features else []
        rows += [(arguments, random.choice(algebra.weights))] * random.choice([1, 1, 2])
        if not world.rows:
            world.rules.append((("atom", "e", arguments), None, None, rows[0][1]))
    for name in "ffff" + "".join(random.choices("pqrs", k=2)):
        fact = atom([name], (*CONSTANTS * 4, "X"))
        world.rules.append((fact, None, None, random.choice(algebra.weights)))
    for level in (1, 2):
        lower = [name for stratum in STRATA[:level] for name in stratum]
        for name in STRATA[level]:
            for _ in range(random.randint(1, 2)):
                rule = None
                while rule is None or _has_private_variable(rule):
                    body = formula([*lower, *STRATA[level]], lower, 2)
                    rule = atom([name], terms), random.choice(conjunctions), body
                world.rules.append((*rule, random.choice(algebra.weights)))
    if "similarity" in features:
        x, y = random.sample(CONSTANTS, 2)
        world.similar = dict.fromkeys([(x, y), (y, x)], random.choice(algebra.weights))
    return world


def program_text(world):
    serial = itertools.count()

    def bound(goal, rest):
        """These built-ins range over a goal's answers, so its named variables are bound first."""
        return (
            "(" + "".join(f"any({term}) & " for term in goal[2] if term in VARIABLES) + f"{rest})"
        )

    def text(formula):
        match formula:
            case "atom", name, args:
                return f"{name}({', '.join(args)})" if args else name
            case "degree", value:
                return str(value)
            case "test", operator, (left, right):
                return f"{left} {operator} {right}"
            case ";", first, second:
                return f"({text(first)} ; {text(second)})"
            case "->", condition, then, otherwise:
                return bound(condition, f"({text(condition)} -> {text(then)} ; {text(otherwise)})")
            case "once", goal:
                return bound(goal, f"once({text(goal)})")
            case "count", goal, least:
                n = next(serial)
                counted = f"findall(x, {text(goal)}, L{n}) on _ & length(L{n}, N{n})"
                return bound(goal, f"{counted} & N{n} >= {least}")
            case "on", goal:
                return f"({text(goal)} on D{(n := next(serial))} & D{n})"
            case name, *operands:
                return f"{name}({', '.join(map(text, operands))})"

    rules = [
        f"{text(head)} {f'<{conjunction[1:]} {text(body)} ' if body else ''}with {weight}."
        for head, conjunction, body, weight in world.rules
    ]
    return "\n".join([*rules, "holds(G) <- G.", *(f"any({each})." for each in UNIVERSE), ""])


def least_model(world):
    """The degree of every ground atom, or None if the fixpoint is approached too slowly."""
    algebra, model = world.algebra, {}
    stated = [(("atom", "e", row), None, None, degree) for row, degree in world.rows]
    for stratum in STRATA:
        rules = [rule for rule in world.rules + stated if rule[0][1] in stratum]
        for _ in range(80):
            before = dict(model)
            for rule in rules:
                _apply(rule, world, model)
            if all(abs(value - before.get(atom, -1)) < 1e-11 for atom, value in model.items()):
                break
        else:
            return None
    return {atom: degree for atom, degree in model.items() if degree != algebra.bottom}


def _apply(rule, world, model):
    (_, name, patterns), conjunction, body, weight = rule
    algebra = world.algebra
    meet = algebra.connectives[world.conjunction]
    for arguments in itertools.product(UNIVERSE, repeat=len(patterns)):
        values, closeness = {}, algebra.top
        for pattern, argument in zip(patterns, arguments, strict=True):
            wanted = values.setdefault(pattern, argument) if pattern in VARIABLES else pattern
            if wanted != argument:
                closeness = meet(closeness, world.similar.get((wanted, argument), algebra.bottom))
        if closeness == algebra.bottom:
            continue
        free = [each for each in VARIABLES if each not in values and each in _terms(body)]
        for chosen in itertools.product(UNIVERSE, repeat=len(free)):
            bindings = values | dict(zip(free, chosen, strict=True))
            for premise in _degrees(body, bindings, world, model) if body else [None]:
                degree = algebra.connectives[conjunction](weight, premise) if body else weight
                known = model.get((name, arguments), algebra.bottom)
                model[name, arguments] = algebra.join(known, meet(closeness, degree))


def _terms(formula):
    if not isinstance(formula, tuple):
        return []
    if formula[0] in ("atom", "test"):
        return list(formula[2])
    return [term for part in formula[1:] for term in _terms(part)]


def _has_private_variable(rule):
    """Whether a negation or a test has a named variable that nothing else in its rule has."""
    counts = Counter(_terms(rule[0]) + _terms(rule[2]))

    def found(formula):
        if not isinstance(formula, tuple) or formula[0] == "atom":
            return False
        own = Counter(term for term in _terms(formula) if term in VARIABLES)
        if formula[0] in ("\\+", "@not", "test"):
            return any(counts[term] == count for term, count in own.items())
        return any(map(found, formula[1:]))

    return found(rule[2])


def _degrees(formula, values, world, model):
    """The degree of each way to take a formula: each side of a `;`, and each value of a `_`."""
    algebra = world.algebra

    def instances(atom):
        choices = [UNIVERSE if term == "_" else [values.get(term, term)] for term in atom[2]]
        return [(atom[1], arguments) for arguments in itertools.product(*choices)]

    def each(part):
        return _degrees(part, values, world, model)

    def best(part):
        return reduce(algebra.join, each(part))

    def crisp(truth):
        return {algebra.top if truth else algebra.bottom}

    match formula:
        case "atom", _, _:
            return {model.get(atom, algebra.bottom) for atom in instances(formula)}
        case "degree", value:
            return {value}
        case "test", operator, (left, right):
            return crisp((values.get(left, left) == values.get(right, right)) == TESTS[operator])
        case "call" | "holds" | "once", goal:
            return each(goal)
        case "on", goal:
            return {best(goal)}
        case "\\+", goal:
            return crisp(best(goal) == algebra.bottom)
        case "@not", goal:
            return {algebra.negation(best(goal))}
        case "->", condition, then, otherwise:
            return each(otherwise if best(condition) == algebra.bottom else then)
        case "count", goal, least:
            rows = Counter(arguments for arguments, _ in world.rows)
            found = [atom for atom in instances(goal) if model.get(atom, 0) != algebra.bottom]
            return crisp(sum(rows[arguments] or 1 for _, arguments in found) >= least)
        case ";", first, second:
            return each(first) | each(second)
    function = algebra.connectives[formula[0]]
    return set(itertools.starmap(function, itertools.product(*map(each, formula[1:]))))
