"""Getting a web page ready for libxml2, whose rules for building its tree are HTML 4's.

A parser of HTML5 would add elements that the page lacks, and `//table/tr` would find nothing.
"""

import re

import webencodings

from fuzzylp.support.files import evident_encoding
from xpath_frontend.loading.encodings import decoded
from xpath_frontend.loading.sources import XmlSource

_CHARSET = re.compile(
    rb"""<!--.*?-->|<(?:meta|\?xml)[^>]+?(?:charset|encoding)\s*=\s*["']?\s*([\w.:-]+)""",
    re.IGNORECASE | re.DOTALL,
)
_PRESCAN_BYTES = 8192
# What the WHATWG standard decodes each with, where Python's codec of that name is narrower.
_WIDER = {"gbk": "gb18030", "big5": "big5hkscs", "shift_jis": "cp932", "euc-kr": "cp949"}
_INSIDE_TAG = r"""(?:=\s*+(?:"[^"]*+"|'[^']*+')|[^>])*+(?:>|\Z)"""
_MARKUP = re.compile(
    r"<!--(?:-?>|.*?(?:--!?>|\Z))"
    r"|<(?P<raw>script|style|textarea|title|xmp|iframe|noembed|noframes)(?=[\s/>])"
    r".*?(?:</(?P=raw)|\Z)"
    rf"|<(?P<name>/?[a-z][^\s/>]*+){_INSIDE_TAG}",
    re.IGNORECASE | re.DOTALL,
)
_NEWER_VOID_ELEMENTS = {"bgsound", "embed", "keygen", "source", "track", "wbr"}


def page_text(source: XmlSource) -> tuple[str, list[str]]:
    """The page as text that libxml2 reads as a browser would, and any warnings."""
    content = b"".join(source.chunks())
    encoding = source.encoding or evident_encoding(content) or _declared(content)
    text, warnings = decoded(content, encoding or _guessed(content), source.name)
    return _MARKUP.sub(_mended, text), warnings


def _declared(content: bytes) -> str | None:
    labels = filter(None, _CHARSET.findall(content[:_PRESCAN_BYTES]))
    for known in filter(None, (webencodings.lookup(label.decode()) for label in labels)):
        # A label that could be read as ASCII is not in UTF-16, whatever it says.
        if known.name.startswith("utf-16"):
            return "utf-8"
        if known.name not in ("replacement", "x-user-defined"):
            return _WIDER.get(known.name, known.codec_info.name)
    return None


def _guessed(content: bytes) -> str:
    """A page that is mostly UTF-8 is that, with some damage."""
    text = content.decode(errors="replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return "windows-1252" if damaged > sound else "utf-8"


def _mended(markup: re.Match[str]) -> str:
    name = (markup["name"] or "").lower()
    if name in ("/body", "/html"):
        return "\n" * markup[0].count("\n")  # What follows them is still in the body.
    return f"{markup[0]}</{name}>" if name in _NEWER_VOID_ELEMENTS else markup[0]
