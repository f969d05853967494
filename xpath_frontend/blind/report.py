"""What an answer says of its match: where each part landed, and by which weighted arcs."""

from collections.abc import Iterator
from typing import Any

from fuzzylp.support.degrees import rounded
from xpath_frontend.answers.ranked import Factor
from xpath_frontend.blind.graph import Layout
from xpath_frontend.blind.matchings import Outcome
from xpath_frontend.blind.pattern import Part
from xpath_frontend.blind.weights import Arcs
from xpath_frontend.model.nodes import Attribute, normalised, string_value
from xpath_frontend.model.paths import PathIndex

_SHOWN_CHARACTERS = 60


class Report:
    def __init__(
        self, pattern: Part, outcome: Outcome, graph: Layout, arc: Arcs, paths: PathIndex
    ) -> None:
        self._pattern = pattern
        self._outcome = outcome
        self._graph = graph
        self._arc = arc
        self._paths = paths
        self._nodes = {each.part: each.node for each in outcome.match.landings}
        self._weights = {
            each.part: each.weight for each in outcome.match.landings if each.weight is not None
        }

    def details(self, *, with_arcs: bool) -> dict[str, Any]:
        """The fields that a hit adds to its record."""
        landings = [self._landing(part, with_arcs) for part in self._pattern.parts]
        leaves = [part for part in self._nodes if not part.children]
        return {"landings": landings, "context": " | ".join(map(self._shown, leaves))}

    def _landing(self, part: Part, with_arcs: bool) -> dict[str, Any]:
        weight = self._weights.get(part)
        landing: dict[str, Any] = {
            "pattern": part.path,
            "path": self._path(part) if part in self._nodes else None,
            "weight": weight and rounded(weight),
        }
        if with_arcs:
            up, down = self._route(part) if part in self._weights else ([], [])
            landing["arcs"] = [rounded(self._arc(node)) for node in up + down]
        return landing

    def _path(self, part: Part) -> str:
        return self._paths.path(self._graph.nodes[self._nodes[part]])

    def _route(self, part: Part) -> tuple[list[int], list[int]]:
        return self._graph.route(self._nodes[self._pattern.parents[part]], self._nodes[part])

    def _shown(self, part: Part) -> str:
        text = normalised(string_value(self._graph.nodes[self._nodes[part]]))
        if len(text) > _SHOWN_CHARACTERS:
            text = f"{text[: _SHOWN_CHARACTERS - 1]}…"
        name = self._graph.names[self._nodes[part]]
        return f"{name}: {text}" if text else name

    def detours(self) -> Iterator[str]:
        """The edges that climb, and then pass into an element that has siblings of its name."""
        graph = self._graph
        for part in self._weights:
            up, down = self._route(part)
            if up and any(graph.namesakes[graph.parents[n], graph.names[n]] > 1 for n in down[:-1]):
                yield f"from {self._path(self._pattern.parents[part])} to {self._path(part)}"

    def factors(self, aggregation: str, matching: str) -> Iterator[Factor]:
        _, strength, found, sought, likeness = self._outcome
        if likeness < 1:
            landed = ((part.name, self._graph.names[node]) for part, node in self._nodes.items())
            pairs = dict.fromkeys(f"{name} ~ {other}" for name, other in landed if name != other)
            yield Factor(f"the least similar of {', '.join(pairs)}", likeness)
        if self._weights:
            label = f"{aggregation} of {found} edge{'s' * (found > 1)}"
            yield Factor(label, strength, tuple(map(self._edge, self._weights)))
        if matching == "lexical":
            lost = [part.name for part in self._pattern.parts if part not in self._nodes]
            yield self._share("names", lost)
        elif found < sought:
            cut = [part for part in self._pattern.parts[1:] if part not in self._weights]
            yield self._share("edges", [self._ends_of(part) for part in cut])

    def _share(self, things: str, missing: list[str]) -> Factor:
        label = f"{self._outcome.found} of {self._outcome.sought} {things} found"
        return Factor(
            f"{label}; not {', '.join(missing)}" if missing else label, self._outcome.share
        )

    def _ends_of(self, part: Part) -> str:
        return f"{self._pattern.parents[part].name} → {part.name}"

    def _edge(self, part: Part) -> Factor:
        graph, (up, down) = self._graph, self._route(part)
        arcs = []
        for number, node in enumerate(up + down):
            own, above = graph.names[node], graph.names[parent := graph.parents[node]]
            way = "links" if isinstance(graph.nodes[parent], Attribute) else "down"
            label = f"{own} up to {above}" if number < len(up) else f"{above} {way} to {own}"
            arcs.append(Factor(label, self._arc(node)))
        label = f"{self._ends_of(part)} at {self._path(part)}"
        return Factor(label, self._weights[part], tuple(arcs) if len(arcs) > 1 else ())
