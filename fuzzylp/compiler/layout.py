"""Which of a program's rules are compiled, and which are only stored.

Facts are the same in every variant of a predicate, and there may be very many. So they are kept
in dynamic predicates, the stores, which are filled without going through Prolog's reader.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby

from fuzzylp.compiler.checks import CheckedProgram
from fuzzylp.compiler.clauses import Clause, open_atom, stated_degree, weak_clause, weighted_body
from fuzzylp.syntax.tree import Atom, Degree, Escape, Guarded, Predicate, Rule
from fuzzylp.terms import Struct, Term, Var

# So many facts in a row, among the rules of their predicate, get a store of their own.
_LONG_RUN = 64


class Layout:
    """`clauses` has each predicate with rules; `stores` names the store of each that can get facts.

    `facts` has what each store starts with: Prolog facts, or clauses if they unify weakly.
    `stated` has the rules behind those.
    `growing` predicates may get facts later, even if they have rules; `only_rows` have none.
    """

    def __init__(
        self, checked: CheckedProgram, names: dict[Predicate, str], growing: Collection[Predicate]
    ) -> None:
        self._lattice, self._similarity = checked.lattice, checked.similarity
        self.clauses: dict[Predicate, list[Clause]] = {}
        self.stores: dict[Predicate, str] = {}
        self.facts: dict[Predicate, list[Struct | Clause]] = {}
        self.stated: dict[str, list[Rule]] = {}
        rules: dict[tuple[str, int], list[Rule]] = defaultdict(list)
        for rule in checked.rules:
            rules[rule.head.name, len(rule.head.args)].append(rule)
        self.only_rows = set(growing).difference(rules)
        for predicate, name in names.items():
            if predicate not in checked.escaped:
                self._place(predicate, name, rules)
        for grown in (*checked.settings.dynamic, *growing):
            for predicate, _ in self._sources(grown):
                if predicate not in self.stores:
                    self.stores[predicate] = self._store(predicate, "facts", [])

    def added_facts(self, predicate: Predicate, rules: list[Rule]) -> Iterator[Struct | Clause]:
        """What makes new facts hold for a predicate, and for those similar to it."""
        for target, closeness in self._sources(predicate):
            yield from self._stored(self.stores[target], rules, closeness)

    def stores_for(self, predicate: Predicate) -> list[str]:
        return [self.stores[target] for target, _ in self._sources(predicate)]

    def _place(
        self, predicate: Predicate, name: str, rules: dict[tuple[str, int], list[Rule]]
    ) -> None:
        runs = [
            (are_facts, list(run), closeness)
            for source, closeness in self._sources(predicate)
            for are_facts, run in groupby(rules[source], self._is_fact)
        ]
        if all(are_facts for are_facts, _, _ in runs):
            self.stores[predicate] = name
            self.stated[name] = [rule for _, run, _ in runs for rule in run]
            self.facts[Predicate(name, predicate.arity)] = [
                fact for _, run, closeness in runs for fact in self._stored(name, run, closeness)
            ]
            return
        clauses = self.clauses[predicate] = []
        for number, (are_facts, run, closeness) in enumerate(runs, 1):
            if are_facts and len(run) >= _LONG_RUN:
                store = self._store(predicate, f"facts {number}", run, closeness)
                clauses.append(calling_clause(predicate, store))
            else:
                clauses += (self._clause(rule, closeness) for rule in run)

    def _store(
        self, predicate: Predicate, label: str, rules: list[Rule], closeness: Term = ""
    ) -> str:
        name = f"{predicate.name}/{predicate.arity} {label}"
        self.stated[name] = rules
        self.facts[Predicate(name, predicate.arity)] = list(self._stored(name, rules, closeness))
        return name

    def _stored(self, store: str, rules: list[Rule], closeness: Term) -> Iterator[Struct | Clause]:
        lattice, similarity = self._lattice, self._similarity
        for rule in rules:
            degree, arguments = stated_degree(rule, lattice), rule.head.args
            assert degree is not None
            if not similarity.pairs or (closeness == lattice.top and similarity.ignores(arguments)):
                yield Struct(store, (*arguments, degree))
            else:
                weak = self._clause(rule, closeness)
                yield replace(weak, head=Atom(store, weak.head.args))

    def _sources(self, predicate: Predicate) -> list[tuple[Predicate, Term]]:
        """The predicates whose rules answer a call, each with how close it is."""
        return [(predicate, self._lattice.top), *self._similarity.partners(predicate).items()]

    def _is_fact(self, rule: Rule) -> bool:
        return stated_degree(rule, self._lattice) is not None

    def _clause(self, rule: Rule, closeness: Term) -> Clause:
        body = weighted_body(rule, self._lattice)
        if self._similarity.pairs:
            weak = weak_clause(rule.head, body, closeness, self._similarity, self._lattice)
            return replace(weak, rule=rule)
        return Clause(rule.head, body, rule=rule)


def calling_clause(predicate: Predicate, name: str) -> Clause:
    """A clause whose answers are those of a Prolog predicate, such as a store."""
    atom, degree = open_atom(*predicate), Var("Degree")
    call = Escape(Struct(name, (*atom.args, degree)))
    return Clause(atom, Guarded(call, Degree(degree), True), (degree,))
