"""An answer's matched words, bracketed in their context: `title: Associate [Professor]`."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from lxml import etree

from xpath_frontend.keywords.words import Keyword
from xpath_frontend.model.nodes import Attribute, Node, local_name, normalised, string_value
from xpath_frontend.model.possibilities import visible_parent

# The characters shown on each side of a match.
_MARGIN = 30


def context_of(matches: Mapping[Keyword, Node]) -> str:
    by_node: dict[Node, list[Keyword]] = defaultdict(list)
    for keyword, node in matches.items():
        by_node[node].append(keyword)
    return " | ".join(_shown(node, keywords) for node, keywords in by_node.items())


def _shown(node: Node, keywords: Sequence[Keyword]) -> str:
    if isinstance(node, etree._Element):
        return f"<[{local_name(node)}]>"
    text = normalised(string_value(node))
    spans = [keyword.span_in(text) for keyword in keywords]
    if isinstance(node, Attribute):
        label = f"@[{local_name(node)}]" if None in spans else f"@{local_name(node)}"
    else:
        parent = visible_parent(node)
        label = "" if parent is None else local_name(parent)
    return f"{label}: {''.join(_pieces(text, sorted(filter(None, spans))))}"


def _pieces(text: str, spans: Sequence[tuple[int, int]]) -> Iterator[str]:
    done = 0
    for start, end in spans:
        if end > done:
            start = max(start, done)
            yield _abridged(text[done:start], _MARGIN if done else 0, _MARGIN)
            yield f"[{text[start:end]}]"
            done = end
    yield _abridged(text[done:], _MARGIN, 0)


def _abridged(text: str, head: int, tail: int) -> str:
    """About that many characters from each end, in whole words where there are spaces."""
    if len(text) <= head + tail + 1:
        return text
    start, end = text[:head], text[len(text) - tail :]
    return f"{start.rpartition(' ')[0] or start}…{end.partition(' ')[2] or end}"
