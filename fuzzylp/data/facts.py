"""Facts from rows of data. A value in a row is always data, and never read as a rule."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeAlias, cast

from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError, InputError, Place, raise_problems
from fuzzylp.lattice import Lattice
from fuzzylp.plain_prolog.source import indicated
from fuzzylp.support.files import FilePath
from fuzzylp.support.pacing import checked
from fuzzylp.syntax.parser import parse_term
from fuzzylp.syntax.tree import Atom, Control, Degree, Predicate, Rule, Script, variables, walk
from fuzzylp.terms import String, Struct, Term

Rows: TypeAlias = FilePath | Iterable[Any]

_MOST_PROBLEMS = 20
_INDICATOR = re.compile(r"(.+)/([0-9]+)")


def arities_in(script: Script, name: str) -> set[int]:
    """The numbers of arguments with which a program uses a name."""
    atoms = (part for rule in script.rules for part in (rule.head, *walk(rule.body)))
    declared = indicated(*(each.goal for each in script.directives))
    called = (each for each in atoms if isinstance(each, Atom | Control))
    arities = {each.predicate.arity for each in called if each.name == name}
    return arities.union(predicate.arity for predicate in declared if predicate.name == name)


@dataclass(frozen=True)
class Facts:
    """Rows for one predicate, by column. `names` are the columns', if they have any.

    Rows from a `file` have their `lines`.
    """

    predicate: Predicate
    names: list[Any] | None
    columns: list[list[Term]]
    degrees: list[Term | None]
    file: str = ""
    lines: Sequence[int] = ()

    def rules(self) -> list[Rule]:
        return [
            Rule(Atom(self.predicate.name, tuple(row)), weight=None if d is None else Degree(d))
            for d, *row in zip(self.degrees, *self.columns, strict=True)
        ]


class FactReader:
    """Reads all the rows of one program. Columns that have names line up by them."""

    def __init__(self, lattice: Lattice, warnings: list[InputError], columns: dict[str, str]):
        self._lattice, self._warnings, self._columns = lattice, warnings, columns
        self._names: dict[Predicate, list[Any]] = {}

    def read(self, name: str, rows: Rows, arities: set[int]) -> Facts:
        """`name` may be `name/arity`; else `arities` are those that the program knows it by."""
        if indicator := _INDICATOR.fullmatch(name):
            name, arities = indicator[1], {int(indicator[2])}
        if isinstance(rows, str | os.PathLike):
            return self._aligned(self._from_file(name, rows, arities), Place(os.fspath(rows)))
        if name in self._columns:
            raise InputError(f"columns are picked from files only; give {name} just those it takes")
        return self._aligned(self._from_rows(name, _records(rows), arities), None)

    def _from_file(self, name: str, path: FilePath, arities: set[int]) -> Facts:
        from fuzzylp.data.tables import read_table

        table, file = read_table(path, self._warnings, self._columns.get(name)), os.fspath(path)
        if arities and len(table.columns) not in arities:
            message = (
                f"this file has {len(table.columns)} columns of arguments, but {name} takes "
                f"{min(arities)}; a column of weights must be named degree, or --columns picks some"
            )
            raise InputError(message, Place(file))
        degrees, problems = self._degrees(table.degrees or [None] * len(table.lines))
        _raise_some(
            InputError(f"row {table.lines[index]}: {message}", Place(file, table.lines[index]))
            for index, message in problems.items()
        )
        predicate = Predicate(name, len(table.columns))
        return Facts(predicate, table.names, table.columns, degrees, file, table.lines)

    def _from_rows(self, name: str, rows: Iterable[Any], arities: set[int]) -> Facts:
        splitter = _Splitter(name, min(arities) if len(arities) == 1 else None)
        arguments, written, problems = [], [], {}
        for index, row in enumerate(checked(rows)):
            weight = None
            try:
                values, degree = splitter.split(row)
                arguments.append(list(map(_term, values)))
                weight = None if degree is None else _term(degree)
            except ValueError as error:
                problems[index] = str(error)
            written.append(weight)
        degrees, refused = self._degrees(written)
        _raise_some(
            InputError(f"row {index + 1} of {name}: {message}")
            for index, message in sorted((problems | refused).items())
        )
        if splitter.arity is None:
            raise InputError(f"with no rows, {name} needs its arity, as in {name}/2")
        columns = [[row[index] for row in arguments] for index in range(splitter.arity)]
        return Facts(Predicate(name, splitter.arity), splitter.keys, columns, degrees)

    def _degrees(self, written: Sequence[Term | None]) -> tuple[list[Term | None], dict[int, str]]:
        """Each row's degree, and what is wrong at some indexes. Most rows repeat a few degrees."""
        keys = [each if type(each) is float else repr(each) for each in written]
        distinct = {
            k: self._degree(w)
            for k, w in dict(zip(keys, written, strict=True)).items()
            if w is not None
        }
        refused = set(self._lattice.non_members(list(distinct.values())))
        messages = {
            key: f"{'an empty cell' if degree == '' else write_term(degree)} is not a degree "
            f"of the lattice {self._lattice.name}"
            for index, (key, degree) in enumerate(distinct.items())
            if index in refused or variables(degree)
        }
        problems = (
            {i: messages[key] for i, key in enumerate(keys) if key in messages} if messages else {}
        )
        return list(map(distinct.get, keys)), problems

    def _degree(self, written: Term) -> Term:
        if isinstance(written, str):
            with suppress(FuzzyLPError):  # It is then reported as no degree of the lattice.
                written = parse_term(written)
        return self._lattice.degree(written)

    def _aligned(self, facts: Facts, place: Place | None) -> Facts:
        """Columns in the order that their names had first. Other names go by position."""
        if facts.names is None:
            return facts
        first = self._names.setdefault(facts.predicate, facts.names)
        wanted, given = ([str(name).casefold() for name in each] for each in (first, facts.names))
        if given == wanted:
            return facts
        if sorted(given) == sorted(set(wanted)):
            return replace(facts, columns=[facts.columns[given.index(name)] for name in wanted])
        clash = f"the columns are {facts.names}, but {facts.predicate} already has {first}"
        if any(name in wanted and name != own for name, own in zip(given, wanted, strict=True)):
            raise InputError(f"{clash}; give them the same names, or the same order", place)
        self._warnings.append(InputError(f"{clash}, so they are matched by position", place))
        return facts


def _records(rows: Any) -> Iterable[Any]:
    """A data frame's rows as mappings. A missing value is what an empty cell of a file is."""
    if hasattr(rows, "collect_schema"):  # polars
        frame = rows.lazy().collect().fill_nan(None)
        rows = frame.iter_rows()
    elif hasattr(rows, "itertuples"):  # pandas
        frame = rows.reset_index(drop=not any(rows.index.names)).astype(object)
        rows = frame.where(frame.notna(), None).itertuples(index=False, name=None)
    else:
        return cast("Iterable[Any]", rows)
    keys = ["degree" if str(key).casefold() == "degree" else key for key in frame.columns]
    if len(set(keys)) < len(keys):
        raise InputError(f"two of this frame's columns have one name: {keys}")
    return ({k: "" if v is None else v for k, v in zip(keys, row, strict=True)} for row in rows)


def _raise_some(problems: Iterable[InputError]) -> None:
    found = list(problems)
    if len(found) > _MOST_PROBLEMS:
        found[_MOST_PROBLEMS:] = [InputError(f"and {len(found) - _MOST_PROBLEMS} more bad rows")]
    raise_problems(found)


@dataclass
class _Splitter:
    """The first row settles the `arity`, if it is not known, and the `keys` of mappings."""

    name: str
    arity: int | None
    keys: list[Any] | None = None

    def split(self, row: Any) -> tuple[list[Any], Any]:
        """A row's arguments, and its degree if it has one."""
        degree = None
        if isinstance(row, Mapping):
            keys = [key for key in row if key != "degree"]
            self.keys = self.keys or keys
            if set(keys) != set(self.keys):
                raise ValueError(f"its keys are {keys}, not the first row's {self.keys}")
            values, degree = [row[key] for key in self.keys], row.get("degree")
        else:
            values = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row]
            if len(values) - 1 == self.arity:
                degree = values.pop()
                if degree is None:
                    raise ValueError("its degree is None")
        if self.arity is None:
            self.arity = len(values)
        if len(values) != self.arity:
            raise ValueError(f"it has {len(values)} values, but {self.name} takes {self.arity}")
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
    if hasattr(value, "isoformat"):
        return str(value.isoformat()).removesuffix("T00:00:00")
    if isinstance(value, list | tuple):
        return list(map(_term, value))
    raise ValueError(f"{value!r} is not text, a number, a list or a term")
