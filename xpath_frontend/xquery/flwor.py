"""Lowering a FLWOR expression to a chain of clauses, a sort, and what each tuple returns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce

from fuzzylp.terms import Term, Var, struct
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.xpath import syntax as xpath
from xpath_frontend.xpath.evaluation import floor_above, floor_of
from xpath_frontend.xpath.fuzzy_comparisons import labels_term
from xpath_frontend.xpath.lowered import (
    Nodes,
    Use,
    Uses,
)
from xpath_frontend.xpath.syntax import Span
from xpath_frontend.xquery import syntax as s
from xpath_frontend.xquery.conditions import Conjunct, conjuncts
from xpath_frontend.xquery.items import (
    Items,
    Meaning,
    Verdict,
    as_items,
    computed,
    concatenated,
    one,
)
from xpath_frontend.xquery.paths import is_document
from xpath_frontend.xquery.planning import plan
from xpath_frontend.xquery.scope import Clause, QueryScope, chained
from xpath_frontend.xquery.variables import (
    bind_each,
    bind_settled,
    changing_with,
    conforming,
    each_of,
    held,
    hoisted,
    variables_of,
)


@dataclass
class _Stage:
    """The clauses that bind and test, up to one that needs all the tuples: `order by` and the like.

    Where more follows, the tuples so far become the items that the next stage ranges over.
    """

    scope: QueryScope
    # The names of the FLWOR expression's variables so far.
    names: list[str] = field(default_factory=list)
    clauses: list[Clause] = field(default_factory=list)
    tests: list[Conjunct] = field(default_factory=list)
    # The steady nodes that a loop searches again and again.
    searched: dict[Var, Nodes] = field(default_factory=dict)
    threshold: float = 0.0
    keys: list[tuple[Term, Items]] = field(default_factory=list)
    is_sorted: bool = False
    crisp: bool = True

    def add(self, clause: s.Clause) -> _Stage:
        stage = self
        if self.keys or (self.threshold and not isinstance(clause, s.Order)):
            stage = self._next(self._tuples(), "the earlier clauses")
        match clause:
            case s.Binding(iterates=True):
                stage._for(clause)
            case s.Binding((name, written_type, span), source):
                value = stage.scope.meaning(source)
                stage._let(name, conforming(value, written_type, f"${name}", span, stage.scope))
            case s.Where(condition):
                stage.tests += conjuncts(condition, replace(stage.scope, in_where=True))
            case s.Threshold(least):
                stage.threshold = least
            case s.Order(keys):
                stage.keys = [_order_key(key, stage.scope) for key in keys]
            case s.Grouping(keys):
                return stage._grouped(keys)
        return stage

    def _for(self, binding: s.Binding) -> None:
        scope, (name, written_type, span) = self.scope, binding.variable
        many = written_type and f"{written_type.rstrip('?*+')}*"
        source = conforming(_range_of(binding.source, scope), many, f"${name}", span, scope)
        items, variable = as_items(source).settled(), scope.prelude.variable()
        self.crisp &= items.crisp
        ranges = {
            **scope.ranges,
            variable: source if isinstance(source, Nodes) else items.as_values(),
        }
        if binding.position:
            source = self._numbered(items, binding.position, span)
        elif scope.in_loop and scope.is_steady(source) and isinstance(source, Nodes):
            self.searched[variable] = source
        clause, meaning = bind_each(source, variable)
        self.scope = replace(self.scope, in_loop=True, ranges=ranges)
        self._name(name, meaning, [clause])

    def _numbered(self, items: Items, name: str, span: Span) -> Items:
        """Range over the items with their positions, and give the one that is at hand."""
        pair, place, item = (self.scope.prelude.variable() for _ in range(3))
        numbered = computed("<numbered>", span, items)
        clause = Clause("for_item", (numbered.term, [place, item]), numbered.uses, pair)
        self._name(name, each_of(one("decimal", 0), ["decimal", place], pair), [clause])
        return each_of(items, item, pair)

    def _let(self, name: str, value: Meaning) -> None:
        clauses, meaning = bind_settled(value, self.scope)
        self._name(name, meaning, clauses)

    def _name(self, name: str, meaning: Meaning, clauses: list[Clause]) -> None:
        self.clauses += clauses
        self.names.append(name)
        self.scope = self.scope.binding(name, meaning)

    def _grouped(self, keys: tuple[s.Binding, ...]) -> _Stage:
        for key in keys:
            value = self.scope.items(key.source).atomised()
            self._let(key.variable.name, value.counted(0, 1, "a key of group by", key.source.span))
        key_names = list(dict.fromkeys(key.variable.name for key in keys))
        self.names = [*key_names, *self.names]
        tuples, span = self._tuples(), keys[0].variable.span
        for name in set(self.names) - set(key_names):
            many = replace(as_items(self.scope.bindings[name]), single=False, crisp=tuples.crisp)
            self.scope = self.scope.binding(name, many)
        groups = computed("<grouped>", span, tuples, one("decimal", len(key_names)))
        return self._next(groups, "the best member of its group")

    def _tuples(self) -> Items:
        fields = [as_items(self.scope.bindings[name]) for name in dict.fromkeys(self.names)]
        term = struct("made", "tuple", [each.term for each in fields])
        return self.giving(Items(term, concatenated(fields).uses, "any"))

    def _next(self, tuples: Items, label: str) -> _Stage:
        """Under --explain, the degree of a tuple so far is one factor, with this `label`."""
        if self.scope.explain:
            tuples = replace(tuples, term=struct("noted", label, tuples.term))
        scope, whole = self.scope, self.scope.prelude.variable()
        fields = {name: scope.prelude.variable() for name in self.names}
        for name, variable in fields.items():
            was = scope.bindings[name]
            kept = was if isinstance(was, Nodes) else as_items(was)
            scope = scope.binding(name, held(kept, variable, changing_with(whole)))
        pattern: Term = ["made", "tuple", [*fields.values()]]
        clause = Clause("for_item", (tuples.term, pattern), tuples.uses, whole)
        return _Stage(scope, list(fields), [clause], is_sorted=tuples.sorted, crisp=tuples.crisp)

    def planned(self) -> tuple[Term, Uses, bool]:
        """The chain of clauses, what it depends on, and whether it is crisp."""
        clauses = plan(self.clauses, self.searched, self.tests, self.scope)
        uses = frozenset().union(*(clause.uses for clause in clauses))
        crisp = self.crisp and all(test.condition.crisp for test in self.tests)
        return chained(clauses), uses, crisp

    def giving(self, result: Items, floor: Term | None = None) -> Items:
        """`result` for each tuple. They are pruned by `floor`, which others may raise."""
        chain, uses, crisp = self.planned()
        uses = uses.union(result.uses, *(value.uses for _, value in self.keys))
        # Ranking the tuples, rather than their items, keeps an inner `order by`.
        is_sorted = bool(self.keys) or result.sorted
        ranked = "neither" if self.is_sorted else "tuples" if is_sorted else "items"
        order = struct("order", [how for how, _ in self.keys], ranked)
        floor = floor or struct("floor", floor_above(self.threshold))
        values: list[Term] = [value.term for _, value in self.keys]
        term = struct("flwor", chain, self.threshold, floor, values, order, result.term)
        return replace(
            result,
            term=term,
            uses=_outside(uses, self.clauses),
            crisp=crisp and result.crisp,
            single=False,
            shows_degrees=True,
            sorted=is_sorted or self.is_sorted,
        )


def _stage_after(clauses: Iterable[s.Clause], span: Span, scope: QueryScope) -> _Stage:
    first = _Stage(replace(scope.deeper(span), in_path=False, in_where=False))
    return reduce(_Stage.add, clauses, first)


def lower_flwor(flwor: s.Flwor, scope: QueryScope) -> Items:
    stage = _stage_after(flwor.clauses, flwor.span, scope)
    return stage.giving(stage.scope.items(flwor.result))


def lower_whole_flwor(flwor: s.Flwor, scope: QueryScope, cut: Cut) -> Items:
    """A whole query. A new result has the nodes that `for` had bound, and `cut.top` prunes."""
    stage = _stage_after(flwor.clauses, flwor.span, scope)
    result = stage.scope.items(flwor.result)
    nodes: list[Term] = [c.binds for c in stage.clauses if c.name == "for_node" and c.binds]
    is_new = any(Use.NEW_NODES in clause.uses for clause in stage.clauses)
    if is_new or result.made or result.kind != "node":
        result = result.each(struct("sourced", nodes))
    if scope.explain:
        result = replace(result, term=struct("explained", result.term))
    if cut.top is None:
        return stage.giving(result)
    floor = Var("TupleFloor")
    least = max(floor_above(stage.threshold), floor_of(cut))
    scope.prelude.clauses.append(
        Clause("let_value", (struct("bound", struct("floor", least)), floor), frozenset())
    )
    in_order = not (stage.keys or result.sorted)
    return stage.giving(
        replace(result, term=struct("answered", floor, int(in_order), result.term)), floor
    )


def lower_some(some: s.Some, scope: QueryScope) -> Verdict:
    stage = _stage_after(some.bindings, some.span, scope)
    stage.tests += conjuncts(
        some.condition, replace(stage.scope, in_path=scope.in_path, in_where=scope.in_where)
    )
    chain, uses, crisp = stage.planned()
    return Verdict(struct("some_tuple", chain), _outside(uses, stage.clauses), crisp)


def _range_of(source: s.Expression, scope: QueryScope) -> Meaning:
    """In the dialect, a bare `document(…)` ranges over the children of its top element."""
    if isinstance(source, xpath.Call) and is_document(source) and not scope.strict:
        any_child = xpath.Step("child", xpath.NameTest(None, None, source.span), (), source.span)
        source = xpath.Path(source, (), False, (any_child, any_child), source.span)
    return hoisted(scope.meaning(source), scope)


def _order_key(key: s.OrderKey, scope: QueryScope) -> tuple[Term, Items]:
    """How `xquery/order.pl` is to sort by a key, and the key's value."""
    value = scope.items(key.key).atomised()
    value = value.counted(0, 1, "a key of order by", key.key.span) if scope.strict else value
    untyped: Term = "as_text" if scope.strict else struct("measured", labels_term(scope))
    direction = "descending" if key.descending else "ascending"
    return struct("by", untyped, direction, "greatest" if key.empty_greatest else "least"), value


def _outside(uses: Uses, clauses: list[Clause]) -> Uses:
    """What a FLWOR expression depends on, its own variables aside."""
    uses -= {clause.binds for clause in clauses}
    return uses if variables_of(uses) else uses - {Use.VARIABLE}
