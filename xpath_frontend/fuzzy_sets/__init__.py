"""Fuzzy constants such as `#tri(1,2,3)#`, their labels, and comparisons with them."""
