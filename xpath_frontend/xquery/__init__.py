"""Fuzzy XQuery: FLWOR expressions and constructors over fuzzy XPath."""
