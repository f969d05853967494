"""Debugging a query over several files, without holding more than one at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xpath_frontend.debugger.suggestions import USUAL_TOP, Debugger, check_debuggable, suggest
from xpath_frontend.gathering import Gathering, Inquiry
from xpath_frontend.loading.sources import Source
from xpath_frontend.ranking import rank
from xpath_frontend.results import Results
from xpath_frontend.suggestion import Suggestion
from xpath_frontend.tree import Tree
from xpath_frontend.xpath.question import XPathQuestion


def suggest_over(question: XPathQuestion, gathering: Gathering) -> list[Suggestion]:
    """Each file nominates its best, and then the best of all are counted in every file."""
    check_debuggable(question.query, lambda: defaultdict(lambda: "any URI"))
    if len(gathering.sources) > 1:
        gathering.sources = list(map(_rereadable, gathering.sources))
    top = question.top or USUAL_TOP
    nominees = gathering.gather(Inquiry(_Nominate(question), top, _best_once_each))
    if len(gathering.sources) == 1 or not nominees:
        return nominees
    counts: Counter[str] = Counter()
    for counted in gathering.gather(Inquiry(_Count(question, nominees))):
        counts[counted.query] += counted.count
    return [replace(nominee, count=counts[nominee.query]) for nominee in nominees]


def _rereadable(source: Source) -> Source:
    return replace(source, content=b"".join(source.chunks())) if source.is_stream else source


def _best_once_each(suggestions: Iterable[Suggestion], top: int | None) -> list[Suggestion]:
    firsts: dict[str, Suggestion] = {}
    for suggestion in rank(suggestions):
        firsts.setdefault(suggestion.query, suggestion)
    return list(firsts.values())[:top]


@dataclass(frozen=True)
class _Nominate:
    question: XPathQuestion

    def __call__(self, source: Source) -> Results[Any]:
        asked = self.question
        return suggest(asked.query, Tree.read(source), top=asked.top, threshold=asked.threshold)


@dataclass(frozen=True)
class _Count:
    question: XPathQuestion
    nominees: Sequence[Suggestion]

    def __call__(self, source: Source) -> Results[Any]:
        query = self.question.query
        debugger = Debugger(query, Tree.read(source), query.cut())
        return Results(debugger.counted(self.nominees))
