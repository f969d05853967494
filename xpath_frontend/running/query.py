"""What a kind of query must offer, to be put to a document or to many files."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

from xpath_frontend.answers.hits import Form
from xpath_frontend.answers.ranking import Cut, rank
from xpath_frontend.answers.results import Results
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.store.tree import Tree


class RankedQuery(ABC):
    """It is pickled to reach a worker."""

    @abstractmethod
    def run(self, tree: Tree, cut: Cut) -> Results[Any]:
        """The answers in one document, ranked and cut."""

    def run_file(self, source: XmlSource, cut: Cut, form: Form | None) -> Results[Any]:
        """The same for a file. Given a `form`, hits may be stored in it, and hold no tree."""
        return self.run(Tree.read(source, private=True), cut)

    def order(self, answers: Iterable[Any], top: int | None) -> list[Any]:
        """The best answers of several documents. Ties stay in the order given."""
        return rank(answers, top)
