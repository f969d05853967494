from lxml import etree

def bare_text(element: etree._Element, /) -> str | None:
    """Its text, if that is all that it has, needs no escaping, and no namespace is in scope."""

def last_steps(node: etree._Element, top: etree._Element, /) -> tuple[etree._Element, str]:
    """The node or an ancestor no higher than `top`, and the path from that to the node."""
