"""What XPath and XQuery take from files or objects: a lattice, a user's rules, and labels."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

from fuzzylp.bridge import engine
from fuzzylp.errors import InputError
from fuzzylp.support.files import FilePath
from fuzzylp.terms import Term
from xpath_frontend.store.view import View
from xpath_frontend.xpath.scales import Scale, scale_of
from xpath_frontend.xpath.scope import Labels, Scope

if TYPE_CHECKING:
    from fuzzylp.lattice import Lattice
    from fuzzylp.program import Program

ScopeT = TypeVar("ScopeT", bound=Scope)


@dataclass(frozen=True)
class RuleFiles:
    """A program that is yet to be read. `options` are those of `Program.from_file`."""

    paths: tuple[FilePath, ...]
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Setting:
    """Files are read when first needed: a worker gets a copy of the query with each batch."""

    rules: Program | RuleFiles | FilePath | None
    lattice: Lattice | FilePath
    labels: Mapping[str, str] | FilePath | None

    def __post_init__(self) -> None:
        if isinstance(self.rules, str | os.PathLike):
            self.rules = RuleFiles((self.rules,))

    @cached_property
    def scale(self) -> Scale:
        """One lattice governs the query and its rules."""
        if isinstance(self.rules, RuleFiles):
            return scale_of(self.lattice, sandbox=self.rules.options.get("sandbox", False))
        if self.program is None:
            return scale_of(self.lattice)
        own = scale_of(self.program.lattice)
        scale = own if self.lattice == "unit" else scale_of(self.lattice)
        if not (own.is_numeric and scale.is_numeric) and own.lattice.source != scale.lattice.source:
            names = f"{own.lattice.name}, and the query {scale.lattice.name}"
            raise InputError(f"the rules have the lattice {names}")
        return scale

    @cached_property
    def program(self) -> Program | None:
        if not isinstance(rules := self.rules, RuleFiles):
            return cast("Program | None", rules)
        from fuzzylp.program import Program

        return Program.from_file(*rules.paths, lattice=self.scale.lattice, **rules.options)

    @property
    def warnings(self) -> list[InputError]:
        return self.program.warnings if self.program else []

    def added_to(self, scope: ScopeT) -> ScopeT:
        rules = _Closures(self.program) if self.program else {}
        return replace(scope, scale=self.scale, rules=rules, labels=self._sets)

    @cached_property
    def _sets(self) -> Labels:
        if self.labels is None:
            return {}
        from xpath_frontend.values.labels import load_labels

        return load_labels(self.labels)

    @contextmanager
    def running(self, view: View) -> Iterator[None]:
        """An error in the user's rules gets its place. Their tables end with the query."""
        try:
            yield
        except engine.PrologError as error:
            if self.program is not None:
                from fuzzylp.runtime.blame import locate

                locate(error, self.program.runtime.compilation)
            raise
        finally:
            if self.program is not None:
                view.call("xpath_answers", "forget_tables")


class _Closures(Mapping[tuple[str, int], Term]):
    """A program's predicates, each compiled for its least model only when a query calls it."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._predicates = [(name, arity) for name, arity in program.predicates]

    def __getitem__(self, predicate: tuple[str, int]) -> Term:
        if predicate not in self._predicates:
            raise KeyError(predicate)
        return self._program.best_closure(*predicate)

    def __iter__(self) -> Any:
        return iter(self._predicates)

    def __len__(self) -> int:
        return len(self._predicates)
