"""Joins on equal text, by an index instead of a loop within a loop.

The index only narrows the candidates. Their degrees still come from the comparison itself.
"""

from dataclasses import replace

from fuzzylp.terms import Term, Var, struct
from xpath_frontend.xpath.lowered import (
    FOCUS,
    Each,
    Lowered,
    Nodes,
    Scalar,
    Use,
    Uses,
    applied,
    argument_terms,
    is_text,
)
from xpath_frontend.xquery.scope import Clause, QueryScope


def looked_up(nodes: Nodes, node: Var, key: Lowered, probe: Lowered, scope: QueryScope) -> Nodes:
    """Those of some steady nodes whose `key` can equal `probe`.

    `key` sees each node as its context, and as the variable `node`.
    """
    nodes, index = nodes.in_order(), scope.prelude.variable()
    key_term, key_uses = _texts(key)
    arguments = list(nodes.steps), node, key_term, index
    scope.prelude.clauses.append(Clause("index", arguments, nodes.uses | key_uses, index))
    probe_term, probe_uses = _texts(probe)
    return replace(nodes, steps=(struct("looked_up", index, probe_term),), uses=probe_uses)


def is_probe(value: Lowered) -> bool:
    return is_text(value) and Use.VARIABLE in value.uses and not value.uses & FOCUS


def _texts(value: Lowered) -> tuple[Term, Uses]:
    if isinstance(value, Scalar):
        [term], uses = argument_terms((applied("string", "normalize-space", value),))
    else:
        assert isinstance(value, Nodes)
        [term], uses = argument_terms((Each("normalised", value),))
    return term, uses
