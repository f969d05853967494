"""The functions of `_shortcuts.c`; where that is not built, ones that find no shortcut."""

from lxml import etree

__all__ = ["bare_text", "last_steps"]

try:
    from xpath_frontend.model._shortcuts import bare_text, last_steps
except ImportError:

    def bare_text(element: etree._Element, /) -> str | None:
        return None

    def last_steps(node: etree._Element, /) -> tuple[etree._Element, str]:
        return node, ""
