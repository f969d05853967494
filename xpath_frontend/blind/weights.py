"""The weight of the arc that leads to each node: from its place, and from its name."""

import math
import os
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Literal

from fuzzylp.errors import InputError, Place
from fuzzylp.lattice import Lattice
from fuzzylp.support.files import FilePath, read_text
from fuzzylp.support.pacing import checked
from xpath_frontend.blind.aggregations import Aggregation, Aggregator, aggregation_named
from xpath_frontend.blind.graph import NO_PARENT, Graph
from xpath_frontend.model.nodes import Attribute
from xpath_frontend.values.toml_files import TomlFile

STRUCTURES = ("depth", "size")

Arcs = Callable[[int], float]


@dataclass(frozen=True)
class Weighting:
    structure: str
    names: Mapping[str, float] | Literal["auto"]
    aggregation: Aggregation

    def arcs(self, graph: Graph, aggregator: Aggregator) -> Arcs:
        """The weight of the arc from a node's parent to it."""
        by_name = self._name_weights(graph)

        @cache
        def arc(node: int) -> float:
            if self.structure == "size":
                weight = graph.sizes[node] / graph.sizes[0]
            else:
                weight = (graph.greatest_depth - graph.depths[node]) / graph.greatest_depth
            own = by_name(node)
            return weight if own is None else aggregator.join(own, weight)

        return arc

    def _name_weights(self, graph: Graph) -> Callable[[int], float | None]:
        if isinstance(names := self.names, str):
            return _rarities(graph).__getitem__
        return lambda node: names.get(graph.names[node])


def weighting_of(
    weights: Mapping[str, float] | FilePath | None,
    structure: str,
    aggregate: str,
    lattice: Lattice | FilePath,
) -> Weighting:
    if structure not in STRUCTURES:
        raise InputError(f"the structure must be {' or '.join(STRUCTURES)}, not {structure!r}")
    aggregation = aggregation_named(aggregate, lattice)
    if weights == "auto":
        return Weighting(structure, "auto", aggregation)
    if isinstance(weights, str | os.PathLike):
        file = os.fspath(weights)
        if not (weights := parse_weights(read_text(file), file)):
            raise InputError("this file holds no weights", Place(file))
    return Weighting(structure, _valid(weights or {}, TomlFile("", "weights")), aggregation)


def parse_weights(text: str, name: str) -> dict[str, float]:
    file = TomlFile(text, name)
    return _valid(file.entries("a weight is written maker = 0.5"), file)


def _valid(written: Mapping[str, object], file: TomlFile) -> dict[str, float]:
    weights: dict[str, float] = {}
    for name, weight in written.items():
        if isinstance(weight, bool) or not (isinstance(weight, int | float) and 0 <= weight <= 1):
            shown = "a table" if isinstance(weight, dict) else repr(weight)
            message = f"the weight of {name} must be a number between 0 and 1, not {shown}"
            raise InputError(message, file.place_of(name))
        # Like a pattern's, these names are local names.
        local = name.rpartition(":")[2].removeprefix("@")
        if weights.setdefault(local, float(weight)) != weight:
            message = f"{local} has two weights; a prefix or an @ does not tell names apart"
            raise InputError(message, file.place_of(name))
    return weights


def _rarities(graph: Graph) -> list[float]:
    """Inverse path frequency: 1 for a node whose path of names is unique, less the commoner."""
    known: dict[tuple[int, str, bool], int] = {}
    paths: list[int] = []
    for node, parent in checked(enumerate(graph.parents)):
        above = NO_PARENT if parent == NO_PARENT else paths[parent]
        step = (above, graph.names[node], isinstance(graph.nodes[node], Attribute))
        paths.append(known.setdefault(step, len(known)))
    rarity = {
        path: 1 - math.log(times, len(paths)) if times > 1 else 1.0
        for path, times in Counter(paths).items()
    }
    return [rarity[path] for path in paths]
