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
    _predicates(1, "is_set"),
    _predicates(2, "keysort list_to_set max_member min_member subset term_to_atom term_variables"),
    _predicates(3, "delete intersection selectchk subtract union"),
    _predicates(4, "sort"),
)

_CORE = TYPE_TESTS.union(
    ORDER_TESTS,
    _predicates(0, "true fail false"),
    _predicates(1, "throw"),
    _predicates(2, "= is < > =< >= =:= =\\= =.. \\= == \\== unify_with_occurs_check copy_term"),
    _predicates(2, "atom_chars atom_codes atom_length atom_number atom_string downcase_atom"),
    _predicates(2, "length msort sort succ"),
    _predicates(3, "arg atom_concat between compare functor"),
    _predicates(5, "sub_atom"),
)

_LISTS = (
    _predicates(1, "is_set")
    | _predicates(2, "append clumped flatten last list_to_set max_list max_member member min_list")
    | _predicates(2, "min_member permutation reverse same_length subset sum_list sumlist")
    | _predicates(3, "append delete intersection nextto nth0 nth1 numlist select selectchk")
    | _predicates(3, "subtract union")
    | _predicates(4, "nth0 nth1 select")
)
_PAIRS = _predicates(2, "pairs_keys pairs_values") | _predicates(3, "pairs_keys_values")
_SYSTEM = (
    _predicates(2, "atomic_list_concat char_code char_type keysort memberchk number_chars")
    | _predicates(2, "number_codes number_string string_chars string_codes string_length")
    | _predicates(2, "string_lower string_upper term_to_atom term_variables upcase_atom")
    | _predicates(3, "atomic_list_concat plus string_concat")
    | _predicates(4, "divmod sort split_string")
    | _predicates(5, "sub_string")
)

# These are called in their own module, as a program or a lattice may have taken their names.
LIBRARIES = {
    predicate: module
    for module, predicates in (("lists", _LISTS), ("pairs", _PAIRS), ("system", _SYSTEM))
    for predicate in predicates
}

# Each runs as the Prolog predicate of its name, and is top or bottom. None has a side effect,
# so all are allowed in the sandbox.
CRISP = _CORE.union(LIBRARIES)

# Each gives a degree from 0 to 1, as the run-time's `malp_` predicate of its name.
GRADED = frozenset(_predicates(2, "membership similar_text"))

# Each unifies by similarity; without one, it is the crisp built-in named here.
WEAK = {
    Predicate("~", 2): "=",
    Predicate("\\~", 2): "\\=",
    Predicate("weakly_unify_with_occurs_check", 2): "unify_with_occurs_check",
}

CALLS = frozenset(Predicate("call", arity) for arity in range(1, 9))

BUILTINS = CRISP.union(GRADED, WEAK, CALLS)

# Only rules and facts can take over these names. The others also yield to plain Prolog that
# defines them, and to a lattice's members.
RESERVED = _CORE.union(WEAK, CALLS)

# FLOPER's way to use a value as a degree.
AS_DEGREE = Predicate("td", 1)
