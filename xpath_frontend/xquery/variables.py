"""Binding a value to a Prolog variable, and what that variable then means."""

import math
from dataclasses import replace

from fuzzylp.terms import Struct, Term, Var, struct
from xpath_frontend.xpath.lowered import Condition, Nodes, Scalar, Use, Uses, constant_of
from xpath_frontend.xpath.syntax import Span
from xpath_frontend.xquery.atomics import DATES, TYPES
from xpath_frontend.xquery.items import Items, Meaning, as_items, one
from xpath_frontend.xquery.scope import Clause, QueryScope


def bind_each(source: Meaning, variable: Var) -> tuple[Clause, Meaning]:
    """`for`. The tuple takes each item's degree, so the variable's own is 1."""
    items = as_items(source).settled()
    if items.kind == "node":
        nodes = source.in_order() if isinstance(source, Nodes) else items.as_values()
        clause = Clause("for_node", (list(nodes.steps), variable), items.uses, variable)
        return clause, Nodes((struct("at", variable),), changing_with(variable), items.names)
    return Clause("for_item", (items.term, variable), items.uses, variable), each_of(
        items, variable, variable
    )


def each_of(items: Items, item: Term, variable: Var) -> Items:
    """One of some settled items, which the clause of that variable binds."""
    return Items(struct("one", item), changing_with(variable), items.kind, items.names, single=True)


def declared_kind(name: str) -> str:
    """What is known of the values of an `xs:` type."""
    kind = TYPES[name]
    return "value" if kind in DATES else one("decimal" if kind == "integer" else kind, 0).kind


def conforming(
    meaning: Meaning, written: str | None, what: str, span: Span, scope: QueryScope
) -> Meaning:
    """A value under a declared type: counted, and its texts read as that type."""
    if written is None:
        return meaning
    name, items = written.rstrip("?*+"), as_items(meaning)
    items = replace(items, uses=items.uses | {Use.FALLIBLE})
    if name.startswith("xs:"):
        items = items.atomised()
        if name not in ("xs:anyAtomicType", "xs:numeric"):
            scope.check_type(name, span)
            items = items.each(struct("declared", name[3:], [*span]), kind=declared_kind(name[3:]))
    elif name not in ("item()", "empty-sequence()") and items.kind != "node":
        items = items.each(struct("node", [*span]), kind="node")
    least, most = {"?": (0, 1), "*": (0, math.inf), "+": (1, math.inf)}.get(written[-1], (1, 1))
    if name == "empty-sequence()":
        least, most = 0, 0
    if (least, most) == (0, math.inf):
        return items
    return items.counted(least, most, f"{what}, as {written},", span)


def bind_all(source: Meaning, scope: QueryScope) -> tuple[list[Clause], Meaning]:
    """`let`. A steady value is bound in the prelude, which leaves no clause here."""
    if _is_at_hand(source):
        return [], source
    variable, steady = scope.prelude.variable(), scope.is_steady(source)
    uses = frozenset() if steady else changing_with(variable)
    if isinstance(source, Nodes | Items):
        clause = Clause("let_items", (as_items(source).term, variable), source.uses, variable)
    else:
        term = struct("degree", source.term) if isinstance(source, Condition) else source.term
        clause = Clause("let_value", (term, variable), source.uses, variable)
    if steady:
        scope.prelude.clauses.append(clause)
    return [] if steady else [clause], held(source, variable, uses)


def bind_settled(source: Meaning, scope: QueryScope) -> tuple[list[Clause], Meaning]:
    """The same for a variable of the query's own, whose new nodes keep their identity."""
    return bind_all(source.settled() if isinstance(source, Items) else source, scope)


def hoisted(meaning: Meaning, scope: QueryScope) -> Meaning:
    """What a loop would work out again and again, worked out once."""
    return bind_all(meaning, scope)[1] if scope.in_loop and scope.is_steady(meaning) else meaning


def variables_of(uses: Uses) -> set[Var]:
    return {use for use in uses if isinstance(use, Var)}


def changing_with(variable: Var) -> Uses:
    return frozenset({Use.VARIABLE, variable})


def _is_at_hand(meaning: Meaning) -> bool:
    match meaning:
        case Nodes(steps=(Struct("at", _) | Struct("members", (Struct("listed", _),)),)):
            return True
        case Items(term=Struct("listed" | "one", _)) | Scalar(term=Struct("bound", _)):
            return True
    return isinstance(meaning, Scalar) and constant_of(meaning) is not None


def held(source: Meaning, variable: Var, uses: Uses) -> Meaning:
    if isinstance(source, Nodes):
        steps = (struct("members", struct("listed", variable)),)
        return replace(source.in_order(), steps=steps, uses=uses)
    if isinstance(source, Items):
        return replace(source, term=struct("listed", variable), uses=uses)
    if isinstance(source, Condition):
        return replace(source, term=struct("known", struct("bound", variable)), uses=uses)
    return replace(source, term=struct("bound", variable), uses=uses)
