"""`XQuery`: a query that is parsed once, then lowered and run on its documents."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fuzzylp.bridge import engine
from fuzzylp.errors import InputError, suggestion
from fuzzylp.limits import deep_recursion
from fuzzylp.support.files import FilePath
from fuzzylp.support.pacing import checked
from fuzzylp.terms import Term, Var, struct
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.model.nodes import local_part
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.evaluation import cautions_in, floor_of, projection_for
from xpath_frontend.xpath.explanation import Explainer
from xpath_frontend.xpath.lowered import Named, Use
from xpath_frontend.xpath.query import variable
from xpath_frontend.xpath.setting import RuleFiles, Setting
from xpath_frontend.xpath.specialising import rules_for
from xpath_frontend.xpath.syntax import QueryText
from xpath_frontend.xquery import syntax as s
from xpath_frontend.xquery.declarations import Declarations
from xpath_frontend.xquery.documents import Documents
from xpath_frontend.xquery.flwor import lower_whole_flwor
from xpath_frontend.xquery.host import Host
from xpath_frontend.xquery.items import Items, Meaning, as_items, one
from xpath_frontend.xquery.lowering import extension
from xpath_frontend.xquery.parser import parse_xquery
from xpath_frontend.xquery.scope import QueryScope, chained

if TYPE_CHECKING:
    from fuzzylp.lattice import Lattice
    from fuzzylp.program import Program

_PREDECLARED = {
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xs": "http://www.w3.org/2001/XMLSchema",
}


class _Found(NamedTuple):
    """An item that is ranked before it is assembled, since the cut may drop it."""

    rsv: float
    place: int
    item: Any
    notes: list[Any]


class XQuery:
    """A fuzzy XQuery with its options. `file` is where its text came from, if from a file."""

    def __init__(
        self,
        text: str,
        *,
        file: str | None = None,
        strict: bool = False,
        namespaces: Mapping[str, str] | None = None,
        variables: Mapping[str, str | float | bool] | None = None,
        rules: Program | RuleFiles | FilePath | None = None,
        lattice: Lattice | FilePath = "unit",
        labels: Mapping[str, str] | FilePath | None = None,
        poss: bool = False,
        explain: bool = False,
    ) -> None:
        self._source = QueryText(text, file or "query")
        self._syntax = parse_xquery(self._source)
        self._folders = [Path(file).parent, Path()] if file else [Path()]
        self._strict = strict
        self._namespaces = (
            {**_PREDECLARED, **(namespaces or {})} if strict else dict(namespaces or {})
        )
        self._variables = {
            name: _given(name, value, strict) for name, value in (variables or {}).items()
        }
        self._setting = Setting(rules, lattice, labels)
        self._poss, self._explain = poss, explain
        # Whether the last run read several documents.
        self.read_several = False

    @property
    def rule_warnings(self) -> list[InputError]:
        return self._setting.warnings

    def run(
        self,
        given: Callable[[], Tree],
        top: int | None = None,
        threshold: float | str | None = None,
        *,
        read_files: bool = True,
    ) -> Results[Any]:
        """The results. `given` is called only if a path starts from no `doc()` of its own."""
        cut = self._setting.scale.cut(top, threshold)
        documents = Documents(given, self._folders if read_files else [])
        scope = QueryScope(
            self._source,
            strict=self._strict,
            extension=extension,
            documents=documents,
            bindings=self._variables,
            namespaces=self._namespaces,
            declared_namespaces=documents.namespaces,
            poss=self._poss,
            explain=self._explain,
        )
        with deep_recursion():
            declarations = Declarations(self._syntax, self._setting.added_to(scope))
            body = _lowered(
                self._syntax.body,
                declarations.scope,
                cut if self._setting.scale.is_numeric else Cut(),
            )
            self.read_several = len(documents) > 1
            return _Run(body, declarations, self._setting).results(cut)


def _given(name: str, value: object, strict: bool) -> Meaning:
    """The standard compares a string with no number, but a node's text with any."""
    lowered = variable(name, value)
    return one("untyped", value) if strict and isinstance(value, str) else lowered


def _lowered(body: s.Expression, scope: QueryScope, cut: Cut) -> Meaning:
    if (
        isinstance(body, xpath.Path)
        and cut.top is not None
        and all(step.axis != s.APPLIED for step in body.steps)
        and body.steps
    ):
        # As `for $x in path return $x`, in which `--top` prunes.
        each = s.Binding(s.Typed("<each>", None, body.span), body, iterates=True)
        body = s.Flwor((each,), xpath.Variable("<each>", body.span), body.span)
    return lower_whole_flwor(body, scope, cut) if isinstance(body, s.Flwor) else scope.meaning(body)


def _opened(item: Any) -> tuple[Any, list[Any]]:
    """An item, and the notes of each `explained` around it, the innermost first."""
    if not (isinstance(item, list) and item[0] == "explained"):
        return item, []
    inner, notes = _opened(item[2])
    return inner, notes + item[1]


class _Run:
    """A lowered query, with what it needs of its documents loaded."""

    def __init__(self, body: Meaning, declarations: Declarations, setting: Setting) -> None:
        self._setting = setting
        self._scope = scope = declarations.scope
        self._items = items = as_items(body)
        if scope.explain:
            self._items = replace(items, term=struct("explained", items.term))
        self._functions, uses = declarations.functions()
        self._uses = uses.union(self._items.uses, *(each.uses for each in scope.prelude.clauses))
        self._view = scope.documents.view(
            projection_for(self._uses), is_own=Use.NEW_NODES in self._uses, poss=scope.poss
        )
        self._host = Host(scope, self._view)
        self._warnings: list[str] = []

    def results(self, cut: Cut) -> Results[Any]:
        items, assembler = self._items, self._host.assembler
        self._host.cut = cut
        entries = self._entries(items, cut)
        cautions = cautions_in(
            self._uses, lambda test: self._entries(as_items(test), Cut())[0][1][1]
        )
        warnings = [*self._warnings, *self._host.readings.warnings.values(), *cautions]
        scale = self._setting.scale
        found = [
            _Found(scale.shown(degree), at, *_opened(item))
            for at, (degree, item) in enumerate(entries)
        ]
        is_one_value = items.single and items.kind not in ("node", "any")
        if is_one_value and [degree for degree, _ in entries] == [1]:
            value = assembler.value(found[0].item, self._scope.documents.trees()[0].origin.file)
            return Results(
                [replace(value, factors=Explainer(self._setting).factors(found[0].notes))], warnings
            )
        best = scale.rank(found, cut)
        kept = checked(sorted(best, key=lambda each: each.place) if items.sorted else best)
        return Results(map(self._answer, kept), warnings + ([] if best else self._absent_names()))

    def _absent_names(self) -> list[str]:
        """Why there may be no results. The query's own new elements could have any name."""
        if Use.NEW_NODES in self._uses:
            return []
        tops = (tree.top for tree in self._scope.documents.trees())
        known = {local_part(str(each.tag)): None for top in tops for each in top.iter("{*}*")}
        absent = {use.local for use in self._uses if isinstance(use, Named)} - known.keys()
        return [f"no element is named {name}{suggestion(name, known)}" for name in sorted(absent)]

    def _answer(self, found: _Found) -> Any:
        answer = self._host.assembler.answer(found.rsv, found.item)
        return (
            replace(answer, factors=Explainer(self._setting).factors(found.notes))
            if found.notes
            else answer
        )

    def _entries(self, items: Items, cut: Cut) -> list[Any]:
        prelude, roots = self._scope.prelude.clauses, self._scope.documents.roots()
        shared: list[Term] = [*roots, *(clause.binds for clause in prelude if clause.binds)]
        functions = struct("functions", *(struct("-", shared, each) for each in self._functions))
        goal = struct(
            "query", [*roots], struct("-", shared, functions), chained(prelude), items.term
        )
        focus = struct("focus", Var("First"), 1.0, 1.0)
        answer = struct("answer", *goal.args[2:], focus, Var("Floor"), Var("Item"), Var("RSV"))
        # The specialiser would not know which variables a function's body shares with the query.
        scale, languages = self._setting.scale, ("xpath", "xquery")
        rules = (
            scale.rules(*languages)
            if self._functions
            else rules_for(answer, scale, self._view, *languages)
        )
        engine.use("xquery/sequences")
        host = engine.Callback(self._host.serve)
        arguments = rules.name, goal, host.number, floor_of(cut)
        with self._setting.running(self._view):
            entries, warnings = self._view.call("xquery_sequences", "query_entries", *arguments)
        self._warnings += warnings
        return entries  # type: ignore[no-any-return]
