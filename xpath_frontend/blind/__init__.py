"""Blind queries: a pattern of names, matched however the document happens to nest them."""
