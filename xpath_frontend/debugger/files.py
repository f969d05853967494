"""Debugging a query over several files, without holding more than one at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import cast

from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.debugger.suggestions import USUAL_TOP, Debugger, check_debuggable, suggest
from xpath_frontend.running.files import FileSet
from xpath_frontend.running.query import RankedQuery
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.query import XPath


def suggest_over(query: XPath, files: FileSet, cut: Cut) -> list[Suggestion]:
    """Each file proposes its best, and then the best of all are counted in every file."""
    check_debuggable(query, lambda: defaultdict(lambda: "any URI"))
    query = cast("XPath", query.for_files(files))
    if len(files.sources) > 1:
        files.sources = [source.rereadable() for source in files.sources]
    proposals = files.ask(_Propose(query), replace(cut, top=cut.top or USUAL_TOP))
    if len(files.sources) == 1 or not proposals:
        return proposals
    counts: Counter[str] = Counter()
    for counted in files.ask(_Count(query, proposals), Cut()):
        counts[counted.query] += counted.count
    return [replace(each, count=counts[each.query]) for each in proposals]


@dataclass(frozen=True)
class _Propose(RankedQuery):
    query: XPath

    def run(self, tree: Tree, cut: Cut) -> Results[Suggestion]:
        return suggest(self.query, tree, cut)

    def order(self, answers: Iterable[Suggestion], top: int | None) -> list[Suggestion]:
        firsts: dict[str, Suggestion] = {}
        for suggestion in rank(answers):
            firsts.setdefault(suggestion.query, suggestion)
        return list(firsts.values())[:top]


@dataclass(frozen=True)
class _Count(RankedQuery):
    query: XPath
    proposals: Sequence[Suggestion]

    def run(self, tree: Tree, cut: Cut) -> Results[Suggestion]:
        return Results(Debugger(self.query, tree, self.query.cut()).counted(self.proposals))
