"""What a kind of query must offer, to be put to a document or to many files."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, Protocol

from xpath_frontend.answers.hits import Form
from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.store.tree import Tree


class Askable(Protocol):
    sources: list[XmlSource]

    def ask(self, query: "RankedQuery", cut: Cut) -> list[Any]: ...


class RankedQuery(ABC):
    """It is pickled to reach a worker."""

    @abstractmethod
    def run(self, tree: Tree, cut: Cut) -> Results[Any]:
        """The answers in one document, ranked and cut."""

    def run_file(self, source: XmlSource, cut: Cut, form: Form | None) -> Results[Any]:
        """The same for a file. Given a `form`, hits may be stored in it, and hold no tree."""
        tree = Tree.read(source, private=True)
        results = self.run(tree, cut)
        return Results(results, [*tree.warnings, *results.notices]) if tree.warnings else results

    def for_files(self, files: Askable) -> "RankedQuery":
        """The query to put to each of some files, which may first have to learn of them all."""
        return self

    def cut_of_a_part(self, cut: Cut) -> Cut:
        """What to keep of one file or batch. In a partial order, its best may not be enough."""
        return cut

    def order(self, answers: Iterable[Any], top: int | None) -> list[Any]:
        """The best answers of several documents. Ties stay in the order given."""
        return rank(answers, top)
