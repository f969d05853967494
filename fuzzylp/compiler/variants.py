"""The ways in which each predicate is compiled, and their names in Prolog."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from fuzzylp.compiler.builtins import SENSITIVE
from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.compiler.clauses import Clause, has_cut
from fuzzylp.compiler.dispatcher import DISPATCHER
from fuzzylp.compiler.inlining import Inliner
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.layout import Layout, calling_clause
from fuzzylp.compiler.names import prolog_names
from fuzzylp.compiler.recursion import Recursion
from fuzzylp.plain_prolog.source import mentioned
from fuzzylp.syntax.tree import Atom, Connective, Operator, Predicate, Span, walk
from fuzzylp.terms import String, Term, struct


@dataclass(frozen=True)
class Variant:
    """One way to compile a predicate.

    `best` tables it. `pruned` drops what falls below the threshold. An `accumulator` is the
    conjunction by which it takes the degree so far, as an argument before its own degree.
    """

    best: bool = False
    pruned: bool = False
    accumulator: Operator | None = None


BASE = Variant()


class Variants:
    """`wanted` lists each variant that some compiled goal calls, in the order of first need."""

    def __init__(self, checked: CheckedProgram, growing: Iterable[Predicate]) -> None:
        self.checked = checked
        self.inliner = Inliner(checked.lattice)
        self.names = prolog_names(checked)
        self._laws = laws_of(checked.lattice)
        self.layout = Layout(checked, self.names, list(growing))
        self.clauses = self.layout.clauses
        self.with_cut = {
            predicate
            for predicate, clauses in self.clauses.items()
            if any(has_cut(each.body) for each in clauses)
        }
        self.recursion = Recursion(self.clauses, self._laws, checked.settings)
        self.accumulators = {} if checked.settings.plain else self.recursion.accumulators()
        self.wanted = [(predicate, BASE) for predicate in self.clauses]
        self._is_wanted = set(self.wanted)
        self.sites: list[Span] = []
        self.plain_predicates = {found for each in checked.sentences for found in each.defined}
        plain_prolog = mentioned(*(each.term for each in checked.sentences if each.term))
        self.has_sensitive_prolog = not SENSITIVE.isdisjoint(plain_prolog)

    def clauses_of(self, predicate: Predicate) -> list[Clause]:
        """With those of similar predicates under its own name, and one that reads its store."""
        clauses = [
            replace(each, head=Atom(predicate.name, each.head.args))
            for each in self.clauses.get(predicate, ())
        ]
        stores = self.layout.stores
        if predicate in stores or predicate not in self.clauses:
            clauses.append(calling_clause(predicate, stores.get(predicate, predicate.name)))
        return clauses

    def site(self, span: Span, name: str) -> Term:
        """What lets a goal that is refused as it runs be pointed at; see `free.pl`."""
        self.sites.append(span)
        return struct("-", len(self.sites) - 1, String(name))

    def callee(self, predicate: Predicate, wanted: Variant) -> tuple[str, Variant]:
        """The name to call a predicate by, in the variant nearest to the one that is wanted."""
        if predicate == DISPATCHER:
            variant = Variant(wanted.best)
        elif predicate not in self.clauses:
            # Where degrees may be incomparable, even the degrees of facts must be joined.
            if not wanted.best or self._laws.is_chain:
                return self.names[predicate], BASE
            variant = Variant(best=True)
        else:
            # Pruning could change which clause a cut commits to.
            pruned = wanted.pruned and predicate not in self.with_cut
            accumulator = wanted.accumulator if pruned else self.accumulators.get(predicate)
            variant = Variant(wanted.best, pruned, None if wanted.best else accumulator)
        if (predicate, variant) not in self._is_wanted:
            self._is_wanted.add((predicate, variant))
            self.wanted.append((predicate, variant))
        return self.name(predicate, variant), variant

    def accumulates(self, connective: Connective, *, pruned: bool, best: bool) -> bool:
        """Whether to fold a chain of one conjunction from the left, passing the degree on."""
        if best or self.checked.settings.plain:
            return False
        operator = connective.operator
        if not (pruned or operator in self.accumulators.values()):
            return False
        is_of_use = pruned or any(
            isinstance(part, Atom) and self.accumulators.get(part.predicate) == operator
            for part in walk(connective)
        )
        return is_of_use and self._laws.can_accumulate(operator)

    def predicate_named(self, name: str, arity: int) -> Predicate | None:
        """The predicate of which a Prolog predicate is a variant."""
        for predicate, variant in self.wanted:
            extra = arity - predicate.arity
            is_named = name == self.name(predicate, variant)
            if is_named and (extra == 1 or variant != BASE):
                return predicate
        return None

    def name(self, predicate: Predicate, variant: Variant) -> str:
        if variant == BASE:
            return self.names.get(predicate, predicate.name)
        traits = ["best" * variant.best, "pruned" * variant.pruned, str(variant.accumulator or "")]
        return " ".join([f"{predicate.name}/{predicate.arity}", *filter(None, traits)])
