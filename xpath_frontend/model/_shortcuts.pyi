from lxml import etree

def bare_text(element: etree._Element, /) -> str | None:
    """Its text, if that is all that it has, needs no escaping, and no namespace is in scope."""

def last_steps(node: etree._Element, /) -> tuple[etree._Element, str]:
    """The node or an ancestor, and the path from that to the node.

    It stops below any element that has a Python object, as those do whose paths are known.
    """
