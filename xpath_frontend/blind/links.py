"""References as arcs: below each one stands a copy of what the pattern can use of its target.

So the document stays a tree, which is what the search needs.
"""

from collections import defaultdict
from collections.abc import Iterable

from xpath_frontend.blind.effort import Effort
from xpath_frontend.blind.graph import NO_PARENT, Fitting, Graph, Layout
from xpath_frontend.blind.weights import Arcs
from xpath_frontend.model.nodes import Attribute, string_value


def links_of(graph: Graph) -> tuple[dict[int, list[int]], list[str]]:
    """The elements to which each attribute refers, and warnings."""
    values = {n: string_value(a) for n, a in enumerate(graph.nodes) if isinstance(a, Attribute)}
    ids: dict[str, int] = {}
    links, shared = {}, []
    for node in [node for node in values if graph.names[node].lower() == "id"]:
        if ids.setdefault(value := values.pop(node), graph.parents[node]) != graph.parents[node]:
            shared.append(f"several elements have the id {value}; links lead to the first")
    for node, value in values.items():
        names = [value] if value in ids else [each.removeprefix("#") for each in value.split()]
        if names and all(name in ids for name in names):
            links[node] = [ids[name] for name in names if ids[name] != graph.parents[node]]
    return links, shared[:1] if links else ["no attribute's value is another element's id"]


def unfolded(
    graph: Graph, arc: Arcs, fitting: Fitting, links: dict[int, list[int]], effort: Effort
) -> tuple[Layout, Arcs, Fitting]:
    """A link within a copy is followed only if the copied element fits a part that has parts."""
    pattern, *parts = fits = {part: set(nodes) for part, nodes in fitting.items()}
    inner = [fits[part] for part in parts if part.children]
    fruitful = _with_ancestors(graph, (node for part in parts for node in fits[part]))
    links = {node: [each for each in links[node] if each in fruitful] for node in links}
    children = defaultdict(list)
    for node in sorted(
        _with_ancestors(graph, [*fruitful, *fits[pattern], *filter(links.get, links)])
    ):
        children[graph.parents[node]].append(node)
    layout, origins, places = Layout([], [], []), [], defaultdict(list)
    # Each with its new parent, how many links led to it, and whether more may follow.
    pending = [(0, NO_PARENT, 0, True)]
    while pending:
        effort.spend(len(fits))
        (node, parent, hops, goes_on), number = pending.pop(), len(layout.nodes)
        origins.append(node)
        layout.nodes.append(graph.nodes[node])
        layout.names.append(graph.names[node])
        layout.parents.append(parent)
        for part in parts if hops else fits:
            if node in fits[part]:
                places[part].append(number)
        pending += [(child, number, hops, goes_on) for child in reversed(children[node])]
        for target in reversed(links.get(node, ())) if goes_on else ():
            is_named = hops < len(inner) and any(target in each for each in inner)
            pending.append((target, number, hops + 1, is_named))
    return layout, lambda node: arc(origins[node]), {part: places[part] for part in fits}


def _with_ancestors(graph: Graph, nodes: Iterable[int]) -> set[int]:
    found = {0}
    for node in nodes:
        while node not in found:
            found.add(node)
            node = graph.parents[node]
    return found
