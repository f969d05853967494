"""Fuzzy XPath: from the text of a query to a fuzzyXPath goal, and from that to hits."""
