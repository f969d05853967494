"""Binding a value to a Prolog variable, and what that variable then means."""

from dataclasses import replace

from fuzzylp.terms import Struct, Term, Var, struct
from xpath_frontend.xpath.lowered import Condition, Nodes, Scalar, Use, Uses, as_number, constant_of
from xpath_frontend.xquery.items import Items, Meaning, as_items
from xpath_frontend.xquery.scope import Clause, QueryScope


def bind_each(source: Meaning, variable: Var) -> tuple[Clause, Meaning]:
    """`for`. The tuple takes each item's degree, so the variable's own is 1."""
    uses = _changing_with(variable)
    items = as_items(source)
    if items.kind == "node":
        nodes = source.in_order() if isinstance(source, Nodes) else items.as_nodes()
        clause = Clause("for_node", (list(nodes.steps), variable), source.uses, variable)
        return clause, Nodes((struct("at", variable),), uses, items.names)
    if items.kind == "other":
        one = Items(struct("listed", [[1.0, variable]]), uses, "other")
        return Clause("for_item", (items.term, variable), source.uses, variable), one
    pattern: Term = [items.kind, variable, Var("_")]
    value = Scalar(items.kind, struct("bound", variable), uses)
    return Clause("for_item", (items.term, pattern), source.uses, variable), value


def bind_all(source: Meaning, scope: QueryScope) -> tuple[list[Clause], Meaning]:
    """`let`. A steady value is bound in the prelude, which leaves no clause here."""
    if _is_at_hand(source):
        return [], source
    variable, steady = scope.prelude.variable(), scope.is_steady(source)
    uses = frozenset() if steady else _changing_with(variable)
    if isinstance(source, Nodes | Items):
        clause = Clause("let_items", (as_items(source).term, variable), source.uses, variable)
    else:
        term = as_number(source).term if isinstance(source, Condition) else source.term
        clause = Clause("let_value", (term, variable), source.uses, variable)
    if steady:
        scope.prelude.clauses.append(clause)
    return [] if steady else [clause], _held(source, variable, uses)


def hoisted(meaning: Meaning, scope: QueryScope) -> Meaning:
    """What a loop would work out again and again, worked out once."""
    return bind_all(meaning, scope)[1] if scope.in_loop and scope.is_steady(meaning) else meaning


def variables_of(uses: Uses) -> set[Var]:
    return {use for use in uses if isinstance(use, Var)}


def _changing_with(variable: Var) -> Uses:
    return frozenset({Use.VARIABLE, variable})


def _is_at_hand(meaning: Meaning) -> bool:
    match meaning:
        case Nodes(steps=(Struct("at", _) | Struct("members", (Struct("listed", _),)),)):
            return True
        case Items(term=Struct("listed", _)) | Scalar(term=Struct("bound", _)):
            return True
    return isinstance(meaning, Scalar) and constant_of(meaning) is not None


def _held(source: Meaning, variable: Var, uses: Uses) -> Meaning:
    if isinstance(source, Nodes):
        steps = (struct("members", struct("listed", variable)),)
        return replace(source.in_order(), steps=steps, uses=uses)
    if isinstance(source, Items):
        return replace(source, term=struct("listed", variable), uses=uses)
    if isinstance(source, Condition):
        return replace(source, term=struct("known", struct("bound", variable)), uses=uses)
    return replace(source, term=struct("bound", variable), uses=uses)
