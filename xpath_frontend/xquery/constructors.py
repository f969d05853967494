"""Lowering `<name a="{…}">{…}</name>`."""

from lxml import etree

from fuzzylp.terms import Term, struct
from xpath_frontend.xpath.lowered import constant
from xpath_frontend.xpath.syntax import Span
from xpath_frontend.xquery.items import Items, as_items, concatenated
from xpath_frontend.xquery.scope import QueryScope
from xpath_frontend.xquery.syntax import Element, Sequence
from xpath_frontend.xquery.unsupported import refusal


def lower_element(element: Element, scope: QueryScope) -> Items:
    scope = scope.deeper(element.span)
    content = [_part(part, scope) for part in element.content]
    attributes: dict[str, list[Items]] = {}
    prefixes: dict[str, str] = {}
    for attribute in element.attributes:
        if attribute.name.partition(":")[0] == "xmlns":
            advice = "; use a prefix that the document declares, or bind one with -N"
            raise refusal("declaring a namespace", scope.source, attribute.span, advice)
        name = _expanded(attribute.name, attribute.span, prefixes, scope)
        if name in attributes:
            raise scope.source.error(f"{attribute.name} is given twice", attribute.span)
        attributes[name] = [_part(part, scope) for part in attribute.value]

    first = element.span.start + 1
    tag = _expanded(element.name, Span(first, first + len(element.name)), prefixes, scope)
    declarations: list[Term] = [[prefix, uri] for prefix, uri in prefixes.items()]
    groups = [content, *attributes.values()]
    parts: list[Term] = [[part.term for part in group] for group in groups]
    uses = frozenset().union(*(part.uses for group in groups for part in group))
    return Items(struct("element", [tag, declarations, [*attributes]], parts), uses, "other")


def _part(part: str | Sequence | Element, scope: QueryScope) -> Items:
    if isinstance(part, str):
        return as_items(constant(part))
    members = part.members if isinstance(part, Sequence) else (part,)
    return concatenated([_marked(as_items(scope.meaning(member))) for member in members])


def _marked(items: Items) -> Items:
    return (
        Items(struct("marked", items.term), items.uses, "other") if items.shows_degrees else items
    )


def _expanded(name: str, span: Span, prefixes: dict[str, str], scope: QueryScope) -> str:
    """A name in lxml's form. Its prefix is noted in `prefixes`."""
    prefix, _, local = name.rpartition(":")
    uri = scope.uri_of(prefix, span) if prefix else None
    try:
        expanded = etree.QName(uri, local).text
        if uri and prefix != "xml":
            etree.Element(expanded, nsmap={prefix: uri})
            prefixes[prefix] = uri
    except ValueError:
        raise scope.source.error(f"XML does not allow the name {name}", span) from None
    return expanded
