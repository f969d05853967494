"""A keyword query: from its text and a document to ranked hits."""

from collections.abc import Iterable, Iterator

from fuzzylp.errors import suggestion
from fuzzylp.support.degrees import format_degree, rounded
from fuzzylp.support.pacing import checked
from xpath_frontend.answers.hits import Hit
from xpath_frontend.answers.notices import Notice, in_file
from xpath_frontend.answers.ranked import Factor, Ranked
from xpath_frontend.answers.ranking import Cut, RankedT, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.keywords.context import context_of
from xpath_frontend.keywords.index import NO_PARENT, Index
from xpath_frontend.keywords.lookup import Lookup
from xpath_frontend.keywords.objects import Objects, find_objects
from xpath_frontend.keywords.relevance import Relevance
from xpath_frontend.keywords.scan import Scan
from xpath_frontend.keywords.witnesses import Finding, fullest
from xpath_frontend.keywords.words import parse_keywords
from xpath_frontend.running.query import RankedQuery
from xpath_frontend.store.tree import Tree


class KeywordQuery(RankedQuery):
    def __init__(
        self,
        keywords: str | Iterable[str],
        *,
        relevance: bool = False,
        complete: bool = False,
        objects: str | Iterable[str] | None = None,
        explain: bool = False,
    ) -> None:
        self._keywords = parse_keywords(keywords)
        self._written = [keyword.written for keyword in self._keywords.wanted]
        self._relevance = relevance
        self._least_keywords = len(self._written) if complete else 1
        self._tags = frozenset([objects] if isinstance(objects, str) else objects or ())
        self._explain = explain

    def run(self, tree: Tree, cut: Cut) -> Results[Hit]:
        index = tree.derived(Index, lambda: Index(tree.top, tree.origin.file))
        lookup = Lookup(index, stems=self._relevance)
        findings = {
            Hit(finding.rsv, index.elements[finding.element], tree.origin): finding
            for finding in sorted(self._findings(tree, index, lookup))
        }
        hits, warnings = rank(findings, None, cut.threshold), self._keywords.warnings.copy()
        if findings:
            best = format_degree(max(hit.rsv for hit in findings))
            below = f"the best answer has degree {best}, below the threshold"
            lookup.warnings.append(Notice("" if hits else below, "threshold"))
        if not self._relevance:
            if len(hits) > 1 and rounded(hits[0].rsv) == rounded(hits[-1].rsv):
                warnings.append("a document's answers all have one degree; --relevance ranks them")
            hits.sort(key=lambda hit: len(findings[hit].witness.occurrences()), reverse=True)
        for hit in checked(hits := hits[: cut.top]):
            self._describe(hit, findings[hit], index)
        for tag in sorted(self._tags - index.by_tag.keys()):
            lookup.warnings.append(f"no element is named {tag}{suggestion(tag, index.by_tag)}")
        lookup.warnings += [] if findings else lookup.if_unanswered
        return Results(hits, warnings + in_file(tree.origin.file, lookup.warnings))

    def order(self, answers: Iterable[RankedT], top: int | None) -> list[RankedT]:
        if self._relevance:
            return rank(answers, top)
        return sorted(rank(answers), key=_keyword_count, reverse=True)[:top]

    def _findings(self, tree: Tree, index: Index, lookup: Lookup) -> Iterator[Finding]:
        objects = tree.derived(
            (Objects, self._tags, self._relevance),
            lambda: find_objects(index, self._tags, as_records=self._relevance),
        )
        wanted = list(map(lookup.occurrences, self._keywords.wanted))
        unwanted = (o for k in self._keywords.unwanted for o in lookup.occurrences(k, typos=False))
        scan = Scan(index, objects, wanted, unwanted)
        if self._relevance:
            relevance = tree.derived((Relevance, self._tags), lambda: Relevance(index, objects))
            yield from relevance.findings(scan, self._least_keywords)
            return
        for element, existence, table in scan.objects():
            held, witness = fullest(table)
            if is_complete := held.bit_count() == len(wanted):
                scan.rule_out_ancestors()
            if is_complete or (element in objects.minimum and self._least_keywords == 1):
                yield Finding(element, existence * witness.possibility, witness)

    def _describe(self, hit: Hit, finding: Finding, index: Index) -> None:
        occurrences = finding.witness.occurrences()
        found, sought = len(occurrences), len(self._written)
        context = context_of(occurrences.values(), index)
        hit.details = {
            "complete": found == sought,
            "keywords": [self._written[number] for number in occurrences],
            "context": context if found == sought else f"({found} of {sought}) {context}",
        }
        if self._explain:
            hit.factors = tuple(self._factors(finding, index))

    def _factors(self, finding: Finding, index: Index) -> Iterator[Factor]:
        """Each `Val` of the witness, with the keywords that depend on it; then the relevance."""
        dependants: dict[int, list[str]] = {}
        for number, (element, *_) in finding.witness.occurrences().items():
            while element != NO_PARENT:
                if element in index.poss:
                    dependants.setdefault(element, []).append(self._written[number])
                element = index.parents[element]
        for val, words in sorted(dependants.items()):
            where = f" on line {line}" if (line := index.elements[val].sourceline) else ""
            yield Factor(f"Val{where}, above {', '.join(words)}", index.poss[val])
        if shares := finding.shares:
            parts = tuple(Factor(self._written[number], shares[number]) for number in shares)
            yield Factor("relevance, the sum of", sum(shares.values()), parts)


def _keyword_count(answer: Ranked) -> int:
    fields = answer.details if isinstance(answer, Hit) and answer.details else answer.record()
    return len(fields["keywords"])
