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
from fuzzylp.compiler.least_model import DerivationTranslator, LeastModelTranslator
from fuzzylp.compiler.paths import path_clauses, with_open_end
from fuzzylp.compiler.variants import BASE, Variant, Variants
from fuzzylp.syntax.tree import Atom, Formula, Predicate, Rule, formula_variables
from fuzzylp.terms import Struct, Term, struct


class Compilation:
    """A program's Prolog, made piece by piece: `pending` gives what earlier calls came to need."""

    def __init__(self, checked: CheckedProgram, growing: Iterable[Predicate] = ()) -> None:
        self.checked = checked
        self.variants = Variants(checked, growing)
        self.names, self.stores = self.variants.names, self.variants.layout.stores
        self._laws = laws_of(checked.lattice)
        self._made = 0

    def goal(self, formula: Formula, *, best: bool, pruned: bool) -> tuple[Term, Term]:
        """A checked goal in Prolog, and its degree."""
        pruned = pruned and self.can_prune(best=best)
        formula = with_open_end(formula, self.variants) if best else formula
        shown = [each for each in formula_variables(formula) if not each.name.startswith("_")]
        source = Clause(Atom("", tuple(dict.fromkeys(shown))), formula)
        translator = (
            LeastModelTranslator(self.variants, source, is_goal=True)
            if best
            else DerivationTranslator(self.variants, source)
        )
        steps: Steps = []
        value = translator.whole(formula, Context(pruned and not has_cut(formula)), steps)
        degree = translator.emit.fresh()
        return conjunction(translator.emit.delivered(value, degree, steps)), degree

    def table(self, formula: Formula, *, pruned: bool) -> Term | None:
        """The call whose table holds just the answers of a checked goal, if there is one."""
        if not (isinstance(formula, Atom) and formula.predicate in self.variants.clauses):
            return None
        names = [each.name for each in formula_variables(formula)]
        if not names or any(name.startswith("_") for name in names):
            return None
        wanted = Variant(best=True, pruned=pruned and self.can_prune(best=True))
        return Atom(self.variants.callee(formula.predicate, wanted)[0], formula.args).term

    def can_prune(self, *, best: bool) -> bool:
        """Incomparable degrees that each miss a threshold may reach it together."""
        return not self.checked.settings.plain and (not best or self._laws.is_chain)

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
        return self.translated(fact, fact.head.name, BASE)

    def _definition(self, predicate: Predicate, variant: Variant) -> Iterator[Term]:
        name, atom = self.variants.name(predicate, variant), open_atom(*predicate)
        if predicate == DISPATCHER:
            for each in dispatcher_clauses(self.checked):
                yield self.translated(each, name, variant)
            return
        if variant == BASE and predicate in self.variants.accumulators:
            yield self.translated(Clause(atom, atom), name, variant)
            return
        clauses = self.variants.clauses_of(predicate)
        if variant.best:
            clauses = path_clauses(predicate, self.variants) or clauses
            if self._laws.is_numeric and self.variants.recursion.fades(predicate):
                yield directive(struct("multifile", struct("/", "malp_fades", 1)))
                yield struct("malp_fades", name)
        for each in clauses:
            yield self.translated(each, name, variant)

    def translated(
        self, source: Clause, name: str, variant: Variant, translator: Translator | None = None
    ) -> Term:
        kind = LeastModelTranslator if variant.best else DerivationTranslator
        translator = translator or kind(self.variants, source)
        arguments, context = source.head.args, Context(variant.pruned)
        steps: Steps = []
        if isinstance(translator, LeastModelTranslator):
            arguments = (*arguments, translator.run)
            if self._is_exit(source):
                steps.append(struct("malp_first_run", translator.run))
        result = translator.emit.fresh()
        if variant.accumulator:
            context = Context(
                variant.pruned, variant.accumulator, so_far := translator.emit.fresh()
            )
            arguments = (*arguments, so_far)
        value = translator.whole(source.body, context, steps)
        goals = translator.emit.delivered(value, result, steps, context.so_far)
        match goals:
            case [*others, Struct("=", (named, degree))] if named == result:
                return clause(Struct(name, (*arguments, degree)), others)
        return clause(Struct(name, (*arguments, result)), goals)

    def _is_exit(self, source: Clause) -> bool:
        """Whether a clause of a recursive predicate gives all its answers in the first run."""
        predicate, recursion = source.head.predicate, self.variants.recursion
        can_skip = predicate != DISPATCHER and predicate not in self.variants.with_cut
        is_exit = predicate in recursion.groups and not recursion.is_recursive(
            predicate, source.body
        )
        return can_skip and is_exit
