"""The docs as web pages, so that the playground can link to them without a network."""

import re
from html import escape
from itertools import pairwise

from markdown_it import MarkdownIt

_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="../icon.svg">
<link rel="stylesheet" href="../css/theme.css">
<link rel="stylesheet" href="../css/manual.css">
{body}</html>
"""


def page_of(markdown: str) -> str:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(markdown)
    for opening, heading in pairwise(tokens):
        if opening.type == "heading_open":
            opening.attrSet("id", anchor_of(heading.content))
    body = parser.renderer.render(tokens, parser.options, {})
    return _PAGE.format(title=escape(tokens[1].content), body=body)


def anchor_of(heading: str) -> str:
    """As the sites that host repositories name it, so that the docs' links work here too."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
