"""Lowering `<name a="{…}">{…}</name>`, `element {…} {…}` and their like."""

from dataclasses import replace

from fuzzylp.terms import Term, struct
from xpath_frontend.xpath.syntax import Span
from xpath_frontend.xquery.assembly import expanded
from xpath_frontend.xquery.atomics import Unfit
from xpath_frontend.xquery.items import Items, best_of, concatenated, one
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.syntax import Constructor, Sequence


def lower_constructor(constructor: Constructor, scope: QueryScope) -> Items:
    kind, name, span = constructor.kind, constructor.name, constructor.span
    declared, content = _declarations(constructor, scope)
    scope = replace(scope.deeper(span), namespaces={**scope.namespaces, **declared})
    parts = [_part(part, scope) for part in ([] if isinstance(name, str) else [name]) + content]
    if isinstance(name, str):
        in_scope = _needed(constructor, name, scope) if name else {}
    else:
        name, in_scope = "", dict(scope.namespaces)
    header: list[Term] = [kind, name, _pairs(in_scope), _pairs(declared), *span]
    term = struct("made", header, [part.term for part in parts])
    uses = frozenset().union(*(part.uses for part in parts))
    if kind == "text":
        has_content = best_of(struct("test", "present"), parts[0])
        term = struct("if", has_content.term, term, concatenated([]).term)
    # What is asked of a new node says nothing of what the documents must load.
    return Items(term, uses, "node", single=True, made=True)


def _declarations(
    element: Constructor, scope: QueryScope
) -> tuple[dict[str, str], list[str | Sequence | Constructor]]:
    """The namespaces that its `xmlns` attributes declare, and the rest of its content."""
    declared, content, seen = {}, [], set()
    for part in element.content:
        if isinstance(part, Constructor) and part.kind == "attribute":
            if part.name in seen:
                raise scope.source.error(f"{part.name} is given twice", part.span)
            seen.add(part.name)
            keyword, _, prefix = str(part.name).partition(":")
            if keyword == "xmlns":
                texts = [text for text in part.content if isinstance(text, str)]
                if len(texts) < len(part.content) or (prefix and not texts):
                    raise scope.source.error("a namespace must be written out", part.span)
                declared[prefix] = "".join(texts)
                continue
        content.append(part)
    return declared, content


def _needed(constructor: Constructor, name: str, scope: QueryScope) -> dict[str, str]:
    """The namespace of a name that is written out, which is checked now."""
    first = scope.source.text.index(name, constructor.span.start)
    span, prefix = Span(first, first + len(name)), name.rpartition(":")[0]
    needed = {prefix: scope.uri_of(prefix, span) if prefix else scope.namespaces.get("", "")}
    try:
        expanded(name, needed, constructor.kind)
    except Unfit as problem:
        raise scope.source.error(str(problem), span) from None
    return needed


def _pairs(namespaces: dict[str, str]) -> Term:
    return [[prefix, uri] for prefix, uri in namespaces.items()]


def _part(part: str | Sequence | Constructor, scope: QueryScope) -> Items:
    if isinstance(part, str):
        return one("string", part)
    members = map(scope.items, part.members if isinstance(part, Sequence) else (part,))
    return concatenated([each.each("marked") if each.shows_degrees else each for each in members])
