"""Keyword search over crisp or fuzzy XML, which answers with whole objects."""
