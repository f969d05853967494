"""The functions of `_shortcuts.c`; where that is not built, ones that find no shortcut."""

from lxml import etree

try:
    from xpath_frontend.model import _shortcuts

    bare_text, last_steps = _shortcuts.bare_text, _shortcuts.last_steps
except ImportError:

    def bare_text(element: etree._Element, /) -> str | None:
        return None

    def last_steps(node: etree._Element, top: etree._Element, /) -> tuple[etree._Element, str]:
        return node, ""
