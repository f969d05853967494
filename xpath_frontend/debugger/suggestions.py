"""Turning the variants of a query into suggestions, by counting their answers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice, takewhile

from fuzzylp.errors import InputError, LimitError
from fuzzylp.limits import deep_recursion
from fuzzylp.support.degrees import reaches
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.answers.results import Results
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.debugger.cheapest import OutOfEffort, Routes
from xpath_frontend.debugger.names import Names
from xpath_frontend.debugger.outline import Outline
from xpath_frontend.debugger.plan import plan_of
from xpath_frontend.debugger.values import Values, self_comparisons
from xpath_frontend.debugger.variants import Change, Variants
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.lowered import Lowered, Nodes, uses_of
from xpath_frontend.xpath.lowering import lower
from xpath_frontend.xpath.parser import leading_settings, parse_query
from xpath_frontend.xpath.query import XPath

USUAL_FACTOR = 0.5
USUAL_TOP = 10

# The search is bounded by work and not by time, so that its results do not depend on the machine.
# A step costs more in a large outline, and a fruitless try in a large document or a long query.
_STEPS = 150_000
_PATHS_PER_STEP = 4_000
_FEWEST_TRIES, _MOST_TRIES = 16, 300
_FRUITLESS_ELEMENTS = 3_000_000
_FRUITLESS_CHARACTERS = 100_000


def suggest(query: XPath, tree: Tree, cut: Cut) -> Results[Suggestion]:
    """The nearest queries that have answers. `cut` applies to their chance degrees."""
    top = cut.top or USUAL_TOP
    debugger = Debugger(query, tree, query.cut())
    found = list(islice(debugger.suggestions(cut.threshold, min(top, USUAL_TOP)), top))
    warning = "the search for nearby queries was cut short; there may be more"
    return Results(found, [warning] if debugger.gave_up and len(found) < top else [])


def check_debuggable(query: XPath, declared: Callable[[], Mapping[str, str]]) -> None:
    if not isinstance(query.lowered(declared), Nodes):
        message = "DEBUG needs a query that selects nodes, not one that computes a value"
        raise query.syntax.source.error(message, query.syntax.expression.span)


class Debugger:
    """Counts the answers within `cut` of variants of a query, under that query's options.

    `patience` is the share of the usual work after which it gives up.
    """

    def __init__(self, query: XPath, tree: Tree, cut: Cut, patience: float = 1) -> None:
        self._query = query
        self._tree = tree
        self._cut = cut
        self._patience = patience
        self.gave_up = False

    def suggestions(self, threshold: float = 0.0, at_once: int = 1) -> Iterator[Suggestion]:
        outline = self._outline
        tries = self._fruitless_tries(outline)
        candidates = takewhile(
            lambda each: each.cd > 0 and reaches(each.cd, threshold),
            self._with_values_mended(self._with_steps_edited(outline)),
        )
        while batch := list(islice(candidates, at_once)):
            for suggestion in self.counted(batch):
                if suggestion.count:
                    yield suggestion
                elif not (tries := tries - 1):
                    self.gave_up = True
                    return

    def fits(self) -> bool:
        """Whether the document has each path that the query needs."""
        first = next(self._with_steps_edited(self._outline), None)
        return first is not None and not first.edits

    @cached_property
    def names(self) -> Names:
        return Names(self._outline, self._query.scope, self._tree.namespaces)

    @property
    def values(self) -> Values:
        return self._tree.derived(Values, lambda: Values(self._tree.top))

    @cached_property
    def _outline(self) -> Outline:
        tree, poss = self._tree, self._query.scope.poss
        check_debuggable(self._query, lambda: self._query.prefixes_in(tree))
        return tree.derived((Outline, poss), lambda: Outline(tree.top, poss=poss))

    def counted(self, batch: Sequence[Suggestion]) -> Iterator[Suggestion]:
        """Loading costs more than counting, so the document is loaded once for the batch."""
        query, tree = self._query, self._tree
        queries = [self._lowered(each.query) for each in batch]
        view = query.view(tree, uses_of([each for each in queries if each is not None]))
        for candidate, lowered in zip(batch, queries, strict=True):
            answers = [] if lowered is None else query.run_lowered(lowered, tree, view, self._cut)
            yield replace(candidate, count=len(answers))

    def _lowered(self, text: str) -> Lowered | None:
        try:
            syntax = parse_query(text)
            scope = replace(
                self._query.scope,
                source=syntax.source,
                leading=tuple(leading_settings(syntax.expression)),
                declared_namespaces=lambda: self._query.prefixes_in(self._tree),
                extents={},
                explain=False,
            )
            with deep_recursion():
                return lower(syntax.expression, scope)
        except (InputError, LimitError):
            return None  # An edit can make a query too long, or a name read as a setting.

    def _fruitless_tries(self, outline: Outline) -> int:
        by_document = _FRUITLESS_ELEMENTS // outline.element_count
        by_query = _FRUITLESS_CHARACTERS // len(self._query.syntax.source.text)
        tries = max(_FEWEST_TRIES, min(by_document, by_query, _MOST_TRIES))
        return max(_FEWEST_TRIES // 2, round(tries * self._patience))

    def _with_values_mended(self, edited: Iterator[Suggestion]) -> Iterator[Suggestion]:
        """Each, and those that differ from it in their texts, still best first."""
        syntax, values = self._query.syntax, self.values
        own = _changed(syntax.source.text, list(_debug_removed(self._query)))
        most_trivial, waiting = self_comparisons(syntax.expression), list[Suggestion]()
        # The query itself comes first even if it fits no path, since it may only lack quotes.
        others = (each for each in edited if each.query != own)
        for candidate in chain([Suggestion(1.0, own, (), count=0)], others):
            while waiting and waiting[0].cd > candidate.cd:
                yield waiting.pop(0)
            with suppress(InputError, LimitError), deep_recursion():
                parsed = parse_query(candidate.query)
                if self_comparisons(parsed.expression) > most_trivial:
                    continue
                waiting += (self._edited(candidate, each) for each in values.mends(parsed))
                waiting.sort(key=lambda each: -each.cd)
            yield candidate
        yield from waiting

    def _edited(self, before: Suggestion, changes: Sequence[Change]) -> Suggestion:
        debug = self._query.syntax.debug
        factor = (USUAL_FACTOR if debug is None else debug) ** sum(c.exponent for c in changes)
        edits = (*before.edits, *(edit for change in changes for edit in change.edits))
        return Suggestion(before.cd * factor, _changed(before.query, changes), edits, count=0)

    def _with_steps_edited(self, outline: Outline) -> Iterator[Suggestion]:
        syntax, scope = self._query.syntax, self._query.scope
        with deep_recursion():
            plan = plan_of(syntax.expression, scope)
        variants = Variants(syntax.source, plan, outline, self.names)
        effort = round(_STEPS * self._patience / (1 + len(outline) // _PATHS_PER_STEP))
        without_debug = list(_debug_removed(self._query))
        unedited, seen = Suggestion(1.0, syntax.source.text, (), count=0), set()
        try:
            for route in Routes(variants, effort):
                variant = self._edited(unedited, [*without_debug, *chain.from_iterable(route)])
                if variant.query not in seen:
                    seen.add(variant.query)
                    yield variant
        except OutOfEffort:
            self.gave_up = True


def _debug_removed(query: XPath) -> Iterator[Change]:
    for settings in query.scope.leading:
        others = [f"{name}={value!r}" for name, value in settings.values if name != "DEBUG"]
        if len(others) < len(settings.values):
            yield Change(settings.span, f"[{';'.join(others)}]" if others else "")


def _changed(text: str, changes: Sequence[Change]) -> str:
    """`changes` are in the order of the text."""
    parts, done = [], 0
    for change in changes:
        parts += [text[done : change.span.start], change.text]
        done = change.span.end
    return "".join([*parts, text[done:]]).strip()
