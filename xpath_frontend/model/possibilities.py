"""Fuzzy XML: `<Val Poss="0.8">` marks possible content, and `<Dist>` groups such values."""

import math

from lxml import etree

from fuzzylp.errors import InputError, Place
from xpath_frontend.model.nodes import Node, local_name, parent_of


def is_val(element: etree._Element) -> bool:
    return isinstance(element.tag, str) and local_name(element) == "Val"


def is_marker(element: etree._Element) -> bool:
    """Whether an element is one of the two that queries look through."""
    return isinstance(element.tag, str) and local_name(element) in ("Val", "Dist")


def possibility(val: etree._Element, file: str) -> float:
    """The `Poss` of a `Val`, which is 1 if it has none."""
    written = val.get("Poss", "1")
    try:
        poss = float(written)
    except ValueError:
        poss = math.nan
    if not 0 <= poss <= 1:
        message = f"Poss must be a number between 0 and 1, not {written!r}"
        raise InputError(message, Place(file, val.sourceline))
    return poss


def vals_above(node: Node) -> list[etree._Element]:
    """The `Val` elements between a node and the root, the nearest first."""
    if (parent := parent_of(node)) is None:
        return []
    return [element for element in (parent, *parent.iterancestors()) if is_val(element)]


def visible_parent(node: Node) -> etree._Element | None:
    """A node's parent, looking through `Val` and `Dist`."""
    parent = parent_of(node)
    while parent is not None and is_marker(parent):
        parent = parent.getparent()
    return parent
