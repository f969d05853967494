"""Whole predicates, compiled in the variants that are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.compiler.clauses import (
    Clause,
    has_cut,
    open_atom,
)
from fuzzylp.compiler.dispatcher import DISPATCHER, dispatcher_clauses
from fuzzylp.compiler.emitter import Context, Steps
from fuzzylp.compiler.goals import clause, conjunction, directive
from fuzzylp.compiler.inlining import Inliner
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.layout import Layout, calling_clause
from fuzzylp.compiler.names import prolog_names
from fuzzylp.compiler.recursion import Recursion
from fuzzylp.compiler.translation import Translator, Variant, translate_clause
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Formula,
    Predicate,
    Rule,
    walk,
)
from fuzzylp.terms import Struct, Term, Var, struct

_BASE = Variant()


class Compilation:
    """A program's Prolog, made piece by piece: `pending` gives what earlier calls came to need."""

    def __init__(self, checked: CheckedProgram, growing: Iterable[Predicate] = ()) -> None:
        self.checked = checked
        self.inliner = Inliner(checked.lattice)
        self.names = prolog_names(checked)
        self._laws = laws_of(checked.lattice)
        self._layout = Layout(checked, self.names, growing)
        self.clauses, self.stores = self._layout.clauses, self._layout.stores
        self._with_cut = {
            predicate
            for predicate, clauses in self.clauses.items()
            if any(has_cut(each.body) for each in clauses)
        }
        self.recursion = Recursion(self.clauses, self._laws)
        self._accumulators = {} if checked.settings.plain else self.recursion.accumulators()
        self._wanted = [(predicate, _BASE) for predicate in self.clauses]
        self._made = 0

    def callee(self, predicate: Predicate, wanted: Variant) -> tuple[str, Variant]:
        """The name to call a predicate by, in the variant nearest to the one that is wanted."""
        if predicate == DISPATCHER:
            variant = Variant(wanted.best)
        elif predicate not in self.clauses:
            # Where degrees may be incomparable, even the degrees of facts must be joined.
            if not wanted.best or self._laws.is_chain:
                return self.names[predicate], _BASE
            variant = Variant(best=True)
        else:
            # Pruning could change which clause a cut commits to.
            pruned = wanted.pruned and predicate not in self._with_cut
            accumulator = wanted.accumulator if pruned else self._accumulators.get(predicate)
            variant = Variant(wanted.best, pruned, None if wanted.best else accumulator)
        if (predicate, variant) not in self._wanted:
            self._wanted.append((predicate, variant))
        return self._name(predicate, variant), variant

    def accumulates(self, connective: Connective, *, pruned: bool, best: bool) -> bool:
        """Whether to fold a chain of one conjunction from the left, passing the degree on."""
        if best or self.checked.settings.plain:
            return False
        operator = connective.operator
        if not (pruned or operator in self._accumulators.values()):
            return False
        is_of_use = pruned or any(
            isinstance(part, Atom) and self._accumulators.get(part.predicate) == operator
            for part in walk(connective)
        )
        return is_of_use and self._laws.can_accumulate(operator)

    def goal(self, formula: Formula, *, best: bool, pruned: bool) -> tuple[Term, Term]:
        """A checked goal in Prolog, and its degree."""
        # Incomparable degrees that each miss a threshold may reach it together.
        pruned = pruned and not self.checked.settings.plain and (not best or self._laws.is_chain)
        translator = Translator(self, Clause(Atom(""), formula), best=best)
        steps: Steps = []
        value = translator.whole(formula, Context(pruned and not has_cut(formula)), steps)
        degree = translator.emit.fresh()
        return conjunction(translator.emit.delivered(value, degree, steps)), degree

    def pending(self) -> Iterator[list[Term]]:
        """The definitions that are called and not made yet."""
        while self._made < len(self._wanted):
            yield list(self._definition(*self._wanted[self._made]))
            self._made += 1

    def stored_facts(self) -> Iterator[tuple[Predicate, list[Term]]]:
        """Each store, by its Prolog name, with the program's own facts for it."""
        for store, facts in self._layout.facts.items():
            yield store, list(map(self._fact, facts))

    def added_facts(self, predicate: Predicate, rules: list[Rule]) -> list[Term]:
        return list(map(self._fact, self._layout.added_facts(predicate, rules)))

    def predicate_named(self, name: str, arity: int) -> Predicate | None:
        """The predicate of which a Prolog predicate is a variant."""
        for predicate, variant in self._wanted:
            extra = arity - predicate.arity
            is_named = name.removesuffix(" rules") == self._name(predicate, variant)
            if is_named and (extra == 1 or variant != _BASE):
                return predicate
        return None

    def _fact(self, fact: Struct | Clause) -> Term:
        if isinstance(fact, Struct):
            return fact
        return translate_clause(fact, fact.head.name, _BASE, self)

    def _name(self, predicate: Predicate, variant: Variant) -> str:
        if variant == _BASE:
            return self.names.get(predicate, predicate.name)
        traits = ["best" * variant.best, "pruned" * variant.pruned, str(variant.accumulator or "")]
        return " ".join([f"{predicate.name}/{predicate.arity}", *filter(None, traits)])

    def _definition(self, predicate: Predicate, variant: Variant) -> Iterator[Term]:
        name, atom = self._name(predicate, variant), open_atom(*predicate)
        if predicate == DISPATCHER:
            for each in dispatcher_clauses(self.checked):
                yield translate_clause(each, name, variant, self)
            return
        if variant.best:
            tabling, name = self._tabling(predicate, name)
            yield tabling
        if variant == _BASE and predicate in self._accumulators:
            yield translate_clause(Clause(atom, atom), name, variant, self)
            return
        for each in self.clauses.get(predicate, ()):
            yield translate_clause(each, name, variant, self)
        if predicate in self.stores or predicate not in self.clauses:
            stored = calling_clause(predicate, self.stores.get(predicate, predicate.name))
            yield translate_clause(stored, name, variant, self)

    def _tabling(self, predicate: Predicate, name: str) -> tuple[Term, str]:
        """What makes `name` give least-model answers, and the name that its clauses then take."""
        arguments, degree = open_atom(*predicate).args, Var("Degree")
        if (group := self.recursion.iterated_group(predicate)) is None:
            join = struct("lattice", struct("/", "malp_join", 3))
            return directive(
                struct("table", struct(name, *[Var("_")] * predicate.arity, join))
            ), name
        rules = Atom(f"{name} rules", arguments)
        iterated = struct("malp_iterated", str(group), rules.term, degree)
        return clause(struct(name, *arguments, degree), [iterated]), rules.name
