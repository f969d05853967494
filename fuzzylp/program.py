"""`Program`: rules that are compiled once, and then answer goals."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fuzzylp.answers import Answers
from fuzzylp.bridge import engine
from fuzzylp.compiler.checks import CheckedProgram, check_program
from fuzzylp.compiler.definitions import Compilation
from fuzzylp.compiler.grouping import ungrouped
from fuzzylp.compiler.hints import folded_means, predicate_hint
from fuzzylp.compiler.output import standalone
from fuzzylp.compiler.settings import Settings
from fuzzylp.data.constants import Constants
from fuzzylp.data.facts import FactReader, Rows, arities_in
from fuzzylp.data.joins import missed_joins
from fuzzylp.errors import InputError, suggestion
from fuzzylp.lattice import Lattice, load_lattice
from fuzzylp.lattice.similarity import NO_SIMILARITY, Similarity, close_equations
from fuzzylp.limits import deep_recursion, limited
from fuzzylp.output.proofs import Proof
from fuzzylp.runtime.blame import blamed
from fuzzylp.runtime.loaded import Function, Runtime
from fuzzylp.support.bulk import collector_paused
from fuzzylp.support.files import FilePath, read_text
from fuzzylp.syntax.equations import parse_equations
from fuzzylp.syntax.parser import parse_goal, parse_program
from fuzzylp.syntax.sources import TextOrPath, source_of
from fuzzylp.syntax.tree import Atom, Formula, Goal, Predicate, Rule, Script, Source
from fuzzylp.terms import Term, Var, struct

if TYPE_CHECKING:
    from fuzzylp.proofs.prover import Prover

_MOST_HINTS = 3


class Program:
    """A MALP program, from its text or its syntax tree.

    lattice: a shipped lattice's name, a file, or a `Lattice`.
    similarity: the text of similarity equations, or their file as a `Path`.
    similarity_cut: the least degree at which terms still unify.
    facts: rows for each predicate, as `add_facts` takes them.
    columns: for a predicate whose rows are in files, `name[:type],...`, as `--columns` takes it.
    functions: predicates written in Python, by `(name, arity)`. Each takes the terms of a call,
        and yields `(terms, degree)` for each solution. If it has a method `under`, that is given
        the lattice, and returns the function to use.
    failure_steps: False makes an atom with no derivation fail under every connective.
    sandbox: refuse escapes and lattices that could reach files, processes, the network or Python.
    plain: compile as FLOPER does, with no optimisation.

    `warnings` lists what is suspect in the program, as errors that were not raised.
    """

    @deep_recursion()
    @collector_paused()
    def __init__(
        self,
        text: str | Script = "",
        lattice: Lattice | FilePath = "unit",
        *,
        similarity: TextOrPath | None = None,
        similarity_cut: Term | None = None,
        facts: Mapping[str, Rows] | Iterable[tuple[str, Rows]] = (),
        columns: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        functions: Mapping[tuple[str, int], Function] | None = None,
        failure_steps: bool = True,
        sandbox: bool = False,
        plain: bool = False,
    ) -> None:
        if isinstance(text, str):
            text = parse_program(source_of(text, "<program>"))
        self.script = text
        self.lattice = load_lattice(lattice, sandbox=sandbox)
        self.warnings: list[InputError] = []
        self._reader = FactReader(self.lattice, self.warnings, columns := dict(columns))
        if isinstance(facts, str | os.PathLike):
            raise InputError(f'facts needs the name of a predicate, as in {{"name": "{facts}"}}')
        self._facts = [
            self._reader.read(name, rows, arities_in(text, name))
            for name, rows in (facts.items() if isinstance(facts, Mapping) else facts)
        ]
        supplied = {Predicate(*key): function for key, function in (functions or {}).items()}
        self._has_functions = bool(supplied)
        growing = [each.predicate for each in self._facts]
        checked = check_program(
            text,
            self.lattice,
            Settings(plain=plain, failure_steps=failure_steps),
            self._similarity(similarity, similarity_cut),
            [*growing, *supplied],
        )
        for name in columns.keys() - dict([*growing, *checked.settings.dynamic]):
            raise InputError(f"there are columns for {name}, but no facts")
        self.runtime = Runtime(checked, growing, supplied, sandbox=sandbox)
        for each in self._facts:
            self.runtime.add_facts(each)
        self.warnings += [*checked.warnings, *self.runtime.warnings]

    @classmethod
    def from_file(
        cls, *paths: FilePath, similarity: FilePath | None = None, **options: Any
    ) -> Self:
        """The program that some files make together. `similarity` is a file here too."""
        script = parse_program(*(Source(os.fspath(path), read_text(path)) for path in paths))
        return cls(script, similarity=None if similarity is None else Path(similarity), **options)

    @property
    def checked(self) -> CheckedProgram:
        """The rules, flags and similarity as the compiler saw them."""
        return self.runtime.compilation.checked

    @property
    def predicates(self) -> list[Predicate]:
        """The `(name, arity)` of every predicate that the program defines."""
        return list(self.checked.predicates)

    @property
    def added_facts(self) -> list[Rule]:
        """The facts that came from rows of data. They follow the program's own rules."""
        return [fact for facts in self._facts for fact in facts.rules()]

    @deep_recursion()
    def query(
        self,
        goal: str,
        *,
        best: bool = False,
        top: int | None = None,
        threshold: Term | None = None,
        limit: int | None = None,
        timeout: float | None = None,
        explain: bool = False,
    ) -> Answers:
        """The answers to a goal: one for each derivation, in Prolog's order.

        best: one answer for each binding instead, with its degree in the least model, best first.
        top: the first so many of those.
        threshold: only answers of at least this degree.
        limit: at most this many answers.
        timeout: seconds from now, after which asking for an answer raises `TimeLimitError`.
        explain: give each answer its `proof`.
        """
        counts = [count for count in (top, limit) if count is not None]
        if any(count < 0 for count in counts):
            raise InputError("top and limit cannot be negative")
        best = best or top is not None
        least = None if threshold is None else self.lattice.read_degree(threshold, "threshold")
        options = self.runtime.options(least)
        parsed = parse_goal(goal, operators=self.script.operators)
        wanted = min(counts, default=None)
        with limited(timeout):
            kind, prolog, degree = self._prepared(
                parsed.formula, best, wanted, pruned=threshold is not None
            )
            prove = None
            if explain and best:
                # Like the answers, their proofs need nothing that is worse than the last of them.
                if wanted and (found := list(self.query(goal, top=wanted, threshold=threshold))):
                    least = found[-1].degree
                prove = self._prover.best(parsed, least)
            elif explain:
                prolog, prove = self._prover.derivations(parsed, degree, least)
            shown: list[Term] = list(map(Var, parsed.variables))
            query = struct("query", kind, options, prolog, shown, degree)
            batches = engine.Solutions(
                "malp_answers", "answers", self.runtime.module.name, query, keep=self
            )
        return Answers(
            batches,
            parsed.variables,
            limit=wanted,
            blame=partial(
                blamed, compilation=self.runtime.compilation, goal=parsed.formula, best=best
            ),
            are_fractions=self.lattice.is_unit_interval,
            warnings=self._doubts(parsed),
            prove=prove,
        )

    @deep_recursion()
    def hints(self, goal: str) -> list[InputError]:
        """Why a goal may have no answers: constants that it, or a rule that it uses, misspells."""
        formula = parse_goal(goal, operators=self.script.operators).formula
        found = () if self._has_functions else self._constants.misspelt(formula)
        return list(islice(found, _MOST_HINTS))

    @deep_recursion()
    def best_proof(self, name: str, *arguments: Term) -> Proof | None:
        """The proof of an atom's degree in the least model; None if that is bottom."""
        return self._prover.of_atom(Atom(self._known(name, len(arguments)).name, arguments))

    @deep_recursion()
    @collector_paused()
    def add_facts(self, predicate: str, rows: Rows) -> None:
        """Add facts, without compiling the rules again. If any row is bad, none is added.

        `predicate` is a name, or `name/arity`. `rows` is a CSV file, or an iterable of rows: each
        a sequence of arguments, with perhaps a degree after them, or a mapping with perhaps a
        `degree` key. A predicate that has rules, or had no fact, must be declared `dynamic`.
        """
        arities = {arity for name, arity in self.predicates if name == predicate}
        facts = self._reader.read(predicate, rows, arities)
        if (found := facts.predicate) not in self.runtime.compilation.stores:
            hint = suggestion(str(found), map(str, self.runtime.compilation.stores))
            raise InputError(
                f"to add facts to {found}, declare it with `:- dynamic {found}.`{hint}"
            )
        self.runtime.add_facts(facts)
        self._facts.append(facts)

    @deep_recursion()
    def to_prolog(self) -> str:
        """The program as a Prolog file that `swipl` loads alone."""
        compilation = Compilation(self.checked, [each.predicate for each in self._facts])
        added = [
            each
            for found in self._facts
            for each in compilation.added_facts(found.predicate, found.rules())
        ]
        text = standalone(compilation, added)
        return text if text.isascii() else f":- encoding(utf8).\n{text}"

    @deep_recursion()
    def best_closure(self, name: str, arity: int) -> Term:
        """A Prolog closure for other engines: `call(Closure, Arguments, Degree)`.

        It always succeeds once, with the degree of the atom in the least model. The program
        must outlive any engine that has called it, as that engine holds its tables.
        """
        return self.runtime.least_model_closure(self._known(name, arity))

    @cached_property
    def _prover(self) -> Prover:
        from fuzzylp.proofs.prover import Prover

        return Prover(self.runtime)

    def _known(self, name: str, arity: int) -> Predicate:
        if (predicate := Predicate(name, arity)) not in self.checked.predicates:
            hint = predicate_hint(predicate, self.predicates)
            raise InputError(f"unknown predicate {predicate}{hint}")
        return predicate

    @cached_property
    def _constants(self) -> Constants:
        similar = [symbol.name for symbol in self.checked.similarity.pairs]
        in_prolog = [each.term for each in self.checked.sentences if each.term is not None]
        return Constants(self.script.rules, self._facts, [*similar, *in_prolog])

    def _doubts(self, parsed: Goal) -> Iterator[InputError]:
        yield from folded_means(goal := parsed.formula)
        yield from ungrouped(parsed, self.checked)
        # A function's answers are not known here, and may have any constant.
        yield from () if self._has_functions else self._constants.miswritten(goal)
        rules = ((rule.head, rule.body) for rule in self.checked.rules if rule.body)
        yield from missed_joins([[goal], *rules], self.checked.predicates, self._facts)

    def _prepared(
        self, goal: Formula, best: bool, wanted: int | None, *, pruned: bool
    ) -> tuple[Term, Term, Term]:
        """The kind of query, as `answers.pl` has them, its Prolog goal, and its degree."""
        if best and (call := self.runtime.prepare_table(goal, pruned=pruned)) is not None:
            return struct("table", wanted or "all"), call, Var("_")
        prolog, degree = self.runtime.prepare(goal, best=best, pruned=pruned)
        return "best" if best else "derivations", prolog, degree

    def _similarity(self, equations: TextOrPath | None, cut: Term | None) -> Similarity:
        similarity = NO_SIMILARITY
        if equations is not None:
            written = parse_equations(source_of(equations, "<similarity>"))
            similarity = close_equations(written, self.lattice)
        if cut is not None:
            similarity = similarity.cut_at(
                self.lattice.read_degree(cut, "similarity cut"), self.lattice
            )
        return similarity
