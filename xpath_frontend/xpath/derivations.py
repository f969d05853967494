"""A query whose answers carry their derivations through the rules of fuzzyXPath.

The rules are compiled once more, each made to leave a note of its use. Notes already travel with
a solution through all that gathers solutions, for --explain.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache, cached_property, lru_cache
from itertools import count
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.output.display import shortened
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.printer import compact_formula, print_formula, print_statement
from fuzzylp.syntax.substitution import atom_with_variables
from fuzzylp.syntax.tree import Degree, Rule, Script, Source, Statement
from fuzzylp.terms import Struct, Term, Var, decode
from xpath_frontend.answers.ranked import Factor
from xpath_frontend.xpath.evaluation import Evaluation
from xpath_frontend.xpath.query import XPath
from xpath_frontend.xpath.scales import Scale, rule_sources
from xpath_frontend.xpath.scope import Scope

_IMPORT = "$ :- use_module(fuzzylp(xpath/derivations)). $"
_LONGEST_TEXT = 40


@cache
def _script() -> Script:
    return parse_program(*rule_sources(["xpath"]))


@lru_cache(maxsize=8)
def _noting_rules(scale: Scale) -> engine.Module:
    text = "\n".join([_IMPORT, *map(_noting, _script().statements)])
    return scale.module_of(Source("fuzzyXPath", text))


def _noting(statement: Statement) -> str:
    if not isinstance(statement, Rule):
        return print_statement(statement)
    fresh = (Var(f"Any{number}") for number in count())
    named = atom_with_variables(statement.head, lambda v: next(fresh) if v.name == "_" else v)
    head, body = print_formula(named), print_formula(statement.body or Degree(1.0))
    return (
        f"{head} <- {{open_note(Around)}} ({body}) on Result &"
        f" {{close_use(Around, {statement.number}, {head}, Result)}} Result."
    )


class _Derivation(Evaluation):
    def rules(self, goal: Struct) -> engine.Module:
        return _noting_rules(self.setting.scale)

    def factor(self, label: list[Any], degree: Any, inner: list[Any]) -> Factor:
        if label[0] != "use":
            return super().factor(label, degree, inner)
        # A rule that calls itself last is shown once, with the parts of all its rounds.
        while inner and inner[0][0][:2] == label[:2]:
            inner = [*inner[0][2], *inner[1:]]
        file, line = (place := _script().rules[label[1] - 1].span.place).file, place.line
        text = f"{compact_formula(Degree(self._readable(decode(label[2]))))}  ({file}:{line})"
        return Factor(text, self.setting.scale.shown(degree), self.factors(inner), file, line)

    def _readable(self, term: Term) -> Term:
        """A variable's name is printed as it is, so one stands for a path."""
        match term:
            case Struct("$node", ([_, text],)):
                return self._readable(text)
            case Struct("$node", (float(key) | int(key),)):
                [node] = self.view.nodes_at([key])
                return Var(self.tree.origin.paths.path(node))
            case Struct(name, arguments):
                return Struct(name, tuple(map(self._readable, arguments)))
            case list():
                return list(map(self._readable, term))
            case str():
                return Var("…") if term == "$more" else shortened(term, _LONGEST_TEXT)
        return term


class DerivedXPath(XPath):
    """The `factors` of each answer are its derivation."""

    evaluation_type = _Derivation

    @cached_property
    def scope(self) -> Scope:
        return replace(super().scope, proves_rules=True)
