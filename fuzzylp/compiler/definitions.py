"""Whole predicates, compiled in the variants that are asked for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.compiler.clauses import (
    Clause,
    has_cut,
    open_atom,
    stated_degree,
    weak_clause,
    weighted_body,
)
from fuzzylp.compiler.dispatcher import DISPATCHER, dispatcher_clauses
from fuzzylp.compiler.emitter import Context, Steps
from fuzzylp.compiler.goals import conjunction, directive
from fuzzylp.compiler.inlining import Inliner
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.names import prolog_names
from fuzzylp.compiler.recursion import accumulators
from fuzzylp.compiler.translation import Translator, Variant, translate_clause
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Degree,
    Escape,
    Formula,
    Guarded,
    Predicate,
    Rule,
    walk,
)
from fuzzylp.terms import Struct, Term, Var, struct

_BASE = Variant()


class Compilation:
    """A program's Prolog, made piece by piece: `pending` gives what earlier calls came to need.

    Facts are the same in every variant, and are kept apart in dynamic predicates, the stores.
    `growing` predicates may get facts later, even if they also have rules.
    """

    def __init__(self, checked: CheckedProgram, growing: Iterable[Predicate] = ()) -> None:
        self.checked = checked
        self.inliner = Inliner(checked.lattice)
        self.names = prolog_names(checked)
        self._laws = laws_of(checked.lattice)
        self._rules: dict[tuple[str, int], list[Rule]] = defaultdict(list)
        for rule in checked.rules:
            self._rules[rule.head.name, len(rule.head.args)].append(rule)
        self.clauses = {
            predicate: list(self._rule_clauses(predicate))
            for predicate in checked.predicates
            if self._has_rules(predicate)
        }
        self._with_cut = {
            predicate
            for predicate, clauses in self.clauses.items()
            if any(has_cut(each.body) for each in clauses)
        }
        self._accumulators = (
            {} if checked.settings.plain else accumulators(self.clauses, self._laws)
        )
        self.stores = {
            predicate: name
            for predicate, name in self.names.items()
            if predicate not in self.clauses and predicate not in checked.escaped
        }
        for grown in (*checked.settings.dynamic, *growing):
            for predicate in (grown, *checked.similarity.partners(grown)):
                self.stores.setdefault(predicate, f"{predicate.name}/{predicate.arity} facts")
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
            self._made += 1
            yield list(self._definition(*self._wanted[self._made - 1]))

    def stored_facts(self) -> Iterator[tuple[Predicate, list[Term]]]:
        """The program's own facts, for each predicate that has no other rules."""
        for predicate in self.stores:
            if predicate not in self.clauses:
                sources = self._sources(predicate)
                yield (
                    predicate,
                    [
                        fact
                        for source, closeness in sources
                        for fact in self._facts(predicate, self._rules.get(source, ()), closeness)
                    ],
                )

    def added_facts(self, predicate: Predicate, rules: list[Rule]) -> list[Term]:
        """The clauses by which new facts hold for a predicate, and for those similar to it."""
        return [
            fact
            for target, closeness in self._sources(predicate)
            for fact in self._facts(target, rules, closeness)
        ]

    def _facts(self, target: Predicate, rules: Iterable[Rule], closeness: Term) -> Iterator[Term]:
        lattice, similarity, store = (
            self.checked.lattice,
            self.checked.similarity,
            self.stores[target],
        )
        for rule in rules:
            degree = stated_degree(rule, lattice)
            assert degree is not None
            if not similarity.pairs or (
                closeness == lattice.top and similarity.ignores(rule.head.args)
            ):
                yield Struct(store, (*rule.head.args, degree))
            else:
                yield translate_clause(self._clause(rule, closeness), store, _BASE, self)

    def _sources(self, predicate: Predicate) -> list[tuple[Predicate, Term]]:
        """The predicates whose rules answer a call, each with how close it is."""
        partners = self.checked.similarity.partners(predicate)
        return [(predicate, self.checked.lattice.top), *partners.items()]

    def _has_rules(self, predicate: Predicate) -> bool:
        lattice = self.checked.lattice
        return any(
            stated_degree(rule, lattice) is None
            for source, _ in self._sources(predicate)
            for rule in self._rules.get(source, ())
        )

    def _rule_clauses(self, predicate: Predicate) -> Iterator[Clause]:
        for source, closeness in self._sources(predicate):
            for rule in self._rules.get(source, ()):
                yield self._clause(rule, closeness)

    def _clause(self, rule: Rule, closeness: Term) -> Clause:
        lattice, similarity = self.checked.lattice, self.checked.similarity
        body = weighted_body(rule, lattice)
        if similarity.pairs:
            return weak_clause(rule.head, body, closeness, similarity, lattice)
        return Clause(rule.head, body)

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
            join = struct("lattice", struct("/", "malp_join", 3))
            yield directive(struct("table", struct(name, *[Var("_")] * predicate.arity, join)))
        if variant == _BASE and predicate in self._accumulators:
            yield translate_clause(Clause(atom, atom), name, variant, self)
            return
        for each in self.clauses.get(predicate, ()):
            yield translate_clause(each, name, variant, self)
        if predicate in self.stores or predicate not in self.clauses:
            degree = Var("Degree")
            stored = struct(self.stores.get(predicate, predicate.name), *atom.args, degree)
            body = Guarded(Escape(stored), Degree(degree), True)
            yield translate_clause(Clause(atom, body, (degree,)), name, variant, self)
