"""A blind query: from its pattern and a document to ranked hits."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches

from fuzzylp.errors import InputError
from fuzzylp.limits import deep_recursion
from fuzzylp.support.files import FilePath
from fuzzylp.support.pacing import checked
from xpath_frontend.answers.hits import Hit
from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.blind.aggregations import Aggregator
from xpath_frontend.blind.effort import Effort
from xpath_frontend.blind.graph import Graph
from xpath_frontend.blind.matchings import MATCHINGS, Matcher
from xpath_frontend.blind.pattern import read_pattern
from xpath_frontend.blind.report import Report
from xpath_frontend.blind.weights import weighting_of
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.running.query import RankedQuery
from xpath_frontend.store.tree import Tree


class BlindQuery(RankedQuery):
    """Checked, with its files read: plain data that can go to another process."""

    def __init__(
        self,
        pattern: str | XmlSource,
        *,
        weights: Mapping[str, float] | FilePath | None = None,
        structure: str = "depth",
        aggregate: str = "mean",
        alpha: float = 0.0,
        matching: str = "embedding",
        explain: bool = False,
    ) -> None:
        if matching not in MATCHINGS:
            raise InputError(
                f"the matching must be one of {', '.join(MATCHINGS)}, not {matching!r}"
            )
        if not 0 <= alpha <= 1:
            raise InputError(f"alpha must be between 0 and 1, not {alpha}")
        self._pattern = read_pattern(pattern)
        self._weighting = weighting_of(weights, structure, aggregate)
        self._alpha = alpha
        self._matching = matching
        self._explain = explain

    def run(self, tree: Tree, cut: Cut) -> Results[Hit]:
        graph = tree.derived(Graph, lambda: Graph(tree.top))
        aggregator = Aggregator(
            self._weighting.aggregation, Effort(len(graph.nodes), tree.origin.file)
        )
        arc = self._weighting.arcs(graph, aggregator)
        with deep_recursion():
            matcher = Matcher(self._pattern, graph, arc, aggregator)
            outcomes = {
                Hit(each.strength * each.share, graph.nodes[each.root], tree.origin): each
                for each in matcher.outcomes(self._matching, self._alpha)
            }
        hits = rank(outcomes, cut.top, cut.threshold)
        for hit in checked(hits):
            report = Report(self._pattern, outcomes[hit], graph, arc, tree.origin.paths)
            hit.details = report.details(with_arcs=self._explain)
            if self._explain:
                hit.factors = tuple(report.factors(aggregator.aggregation.name, self._matching))
        warnings = list(self._unknown_names(graph))
        if outcomes and not warnings and not any(hit.rsv for hit in outcomes):
            warnings.append("every match has degree 0; try another --aggregate or --structure")
        return Results(hits, (f"{tree.origin.file}: {warning}" for warning in warnings))

    def _unknown_names(self, graph: Graph) -> Iterator[str]:
        """Only those that look like slips, since a blind query may well miss some names."""
        by_letters = {name.lower(): name for name in graph.by_name}
        weighted = () if isinstance(self._weighting.names, str) else self._weighting.names
        for name in dict.fromkeys([*(part.name for part in self._pattern.parts), *weighted]):
            if name not in graph.by_name:
                nearest = get_close_matches(name.lower(), by_letters, n=1, cutoff=0.8)
                if nearest:
                    yield f"nothing is named {name}; did you mean {by_letters[nearest[0]]}?"
