"""The functions whose value is a degree, and a user's rules."""

from collections.abc import Callable
from dataclasses import replace

from fuzzylp.terms import struct
from fuzzylp.values.words import spellings_of
from xpath_frontend.values.amounts import amount_of
from xpath_frontend.values.dates import days_of
from xpath_frontend.xpath.locations import unconditional
from xpath_frontend.xpath.lowered import (
    Caution,
    Condition,
    Lowered,
    Nodes,
    Scalar,
    Survey,
    Use,
    applied,
    as_condition,
    as_number,
    as_string,
    constant_of,
    is_text,
    measured,
    uses_of,
    value_list,
)
from xpath_frontend.xpath.site import Site


def _mean(site: Site) -> Condition:
    conditions = site.conditions(1, float("inf"))
    site.scope.require("weighted", 5, site.call.span)
    return Condition(struct("mean", [c.term for c in conditions]), uses_of(conditions), crisp=False)


def lower_connective(site: Site) -> Condition:
    """`@very(x)`. A number that is written out is passed as it is, since it may be a weight."""
    from fuzzylp.compiler.hints import about_unknown_operator
    from fuzzylp.lattice import connective_name
    from fuzzylp.syntax.tree import Operator

    scope, call = site.scope, site.call
    operator, lattice = Operator(call.name[0], call.name[1:]), scope.scale.lattice
    if (operator, len(call.arguments)) not in lattice.connectives:
        problem = about_unknown_operator(operator, operator, len(call.arguments), lattice)
        raise scope.source.error(problem, call.span)
    operands = []
    for value, argument in zip(site.arguments(0, float("inf")), call.arguments, strict=True):
        if isinstance(known := constant_of(value), float):
            operands.append(Condition(struct("constant", known)))
        elif isinstance(value, Scalar) and value.kind == "number":
            operands.append(measured("held", value))
        else:
            operands.append(scope.noted_condition(as_condition(value), argument.span))
    term = struct("applied", connective_name(operator), [each.term for each in operands])
    return Condition(term, uses_of(operands), crisp=False)


def _similar(site: Site) -> Condition:
    return site.graded("similar", *map(site.each_text, site.arguments(2, 2)))


def _close(site: Site) -> Condition:
    subject, centre, width = site.arguments(3, 3)
    if isinstance(known := constant_of(width), float) and known <= 0:
        message = "the width of close() must be greater than 0"
        raise site.scope.source.error(message, site.call.arguments[2].span)
    if (
        isinstance(text := constant_of(centre), str)
        and not amount_of(text)
        and days_of(text) is None
    ):
        message = "the centre of close() must be a number or a date; similar() compares texts"
        raise site.scope.source.error(message, site.call.arguments[1].span)
    middle = as_string(centre) if is_text(centre) else as_number(centre)
    return site.graded("close", site.each_text(subject), middle, as_number(width))


def _about(site: Site) -> Condition:
    subject, words = site.arguments(2, 2)
    if isinstance(text := constant_of(words), str) and not spellings_of(text):
        raise site.scope.source.error("about() needs a word", site.call.arguments[1].span)
    # Python has the text of a node, so none of it need be loaded.
    each = (
        site.scope.each_value("key", subject) if isinstance(subject, Nodes) else as_string(subject)
    )
    return site.graded("about", each, Scalar("nodes", "context"), as_string(words))


def _degree(site: Site) -> Condition:
    [value] = site.arguments(1, 1)
    if isinstance(value, Nodes):
        return site.graded("held", site.each_text(value))
    return site.graded("held", as_number(value))


def _standing(site: Site) -> Condition:
    """`low` or `high`."""
    [value] = site.arguments(1, 1)
    scope, span = site.scope, site.call.span
    compared = scope.compared_with(site.several(value), span)
    nodes = scope.each_value("string", unconditional(compared, scope, site.lower)).nodes
    texts = value_list("string", replace(nodes, distinct=True, ordered=True))
    texts = replace(texts, uses=texts.uses - {Use.WIDE, Use.NODE})
    if (known := scope.extents.get(span.start)) is None:
        extent = applied("number", "extent", texts)
        extent = replace(extent, uses=extent.uses | {Survey(span.start, texts)})
    else:
        cautions = frozenset(map(Caution, filter(None, [known.caution()])))
        extent = Scalar("number", struct("constant", [*known.settled()]), cautions)
    return site.graded(struct("standing", site.call.name), site.each_text(value), extent)


def lower_rule(site: Site) -> Condition:
    values = site.arguments(0, float("inf"))
    measure = struct("rule", site.scope.rules[site.call.name, len(values)])
    arguments = [site.each_text(v) if is_text(v) else as_number(v) for v in values]
    if site.scope.explain or site.scope.proves_rules:
        measure = struct("proved", site.call.name, measure)
    return measured(measure, *arguments)


GRADED: dict[str, Callable[[Site], Lowered]] = {
    "mean": _mean,
    "similar": _similar,
    "close": _close,
    "about": _about,
    "degree": _degree,
    "low": _standing,
    "high": _standing,
}
