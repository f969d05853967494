"""XPath's view of an lxml tree: nodes, their paths, and fuzzy XML's possibilities."""
