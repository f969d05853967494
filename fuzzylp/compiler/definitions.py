"""Whole predicates, compiled in the variants that are asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.compiler.clauses import Clause, has_cut, open_atom
from fuzzylp.compiler.controls import Translator
from fuzzylp.compiler.dispatcher import DISPATCHER, dispatcher_clauses
from fuzzylp.compiler.emitter import Context, Steps
from fuzzylp.compiler.goals import clause, conjunction, directive
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.layout import calling_clause
from fuzzylp.compiler.variants import BASE, Variant, Variants
from fuzzylp.syntax.tree import Atom, Formula, Predicate, Rule
from fuzzylp.terms import Struct, Term, Var, struct


class Compilation:
    """A program's Prolog, made piece by piece: `pending` gives what earlier calls came to need."""

    def __init__(self, checked: CheckedProgram, growing: Iterable[Predicate] = ()) -> None:
        self.checked = checked
        self.variants = Variants(checked, growing)
        self.names, self.stores = self.variants.names, self.variants.layout.stores
        self._made = 0

    def goal(self, formula: Formula, *, best: bool, pruned: bool) -> tuple[Term, Term]:
        """A checked goal in Prolog, and its degree."""
        # Incomparable degrees that each miss a threshold may reach it together.
        is_chain = laws_of(self.checked.lattice).is_chain
        pruned = pruned and not self.checked.settings.plain and (not best or is_chain)
        translator = Translator(self.variants, Clause(Atom(""), formula), best=best)
        steps: Steps = []
        value = translator.whole(formula, Context(pruned and not has_cut(formula)), steps)
        degree = translator.emit.fresh()
        return conjunction(translator.emit.delivered(value, degree, steps)), degree

    def pending(self) -> Iterator[list[Term]]:
        """The definitions that are called and not made yet."""
        while self._made < len(self.variants.wanted):
            yield list(self._definition(*self.variants.wanted[self._made]))
            self._made += 1

    def stored_facts(self) -> Iterator[tuple[Predicate, list[Term]]]:
        """Each store, by its Prolog name, with the program's own facts for it."""
        for store, facts in self.variants.layout.facts.items():
            yield store, list(map(self._fact, facts))

    def added_facts(self, predicate: Predicate, rules: list[Rule]) -> list[Term]:
        return list(map(self._fact, self.variants.layout.added_facts(predicate, rules)))

    def _fact(self, fact: Struct | Clause) -> Term:
        if isinstance(fact, Struct):
            return fact
        return self._translated(fact, fact.head.name, BASE)

    def _definition(self, predicate: Predicate, variant: Variant) -> Iterator[Term]:
        name, atom = self.variants.name(predicate, variant), open_atom(*predicate)
        if predicate == DISPATCHER:
            for each in dispatcher_clauses(self.checked):
                yield self._translated(each, name, variant)
            return
        if variant.best:
            tabling, name = self._tabling(predicate, name)
            yield tabling
        if variant == BASE and predicate in self.variants.accumulators:
            yield self._translated(Clause(atom, atom), name, variant)
            return
        for each in self.variants.clauses.get(predicate, ()):
            yield self._translated(each, name, variant)
        if predicate in self.stores or predicate not in self.variants.clauses:
            stored = calling_clause(predicate, self.stores.get(predicate, predicate.name))
            yield self._translated(stored, name, variant)

    def _tabling(self, predicate: Predicate, name: str) -> tuple[Term, str]:
        """What makes `name` give least-model answers, and the name that its clauses then take."""
        arguments, degree = open_atom(*predicate).args, Var("Degree")
        if (group := self.variants.recursion.iterated_group(predicate)) is None:
            join = struct("lattice", struct("/", "malp_join", 3))
            return directive(
                struct("table", struct(name, *[Var("_")] * predicate.arity, join))
            ), name
        rules = Atom(f"{name} rules", arguments)
        iterated = struct("malp_iterated", str(group), rules.term, degree)
        return clause(struct(name, *arguments, degree), [iterated]), rules.name

    def _translated(self, source: Clause, name: str, variant: Variant) -> Term:
        translator = Translator(self.variants, source, best=variant.best)
        arguments, context = source.head.args, Context(variant.pruned)
        result = translator.emit.fresh()
        if variant.accumulator:
            context = Context(
                variant.pruned, variant.accumulator, so_far := translator.emit.fresh()
            )
            arguments = (*arguments, so_far)
        steps: Steps = []
        value = translator.whole(source.body, context, steps)
        goals = translator.emit.delivered(value, result, steps, context.so_far)
        match goals:
            case [*others, Struct("=", (named, degree))] if named == result:
                return clause(Struct(name, (*arguments, degree)), others)
        return clause(Struct(name, (*arguments, result)), goals)
