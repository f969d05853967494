"""Graded questions to XML: fuzzy XPath, fuzzy XQuery, keyword search and blind queries."""

from typing import TYPE_CHECKING

from fuzzylp.support.exports import lazy_exports

if TYPE_CHECKING:
    from xpath_frontend.answers.constructed import Constructed as Constructed
    from xpath_frontend.answers.hits import Hit as Hit
    from xpath_frontend.answers.hits import StoredHit as StoredHit
    from xpath_frontend.answers.hits import Value as Value
    from xpath_frontend.answers.ranked import Factor as Factor
    from xpath_frontend.answers.results import Results as Results
    from xpath_frontend.answers.suggestion import Suggestion as Suggestion
    from xpath_frontend.collection import Collection as Collection
    from xpath_frontend.document import Document as Document
else:
    __all__, __getattr__ = lazy_exports(
        __name__,
        Collection="collection",
        Constructed="answers.constructed",
        Document="document",
        Factor="answers.ranked",
        Hit="answers.hits",
        Results="answers.results",
        StoredHit="answers.hits",
        Suggestion="answers.suggestion",
        Value="answers.hits",
    )
