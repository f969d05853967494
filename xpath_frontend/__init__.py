"""Graded questions to XML: fuzzy XPath, fuzzy XQuery, keyword search and blind queries."""

from typing import TYPE_CHECKING

from fuzzylp.exports import lazy_exports

if TYPE_CHECKING:
    from xpath_frontend.collection import Collection
    from xpath_frontend.document import Document
    from xpath_frontend.hits import Factor, Hit, StoredHit, Value
    from xpath_frontend.results import Results
    from xpath_frontend.suggestion import Suggestion
    from xpath_frontend.xquery.results import Constructed

__all__ = [
    "Collection",
    "Constructed",
    "Document",
    "Factor",
    "Hit",
    "Results",
    "StoredHit",
    "Suggestion",
    "Value",
]

if not TYPE_CHECKING:
    __getattr__ = lazy_exports(
        __name__,
        {
            "Collection": "collection",
            "Constructed": "xquery.results",
            "Document": "document",
            "Results": "results",
            "Suggestion": "suggestion",
            **dict.fromkeys(["Factor", "Hit", "StoredHit", "Value"], "hits"),
        },
    )
