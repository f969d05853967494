"""A keyword query: from its text and a document to ranked hits."""

from collections.abc import Iterable, Iterator

from fuzzylp.errors import suggestion
from fuzzylp.support.pacing import checked
from xpath_frontend.answers.hits import Hit
from xpath_frontend.answers.ranked import Factor, Ranked
from xpath_frontend.answers.ranking import Cut, RankedT, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.keywords.context import context_of
from xpath_frontend.keywords.index import NO_PARENT, Index
from xpath_frontend.keywords.objects import Objects, find_objects
from xpath_frontend.keywords.scan import Finding, Scan
from xpath_frontend.keywords.words import parse_keywords
from xpath_frontend.running.query import RankedQuery
from xpath_frontend.store.tree import Tree


class KeywordQuery(RankedQuery):
    def __init__(
        self,
        keywords: str | Iterable[str],
        *,
        complete: bool = False,
        objects: str | Iterable[str] | None = None,
        explain: bool = False,
    ) -> None:
        self._keywords = parse_keywords(keywords)
        self._least_keywords = len(self._keywords) if complete else 1
        self._tags = frozenset([objects] if isinstance(objects, str) else objects or ())
        self._explain = explain

    def run(self, tree: Tree, cut: Cut) -> Results[Hit]:
        index = tree.derived(Index, lambda: Index(tree.top, tree.origin.file))
        objects = tree.derived((Objects, self._tags), lambda: find_objects(index, self._tags))
        findings = {
            Hit(finding.rsv, index.elements[finding.element], tree.origin): finding
            for finding in Scan(index, objects, self._keywords).findings()
            if len(finding.spots) >= self._least_keywords
        }
        by_degree = rank(findings, None, cut.threshold)
        hits = sorted(by_degree, key=lambda hit: len(findings[hit].spots), reverse=True)[: cut.top]
        for hit in checked(hits):
            self._describe(hit, findings[hit], index)
        warnings = (f"{tree.origin.file}: {warning}" for warning in self._warnings(index, objects))
        return Results(hits, warnings)

    def order(self, answers: Iterable[RankedT], top: int | None) -> list[RankedT]:
        return sorted(rank(answers), key=_keyword_count, reverse=True)[:top]

    def _describe(self, hit: Hit, finding: Finding, index: Index) -> None:
        found, sought = len(finding.spots), len(self._keywords)
        context = context_of({word: index.spots[spot] for word, spot in finding.spots.items()})
        hit.details = {
            "complete": found == sought,
            "keywords": [keyword.written for keyword in finding.spots],
            "context": context if found == sought else f"({found} of {sought}) {context}",
        }
        if self._explain:
            hit.factors = _factors(finding, index)

    def _warnings(self, index: Index, objects: Objects) -> Iterator[str]:
        for tag in sorted(self._tags):
            if tag not in index.by_tag:
                yield f"no element is named {tag}{suggestion(tag, index.by_tag)}"
        if not (self._tags or objects.every):
            yield "no element has fields, so none is an object; name some with --object"


def _keyword_count(answer: Ranked) -> int:
    fields = answer.details if isinstance(answer, Hit) and answer.details else answer.record()
    return len(fields["keywords"])


def _factors(finding: Finding, index: Index) -> tuple[Factor, ...]:
    """Each `Val` of the witness, with the keywords that depend on it."""
    dependants: dict[int, list[str]] = {}
    for keyword, spot in finding.spots.items():
        element = index.owners[spot]
        while element != NO_PARENT:
            if element in index.poss:
                dependants.setdefault(element, []).append(keyword.written)
            element = index.parents[element]
    return tuple(
        Factor(f"Val{_where(index, val)}, above {', '.join(words)}", index.poss[val])
        for val, words in sorted(dependants.items())
    )


def _where(index: Index, element: int) -> str:
    line = index.elements[element].sourceline
    return f" on line {line}" if line else ""
