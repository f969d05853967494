"""The built-ins that take no goal. (Those that do are the syntax tree's `CONTROLS`.)"""

from fuzzylp.syntax.tree import Predicate


def _predicates(arity: int, names: str) -> set[Predicate]:
    return {Predicate(name, arity) for name in names.split()}


TYPE_TESTS = frozenset(
    _predicates(1, "atom atomic callable compound float ground integer is_list nonvar number")
    | _predicates(1, "string var")
)
ORDER_TESTS = frozenset(_predicates(2, "@< @> @=< @>="))

# These may give another answer once their variables are bound. Some only an escape can call.
SENSITIVE = TYPE_TESTS.union(
    ORDER_TESTS,
    _predicates(0, "!"),
    _predicates(1, "\\+ not once ignore"),
    _predicates(2, "\\= == \\== =@= \\=@= -> *-> copy_term msort sort forall memberchk"),
    _predicates(3, "compare findall bagof setof aggregate_all"),
)

# Each runs as the Prolog predicate of its name, and is top or bottom. None has a side effect,
# so all are allowed in the sandbox.
CRISP = TYPE_TESTS.union(
    ORDER_TESTS,
    _predicates(0, "true fail false"),
    _predicates(1, "throw"),
    _predicates(2, "= is < > =< >= =:= =\\= =.. \\= == \\== unify_with_occurs_check copy_term"),
    _predicates(2, "atom_chars atom_codes atom_length atom_number atom_string downcase_atom"),
    _predicates(2, "length msort sort succ"),
    _predicates(3, "arg atom_concat between compare functor"),
    _predicates(5, "sub_atom"),
)

# Each unifies by similarity; without one, it is the crisp built-in named here.
WEAK = {
    Predicate("~", 2): "=",
    Predicate("\\~", 2): "\\=",
    Predicate("weakly_unify_with_occurs_check", 2): "unify_with_occurs_check",
}

CALLS = frozenset(Predicate("call", arity) for arity in range(1, 9))

BUILTINS = CRISP.union(WEAK, CALLS)

# FLOPER's way to use a value as a degree.
AS_DEGREE = Predicate("td", 1)
