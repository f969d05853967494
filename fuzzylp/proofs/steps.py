"""A recorded step, as Python reads it."""

from __future__ import annotations

from typing import Any

from fuzzylp.compiler.dispatcher import DISPATCHER
from fuzzylp.errors import Place
from fuzzylp.proofs.recording import Recording, named_variables
from fuzzylp.syntax.substitution import with_variables
from fuzzylp.syntax.tree import Atom, Control, Formula, Rule, walk
from fuzzylp.terms import Struct, Var


class Step:
    """`slots` are by the identity of a part of the body. `calls` has the degree of each node."""

    def __init__(self, recording: Recording, term: Any) -> None:
        number, values, slots = term.args
        self._recording = recording
        self.clause = clause = recording.clauses[number][0]
        self._values = dict(zip(named_variables(clause.head, clause.body), values, strict=True))
        self.slots = dict(zip(map(id, walk(clause.body)), slots, strict=True))
        nodes = (each for each in slots if isinstance(each, Struct) and each.name == "malp_node")
        self.calls: dict[Any, Any] = {each.args[0]: each.args[1] for each in nodes}
        # The step of a goal, or of `call`, proves no atom of its own.
        self.is_named = clause.head.name not in ("", DISPATCHER.name)

    def filled_in(self, formula: Formula) -> Formula:
        return with_variables(formula, lambda each: self._values.get(each, each))

    def ran(self, formula: Formula) -> bool:
        if isinstance(formula, Control) and formula.name in (";", "->"):
            return any(map(self.ran, formula.goals))
        return not isinstance(self.slots[id(formula)], Var)

    def origin(self) -> tuple[Atom | None, Place | None]:
        """The head and the place of the rule, fact or row. Prolog and Python have neither."""
        if rule := self.clause.rule:
            return _origin(rule)
        _, escape, _ = walk(self.clause.body)
        if not isinstance(number := self.slots[id(escape)], int):
            return None, None
        store = escape.goal.name  # type: ignore[union-attr]
        if number <= len(stated := self._recording.variants.layout.stated[store]):
            return _origin(stated[number - 1])
        index = number - 1 - len(stated)
        for rows in self._recording.runtime.added[store]:
            if rows and 0 <= index < len(rows.degrees):
                head = Atom(rows.predicate.name, tuple(column[index] for column in rows.columns))
                return head, Place(rows.file, rows.lines[index]) if rows.file else None
            index -= len(rows.degrees) if rows else 1
        return None, None


def _origin(rule: Rule) -> tuple[Atom, Place | None]:
    return rule.head, rule.span.place if rule.span.source.text else None
