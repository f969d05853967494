"""Results as a notebook shows them: pieces of HTML, and data frames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fuzzylp.errors import FuzzyLPError
from fuzzylp.support.resources import resource

if TYPE_CHECKING:
    from pandas import DataFrame

SHOWN_ROWS = 50
_CELL_WIDTH = 300


class Html(str):
    """Markup of our own. Any other string is a user's text, and is escaped."""


def tag(name: str, *content: str, style: str = "") -> Html:
    """An element. `style` is a class of `display.css`."""
    from html import escape

    inner = "".join(part if isinstance(part, Html) else escape(part) for part in content)
    attribute = f' class="{style}"' if style else ""
    return Html(f"<{name}{attribute}>{inner}</{name}>")


def styled(*content: str) -> Html:
    """A whole output. Its style sheet reaches nothing else in the notebook."""
    sheet = Html(resource(__package__, "display.css").read_text(encoding="utf-8"))
    return tag("div", tag("style", sheet), *content, style="fuzzylp")


def table(header: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str] = ()) -> Html:
    body = [tag("tr", *(tag("td", cell) for cell in row)) for row in rows]
    head = tag("thead", tag("tr", *(tag("th", name) for name in header)))
    content = tag("table", head, tag("tbody", *body)) if body else tag("p", "No answers.")
    return styled(content, *(tag("p", note, style="note") for note in notes))


def degree_cell(text: str, share: float | None) -> Html:
    """A degree, after a bar if it has a `share` between 0 and 1."""
    if share is None:
        return tag("span", text, style="degree")
    bar = Html(f'<span class="bar"><span style="width:{share:.1%}"></span></span>')
    return tag("span", bar, text, style="degree")


def shortened(text: str, width: int = _CELL_WIDTH) -> str:
    return text if len(text) <= width else f"{text[: width - 1]}…"


def data_frame(columns: Sequence[str], records: Iterable[Mapping[str, Any]]) -> DataFrame:
    try:
        from pandas import DataFrame
    except ImportError:
        raise FuzzyLPError("to_pandas() needs pandas: pip install pandas") from None
    return DataFrame(list(records), columns=list(columns))
