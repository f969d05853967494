"""`XPath`: a query that is parsed once, and then asked of any number of documents."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from fuzzylp.bridge import engine
from fuzzylp.errors import InputError
from fuzzylp.limits import deep_recursion
from fuzzylp.support.files import FilePath
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.model.nodes import Node
from xpath_frontend.running.query import RankedQuery
from xpath_frontend.store.projection import ROOT_KEY
from xpath_frontend.store.tree import Tree
from xpath_frontend.store.view import View
from xpath_frontend.values.extents import Extent
from xpath_frontend.xpath.evaluation import Evaluation, goal_for, projection_for
from xpath_frontend.xpath.lowered import Lowered, Survey, Use, Uses, constant, uses_of
from xpath_frontend.xpath.lowering import lower
from xpath_frontend.xpath.parser import leading_settings, parse_query
from xpath_frontend.xpath.scope import Scope
from xpath_frontend.xpath.setting import RuleFiles, Setting

if TYPE_CHECKING:
    from fuzzylp.lattice import Lattice
    from fuzzylp.program import Program


class XPath(RankedQuery):
    """A fuzzy XPath query with its options, which `Document.xpath` describes."""

    evaluation_type = Evaluation

    def __init__(
        self,
        text: str,
        *,
        strict: bool = False,
        namespaces: Mapping[str, str] | None = None,
        variables: Mapping[str, str | float | bool] | None = None,
        rules: Program | RuleFiles | FilePath | None = None,
        lattice: Lattice | FilePath = "unit",
        labels: Mapping[str, str] | FilePath | None = None,
        poss: bool = False,
        explain: bool = False,
    ) -> None:
        self.syntax = parse_query(text)
        self._setting = Setting(rules, lattice, labels)
        self._scope = Scope(
            self.syntax.source,
            strict=strict,
            poss=poss,
            explain=explain,
            variables={name: variable(name, value) for name, value in (variables or {}).items()},
            namespaces=dict(namespaces or {}),
            leading=tuple(leading_settings(self.syntax.expression)),
        )

    @cached_property
    def scope(self) -> Scope:
        return self._setting.added_to(self._scope)

    @property
    def rules(self) -> engine.Module:
        return self._setting.scale.rules("xpath")

    @property
    def rule_warnings(self) -> list[InputError]:
        return self._setting.warnings

    def lowered(self, declared: Callable[[], Mapping[str, str]] = dict) -> Lowered:
        """The query as terms. `declared` gives the prefixes of the document to be asked."""
        scope = replace(self.scope, declared_namespaces=declared)
        with deep_recursion():
            return lower(self.syntax.expression, scope)

    def cut(self, top: int | None = None, threshold: float | str | None = None) -> Cut:
        """What the user asked for, with the query's own FILTER."""
        return self._setting.scale.cut(top, threshold, self.syntax.filter)

    def cut_of_a_part(self, cut: Cut) -> Cut:
        return cut if self._setting.scale.is_numeric else replace(cut, top=None)

    def order(self, answers: Iterable[Any], top: int | None) -> list[Any]:
        return self._setting.scale.rank(answers, Cut(top))

    def check(self) -> None:
        """Raise what is wrong with the query, whatever document it is asked of."""
        self.lowered(AnyPrefix)

    def goal(self, cut: Cut) -> str:
        """The Prolog goal that answers the query, as text."""
        from fuzzylp.bridge.writer import write_term

        with deep_recursion():
            return f"{write_term(goal_for(self.lowered(AnyPrefix), cut))}."

    def run(self, tree: Tree, cut: Cut, context: Node | None = None) -> Results[Any]:
        """The ranked answers in one tree, from its root or from a node of it."""
        query = self.lowered(lambda: self.prefixes_in(tree))
        # Any node may be the context, so then all of them must be there.
        uses = query.uses if context is None else frozenset({Use.EVERYTHING, Use.ATTRIBUTES})
        return self.run_lowered(query, tree, self.view(tree, uses), cut, context)

    def prefixes_in(self, tree: Tree) -> Mapping[str, str]:
        return tree.namespaces

    def view(self, tree: Tree, uses: Uses) -> View:
        return tree.view(projection_for(uses), poss=self.scope.poss)

    def run_lowered(
        self, query: Lowered, tree: Tree, view: View, cut: Cut, context: Node | None = None
    ) -> Results[Any]:
        with self._evaluation(tree, view, context) as evaluation:
            return evaluation.answers(query, cut)

    def survey(self, query: Lowered, tree: Tree) -> Results[Any]:
        """The offset of each `low()` and `high()`, with its extent in one tree."""
        surveys = surveys_in(query)
        view = self.view(tree, uses_of(each.texts for each in surveys))
        with self._evaluation(tree, view) as evaluation:
            found: list[Any] = [
                (s.offset, Extent.of(evaluation.value(s.texts)[0])) for s in surveys
            ]
        return Results(found)

    @contextmanager
    def _evaluation(
        self, tree: Tree, view: View, context: Node | None = None
    ) -> Iterator[Evaluation]:
        start = ROOT_KEY if context is None else view.key_of(context)
        with self._setting.running(view):
            yield self.evaluation_type(self._setting, tree, view, start, self.scope.strict)


def surveys_in(query: Lowered) -> list[Survey]:
    """The extents that are yet to be found, less those that wait for another."""
    surveys = [use for use in query.uses if isinstance(use, Survey)]
    return [each for each in surveys if each.texts.uses.isdisjoint(surveys)]


class AnyPrefix(dict[str, str]):
    """Gives each prefix that it lacks a URI that no document has, and lists it from then on."""

    def __missing__(self, prefix: str) -> str:
        return self.setdefault(prefix, f"the URI of {prefix}")


def variable(name: str, value: object) -> Lowered:
    if not isinstance(value, str | int | float):
        raise InputError(f"the variable ${name} must be a string, a number or a boolean")
    if isinstance(value, str) and not _is_text(value):
        raise InputError(f"the variable ${name} is not UTF-8 text")
    return constant(value)


def _is_text(value: str) -> bool:
    return not any("\ud800" <= character <= "\udfff" or character == "\0" for character in value)
