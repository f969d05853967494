"""Facts from rows of data. A value in a row is always data, and never read as a rule."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeAlias

from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError, InputError, Place, raise_problems
from fuzzylp.lattice import Lattice
from fuzzylp.plain_prolog.source import indicated
from fuzzylp.support.files import FilePath
from fuzzylp.syntax.parser import parse_term
from fuzzylp.syntax.tree import Atom, Degree, Directive, Predicate, Rule, Script, variables, walk
from fuzzylp.terms import String, Struct, Term

Rows: TypeAlias = FilePath | Iterable[Any]

_MOST_PROBLEMS = 20
_INDICATOR = re.compile(r"(.+)/([0-9]+)")


def arities_in(script: Script, name: str) -> set[int]:
    """The numbers of arguments with which a program uses a name."""
    atoms = (part for rule in script.rules for part in (rule.head, *walk(rule.body)))
    declared = indicated(*(each.goal for each in script.statements if isinstance(each, Directive)))
    arities = {len(atom.args) for atom in atoms if isinstance(atom, Atom) and atom.name == name}
    return arities.union(predicate.arity for predicate in declared if predicate.name == name)


def read_facts(
    name: str, rows: Rows, arities: set[int], lattice: Lattice, warnings: list[InputError]
) -> tuple[Predicate, list[Rule]]:
    """`name` may be `name/arity`; else `arities` are those that the program knows it by."""
    if indicator := _INDICATOR.fullmatch(name):
        name, arities = indicator[1], {int(indicator[2])}
    if isinstance(rows, str | os.PathLike):
        from fuzzylp.data.tables import read_table

        table = read_table(rows, warnings)
        if arities and table.arity not in arities:
            message = (
                f"this file has {table.arity} columns of arguments, but {name} takes "
                f"{min(arities)}; a column of weights must be named degree"
            )
            raise InputError(message, Place(os.fspath(rows)))
        facts = _Facts(name, table.arity, lattice, os.fspath(rows))
        for line, arguments, degree in table.rows:
            facts.add(line, arguments, degree)
    else:
        facts = _Facts(name, min(arities) if len(arities) == 1 else None, lattice, None)
        for number, row in enumerate(rows, 1):
            facts.add_row(number, row)
    return facts.finished()


class _Facts:
    def __init__(self, name: str, arity: int | None, lattice: Lattice, file: str | None) -> None:
        self._name, self._arity, self._lattice, self._file = name, arity, lattice, file
        self._rules: list[Rule] = []
        self._weights: list[tuple[int, Term]] = []
        self._problems: dict[int, str] = {}
        self._keys: list[Any] | None = None

    def add_row(self, number: int, row: Any) -> None:
        try:
            values, degree = self._split(row)
            self.add(number, tuple(map(_term, values)), None if degree is None else _term(degree))
        except ValueError as error:
            self._problems[number] = str(error)

    def add(self, number: int, arguments: tuple[Term, ...], degree: Term | None) -> None:
        weight = None
        if degree is not None:
            if isinstance(degree, str):
                with suppress(FuzzyLPError):  # It is then reported as no degree of the lattice.
                    degree = parse_term(degree)
            weight = Degree(self._lattice.degree(degree))
            self._weights.append((number, weight.value))
        self._rules.append(Rule(Atom(self._name, arguments), None, None, weight))

    def finished(self) -> tuple[Predicate, list[Rule]]:
        degrees = [degree for _, degree in self._weights]
        open_ended = [
            i for i, each in enumerate(degrees) if type(each) is not float and variables(each)
        ]
        for index in (*self._lattice.non_members(degrees), *open_ended):
            number, degree = self._weights[index]
            text = "an empty cell" if degree == "" else write_term(degree)
            self._problems[number] = f"{text} is not a degree of the lattice {self._lattice.name}"
        problems = list(self._errors())
        if len(problems) > _MOST_PROBLEMS:
            problems[_MOST_PROBLEMS:] = [
                InputError(f"and {len(problems) - _MOST_PROBLEMS} more bad rows")
            ]
        raise_problems(problems)
        if self._arity is None:
            raise InputError(f"with no rows, {self._name} needs its arity, as in {self._name}/2")
        return Predicate(self._name, self._arity), self._rules

    def _errors(self) -> Iterator[FuzzyLPError]:
        for number, message in sorted(self._problems.items()):
            if self._file is None:
                yield InputError(f"row {number} of {self._name}: {message}")
            else:
                yield InputError(f"row {number}: {message}", Place(self._file, number))

    def _split(self, row: Any) -> tuple[list[Any], Any]:
        """A row's arguments, and its degree if it has one."""
        degree = None
        if isinstance(row, Mapping):
            keys = [key for key in row if key != "degree"]
            self._keys = self._keys or keys
            if set(keys) != set(self._keys):
                raise ValueError(f"its keys are {keys}, not the first row's {self._keys}")
            values, degree = [row[key] for key in self._keys], row.get("degree")
        else:
            values = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row]
            if len(values) - 1 == self._arity:
                degree = values.pop()
                if degree is None:
                    raise ValueError("its degree is None")
        if self._arity is None:
            self._arity = len(values)
        if len(values) != self._arity:
            raise ValueError(f"it has {len(values)} values, but {self._name} takes {self._arity}")
        return values, degree


def _term(value: Any) -> Term:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value.encode().decode()  # Raises a ValueError on what is not Unicode.
    if isinstance(value, String | Struct):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    if isinstance(value, list | tuple):
        return list(map(_term, value))
    raise ValueError(f"{value!r} is not text, a number, a list or a term")
