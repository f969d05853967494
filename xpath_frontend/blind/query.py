"""A blind query: from its pattern and a document to ranked hits."""

from collections.abc import Iterator, Mapping

from fuzzylp.errors import InputError
from fuzzylp.lattice import Lattice, load_lattice
from fuzzylp.limits import deep_recursion
from fuzzylp.support.files import FilePath
from fuzzylp.support.pacing import checked
from xpath_frontend.answers.hits import Hit
from xpath_frontend.answers.notices import Notice, in_file
from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.blind.aggregations import ROUNDING, Aggregator
from xpath_frontend.blind.effort import Effort
from xpath_frontend.blind.graph import Fitting, Graph, Layout
from xpath_frontend.blind.links import links_of, unfolded
from xpath_frontend.blind.matchings import MATCHINGS, Matcher, Outcome
from xpath_frontend.blind.names import Names, hint_for
from xpath_frontend.blind.pattern import Part, read_pattern
from xpath_frontend.blind.report import Report
from xpath_frontend.blind.weights import Arcs, weighting_of
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.running.query import RankedQuery
from xpath_frontend.store.tree import Tree

# For each part, the document's names that can stand for its own, and how well.
_Alike = Mapping[Part, Mapping[str, float]]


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
        downward: bool = False,
        links: bool = False,
        similar_names: bool = False,
        similarity: FilePath | None = None,
        lattice: Lattice | FilePath = "unit",
        explain: bool = False,
    ) -> None:
        if matching not in MATCHINGS:
            raise InputError(
                f"the matching must be one of {', '.join(MATCHINGS)}, not {matching!r}"
            )
        if not 0 <= alpha <= 1:
            raise InputError(f"alpha must be between 0 and 1, not {alpha}")
        if downward and matching == "lexical":
            raise InputError("a lexical match has no edges, so it cannot be downward")
        self._pattern = read_pattern(pattern)
        self._weighting = weighting_of(weights, structure, aggregate, lattice)
        self._names = Names(similar_names, similarity, self._weighting.aggregation.lattice)
        self._alpha = alpha
        self._matching = matching
        self._downward = downward
        self._links = links
        self._explain = explain
        self._warnings = self._names.warnings
        if aggregate == "mean" and lattice not in ("unit", load_lattice("unit")):
            self._warnings.append("the mean is no conjunction; name the lattice's with --aggregate")

    def run(self, tree: Tree, cut: Cut) -> Results[Hit]:
        graph = tree.derived(Graph, lambda: Graph(tree.top))
        effort = Effort(len(graph.nodes), tree.origin.file)
        aggregator = Aggregator(self._weighting.aggregation, effort)
        alike = {part: self._names.alike(part.name, graph.by_name) for part in self._pattern.parts}
        fitting: Fitting = {part: graph.fitting(alike[part], part.texts) for part in alike}
        lacks, warnings = list(self._lacks(graph, alike, fitting)), []
        layout: Layout = graph
        arc = self._weighting.arcs(graph, aggregator)
        if self._links:
            links, doubts = tree.derived(links_of, lambda: links_of(graph))
            warnings += doubts
            layout, arc, fitting = unfolded(graph, arc, fitting, links, effort)
        with deep_recursion():
            best = self._best(fitting, alike, layout, arc, aggregator)
        outcomes = {
            Hit(best[n].degree, layout.nodes[n], tree.origin): best[n] for n in sorted(best)
        }
        hits, detour = rank(outcomes, cut.top, cut.threshold), ""
        for hit in checked(hits):
            report = Report(self._pattern, outcomes[hit], layout, arc, tree.origin.paths)
            hit.details = report.details(with_arcs=self._explain)
            if self._explain:
                hit.factors = tuple(report.factors(aggregator.aggregation.name, self._matching))
            detour = detour or next(report.detours(), "")
        if detour:
            message = f"a match detours through another record, {detour}; --downward bars it"
            warnings.append(Notice(message, "detour"))
        if outcomes:
            message = "every match has degree 0; try another --aggregate or --structure"
            warnings.append(Notice("" if any(hit.rsv for hit in outcomes) else message, "zero"))
        return Results(hits, [*self._warnings, *in_file(tree.origin.file, [*lacks, *warnings])])

    def _best(
        self, fitting: Fitting, alike: _Alike, layout: Layout, arc: Arcs, aggregator: Aggregator
    ) -> dict[int, Outcome]:
        """By root. Each degree of likeness gets a search among the names that reach it."""
        best: dict[int, Outcome] = {}
        for least in sorted({d for names in alike.values() for d in names.values()}, reverse=True):
            kept = {p: [n for n in fitting[p] if alike[p][layout.names[n]] >= least] for p in alike}
            matcher = Matcher(kept, layout, arc, aggregator)
            for found in matcher.outcomes(self._matching, self._alpha, downward=self._downward):
                outcome = found._replace(likeness=least)
                if outcome.degree > best.setdefault(outcome.root, outcome).degree * ROUNDING:
                    best[outcome.root] = outcome
        return best

    def _lacks(self, graph: Graph, alike: _Alike, fitting: Fitting) -> Iterator[Notice]:
        """What the document lacks. Among many, any that has it withdraws the warning."""
        weighted = () if isinstance(self._weighting.names, str) else self._weighting.names
        found = {name: name in graph.by_name for name in weighted}
        for name, is_found in (found | {part.name: bool(alike[part]) for part in alike}).items():
            hint = "" if is_found else f"nothing is named {name}{hint_for(name, graph.by_name)}"
            yield Notice(hint, name)
        for part in filter(alike.get, alike):
            message = f"no {part.name} has the words {', '.join(part.texts)}"
            yield Notice("" if fitting[part] else message, message)
