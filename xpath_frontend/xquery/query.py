"""`XQuery`: a query that is parsed once, then lowered and run on its documents."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from fuzzylp.bridge import engine
from fuzzylp.limits import deep_recursion
from fuzzylp.support.files import FilePath
from fuzzylp.support.pacing import checked
from fuzzylp.terms import Var, struct
from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.store.tree import Tree
from xpath_frontend.values.labels import load_labels
from xpath_frontend.xpath.evaluation import floor_of, projection_for, value_of
from xpath_frontend.xpath.lowered import Condition, Scalar
from xpath_frontend.xpath.query import variable
from xpath_frontend.xpath.rules import unit_module
from xpath_frontend.xpath.specialising import rules_for
from xpath_frontend.xpath.syntax import QueryText
from xpath_frontend.xquery.assembly import Assembler
from xpath_frontend.xquery.documents import Documents
from xpath_frontend.xquery.flwor import lower_flwor
from xpath_frontend.xquery.items import Items, Meaning, as_items
from xpath_frontend.xquery.lowering import extension
from xpath_frontend.xquery.parser import parse_xquery
from xpath_frontend.xquery.scope import QueryScope, chained
from xpath_frontend.xquery.syntax import Flwor


class _Found(NamedTuple):
    """An item that is ranked before it is assembled, since the cut may drop it."""

    rsv: float
    place: int
    item: Any


class XQuery:
    """A fuzzy XQuery with its options. `file` is where its text came from, if from a file."""

    def __init__(
        self,
        text: str,
        *,
        file: str | None = None,
        namespaces: Mapping[str, str] | None = None,
        variables: Mapping[str, str | float | bool] | None = None,
        labels: Mapping[str, str] | FilePath | None = None,
    ) -> None:
        self._source = QueryText(text, file or "query")
        self._syntax = parse_xquery(self._source)
        self._folders = [Path(file).parent, Path()] if file else [Path()]
        self._namespaces = dict(namespaces or {})
        self._variables = {name: variable(name, value) for name, value in (variables or {}).items()}
        self._labels = {} if labels is None else load_labels(labels)

    def run(
        self,
        given: Callable[[], Tree],
        top: int | None = None,
        threshold: float | None = None,
        *,
        read_files: bool = True,
    ) -> Results[Any]:
        """The results. `given` is called only if a path starts from no `doc()` of its own."""
        cut = Cut.of(top, threshold)
        documents = Documents(given, self._folders if read_files else [])
        scope = QueryScope(
            self._source,
            extension=extension,
            documents=documents,
            bindings=self._variables,
            namespaces=self._namespaces,
            declared_namespaces=documents.namespaces,
            labels=self._labels,
        )
        with deep_recursion():
            meaning = self._lowered(scope)
            return _evaluated(meaning, scope, cut)

    def _lowered(self, scope: QueryScope) -> Meaning:
        if isinstance(self._syntax, Flwor):
            return lower_flwor(self._syntax, scope, with_sources=True)
        return scope.meaning(self._syntax)


def _evaluated(meaning: Meaning, scope: QueryScope, cut: Cut) -> Results[Any]:
    items, prelude, documents = as_items(meaning), scope.prelude.clauses, scope.documents
    view = documents.view(projection_for(items.uses.union(*(each.uses for each in prelude))))
    goal = struct("query", [*documents.roots()], chained(prelude), items.term)
    focus = struct("focus", Var("First"), 1.0, 1.0)
    answer = struct("answer", *goal.args[1:], focus, Var("Floor"), Var("Item"), Var("RSV"))
    rules = rules_for(answer, unit_module("xpath", "xquery"), view)
    engine.use("xquery/sequences")
    entries, warnings = view.call(
        "xquery_sequences", "query_entries", rules.name, goal, floor_of(cut)
    )

    if isinstance(meaning, Scalar | Condition):
        [[_, [_, value, text]]] = entries
        return Results([value_of(meaning, documents.trees()[0], value, text, [])], warnings)
    assembler = Assembler(view.node, documents.origin_finder())
    kept = checked(_kept(entries, items, cut))
    return Results((assembler.answer(each.rsv, each.item) for each in kept), warnings)


def _kept(entries: list[Any], items: Items, cut: Cut) -> list[_Found]:
    found = [_Found(float(degree), place, item) for place, (degree, item) in enumerate(entries)]
    best = rank(found, cut.top, cut.threshold)
    return sorted(best, key=lambda each: each.place) if items.sorted else best
