"""Graded questions to XML: fuzzy XPath, fuzzy XQuery, keyword search and blind queries."""

from xpath_frontend.document import Document
from xpath_frontend.hits import Factor, Hit, Value
from xpath_frontend.results import Results

__all__ = ["Document", "Factor", "Hit", "Results", "Value"]
