"""A compiled program, loaded into a Prolog module of its own."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.compiler import output
from fuzzylp.compiler.checks import CheckedProgram, check_goal
from fuzzylp.compiler.clauses import open_atom
from fuzzylp.compiler.definitions import Compilation
from fuzzylp.compiler.goals import clause, directive
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.names import goal_escapes
from fuzzylp.data.facts import Facts
from fuzzylp.errors import EvaluationError, InputError
from fuzzylp.limits import current_limits
from fuzzylp.plain_prolog import sandbox as sandbox_guard
from fuzzylp.plain_prolog.source import load_prolog, mentioned
from fuzzylp.syntax.tree import Escape, Formula, Predicate, Span, walk
from fuzzylp.terms import Struct, Term, Var, decode, encode, struct
from fuzzylp.values.texts import text_similarity

# Given the arguments of a call, yields each solution's arguments with its degree.
Function = Callable[..., Iterable[tuple[Sequence[Term], Term]]]

_FACTS_PER_CALL = 5000
_TEXT_SIMILARITY = engine.Callback(text_similarity)


class Runtime:
    """The variants of a predicate are loaded when a goal first needs them."""

    def __init__(
        self,
        checked: CheckedProgram,
        growing: Iterable[Predicate],
        functions: Mapping[Predicate, Function],
        *,
        sandbox: bool,
    ) -> None:
        self.compilation = Compilation(checked, [*growing, *functions])
        self.compilation.variants.layout.only_rows -= functions.keys()
        self.module = engine.Module()
        self._sandbox = sandbox
        self._lock = threading.RLock()
        self._imported: set[str] = set()
        self._unloaded: list[str] = []
        self._closures: set[str] = set()
        # What each store got after its stated facts: rows, or else one clause for a function.
        self.added: dict[str, list[Facts | None]] = defaultdict(list)
        self._callbacks: list[engine.Callback] = []
        engine.use("malp/answers")
        engine.use("malp/facts")

        source, sentences = checked.lattice.source, checked.lattice.sentences
        if sandbox:
            sandbox_guard.silence(self.module, [*sentences, *checked.sentences])
        load_prolog(self.module, [Span(source, 0, len(source.text))], sentences, is_lattice=True)
        stored = dict(self.compilation.stored_facts())
        declarations = map(output.declaration, stored)
        order = struct("malp_order", laws_of(checked.lattice).order)
        self._load([order, *declarations, *output.similarity_definitions(self.compilation)])
        for facts in stored.values():
            self._assert(facts)
        texts = open_atom("malp_similar_text", 3)
        compared = struct("malp_texts", _TEXT_SIMILARITY.number, *texts.args)
        self._assert([clause(texts.term, [struct(":", "malp_facts", compared)])])
        for predicate, function in functions.items():
            under = getattr(function, "under", None)
            self._attach(predicate, under(checked.lattice) if under else function)
        self.warnings = self._load_escapes(checked)

    def checked_goal(self, goal: Formula) -> Formula:
        """A parsed goal, once the checks and the sandbox have passed it."""
        formula = check_goal(goal, self.compilation.checked)
        if self._sandbox:
            sandbox_guard.verify(self.module, [p for p in walk(formula) if isinstance(p, Escape)])
        return formula

    def prepare(
        self, goal: Formula, *, best: bool = False, pruned: bool = False
    ) -> tuple[Term, Term]:
        """A parsed goal as a Prolog goal that can be called in `module`, and its degree."""
        formula = self.checked_goal(goal)
        with self._lock:
            prolog, degree = self.compilation.goal(formula, best=best, pruned=pruned)
            self._load([], prolog)
        return prolog, degree

    def prepare_table(self, goal: Formula, *, pruned: bool) -> Term | None:
        """For a goal that is one call, what `ranked_call/3` takes; for any other, None."""
        formula = check_goal(goal, self.compilation.checked)
        with self._lock:
            if (call := self.compilation.table(formula, pruned=pruned)) is not None:
                self._load([])
        return call

    def options(self, threshold: Term | None) -> list[Term]:
        """What an engine that runs this program is set to; see `answers.pl`."""
        checked = self.compilation.checked
        options: list[Term] = ["occurs_check"] if checked.settings.occurs_check else []
        if threshold is not None:
            floor = laws_of(checked.lattice).floor(threshold)
            options.append(struct("threshold", threshold, floor))
        return options

    def load(self, clauses: Iterable[Term]) -> None:
        """Add clauses, which may be compiled only as they are taken."""
        with self._lock:
            self._load(list(clauses))

    def least_model_closure(self, predicate: Predicate) -> Term:
        """For `call(Closure, Arguments, Degree)`: the degree of an atom in the least model."""
        atom = open_atom(*predicate)
        goal, degree = self.prepare(atom, best=True)
        head = struct(name := f"{predicate} in the least model", list(atom.args), degree)
        with self._lock:
            if name not in self._closures:
                self._load([clause(head, [goal])])
                self._closures.add(name)
        return struct(":", "malp_answers", struct("best_degree", self.module.name, name))

    def add_facts(self, facts: Facts) -> None:
        predicate, checked = facts.predicate, self.compilation.checked
        top = checked.lattice.top
        columns = [*facts.columns, [top if each is None else each for each in facts.degrees]]
        are_constants = all(set(map(type, column)) <= {str, int, float} for column in columns)
        with self._lock:
            for store in self.compilation.variants.layout.stores_for(predicate):
                engine.call("malp_facts", "expect_rows", self.module.name, store, predicate.arity)
                self.added[store].append(facts)
            if checked.similarity.pairs or not are_constants:
                self._assert(self.compilation.added_facts(predicate, facts.rules()))
                return
            store, rows = self.compilation.stores[predicate], zip(*columns, strict=True)
            while batch := list(islice(rows, _FACTS_PER_CALL)):
                current_limits().check()
                engine.call("malp_facts", "add_rows", self.module.name, store, batch)

    def _load_escapes(self, checked: CheckedProgram) -> list[InputError]:
        if not self._sandbox:
            return load_prolog(self.module, checked.escapes, checked.sentences)
        warnings = sandbox_guard.load_safely(self.module, checked.escapes, checked.sentences)
        sandbox_guard.verify(self.module, goal_escapes(checked))
        return warnings

    def _load(self, clauses: list[Term], goal: Term = "true") -> None:
        """Load clauses, then all that they, a goal, or earlier calls to the compiler need."""
        # Kept until it is loaded, so that a load that was interrupted is made up for.
        self._unloaded.append(output.written(clauses))
        self._unloaded += map(output.written, self.compilation.pending())
        unloaded = "".join(self._unloaded)
        called = " ".join(f"{name}(" for name, _ in mentioned(goal))
        if self.compilation.checked.similarity.pairs:
            called += " malp_weak("  # Facts that are yet to come may call it.
        modules = set(output.runtime_modules(unloaded + called)) - self._imported
        if not (unloaded or modules):
            return
        text = output.PREAMBLE
        for name in modules:
            engine.use(name)
            text += output.written([directive(struct("use_module", struct("fuzzylp", name)))])
        optimise = not self.compilation.checked.settings.plain
        messages = self.module.load(text + unloaded, optimise=optimise)
        self._unloaded = []
        self._imported |= modules
        if errors := [message.text for message in messages if message.kind == "error"]:
            raise EvaluationError(f"Prolog cannot load this program: {errors[0]}")

    def _assert(self, clauses: list[Term]) -> None:
        for start in range(0, len(clauses), _FACTS_PER_CALL):
            batch = list(map(encode, clauses[start : start + _FACTS_PER_CALL]))
            engine.call("malp_facts", "add_clauses", self.module.name, batch)

    def _attach(self, predicate: Predicate, function: Function) -> None:
        self._callbacks.append(callback := engine.Callback(partial(_rows, function)))
        self.added[self.compilation.stores[predicate]].append(None)
        arguments, degree = open_atom(*predicate).args, Var("Degree")
        head = Struct(self.compilation.stores[predicate], (*arguments, degree))
        call = struct("malp_foreign", callback.number, list(arguments), degree)
        member = struct(":", self.module.name, "member")
        check = struct("malp_must_be_degree", member, struct("/", *predicate), degree)
        engine.use("malp/builtins")
        goals = [struct(":", "malp_facts", call), struct(":", "malp_builtins", check)]
        self._assert([clause(head, goals)])


def _rows(function: Function, data: Any) -> list[Any]:
    arguments = decode(data)
    assert isinstance(arguments, list)
    return [encode([degree, *values]) for values, degree in function(*arguments)]
