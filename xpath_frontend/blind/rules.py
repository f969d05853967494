"""A document's weighted arcs and their closure, as a MALP program."""

from collections import defaultdict
from collections.abc import Iterator

from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import InputError, Place
from fuzzylp.support.pacing import checked
from fuzzylp.terms import struct
from xpath_frontend.blind.aggregations import Aggregator
from xpath_frontend.blind.effort import Effort
from xpath_frontend.blind.graph import Graph
from xpath_frontend.blind.weights import Weighting
from xpath_frontend.model.nodes import Attribute
from xpath_frontend.store.tree import Tree

_CLOSURE = """\
le_contains(X, Y) <- contains(X, Y).
le_contains(X, Z) <- contains(X, Y) {operator} le_contains(Y, Z)."""

_AVERAGED_CLOSURE = """\
% An average makes something of nothing, so crisp relations say which paths exist.
above(X, Y) <- parent(X, Y).
above(X, Z) <- parent(Y, Z) & above(X, Y).
le_contains(X, Y) <- contains(X, Y).
le_contains(X, Z) <-
    parent(Y, Z) & above(X, Y) & {operator}({parameters}le_contains(X, Y), contains(Y, Z))."""


def rules_of(tree: Tree, weighting: Weighting) -> Iterator[str]:
    """The program, by lines. A node is the atom of its path."""
    aggregation = weighting.aggregation
    graph = tree.derived(Graph, lambda: Graph(tree.top))
    if len(graph.nodes) == 1:
        raise InputError("this document is one element, so it has no arcs", Place(tree.origin.file))
    effort = Effort(len(graph.nodes), tree.origin.file)
    arc = weighting.arcs(graph, Aggregator(aggregation, effort))
    paths = [tree.origin.paths.path(node) for node in checked(graph.nodes)]

    def atom(relation: str, node: int) -> str:
        return write_term(struct(relation, paths[graph.parents[node]], paths[node]))

    relations: dict[str, list[int]] = defaultdict(list)
    for node in range(1, len(paths)):
        is_attribute = isinstance(graph.nodes[node], Attribute)
        relations["a_contains" if is_attribute else "e_contains"].append(node)
    for relation, nodes in relations.items():
        yield from (f"{atom(relation, n)} with {write_term(arc(n))}." for n in checked(nodes))
        yield f"contains(X, Y) <- {relation}(X, Y).\n"
    if not aggregation.is_t_norm:
        yield from (f"{atom('parent', node)}." for node in checked(range(1, len(paths))))
        yield ""
    closure = _CLOSURE if aggregation.is_t_norm else _AVERAGED_CLOSURE
    parameters = "".join(f"{write_term(each)}, " for each in aggregation.parameters)
    yield closure.format(operator=aggregation.operator, parameters=parameters)
