"""Holding answers against lxml's own XPath."""

from lxml import etree


def identity(node):
    """What tells lxml's results apart: its strings compare by their text alone."""
    if isinstance(node, etree._ElementUnicodeResult):
        return node.getparent(), node.attrname, node.is_tail
    return node


def assert_selects_as_lxml(document, query, lxml_query=None, **options):
    tree = document.root.getroottree()
    wanted = tree.xpath(lxml_query or query, namespaces=options.get("namespaces"))
    hits = document.xpath(query, **options)
    assert all(hit.rsv == 1 for hit in hits)
    # lxml leaves the root out of its results.
    found = [hit.node for hit in hits if hit.path != "/"]
    assert list(map(identity, found)) == list(map(identity, wanted)), query
    return hits
