"""An answer's matched words, bracketed in their context: `title: Associate [Professor]`."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from lxml import etree

from fuzzylp.values.words import WORD
from xpath_frontend.keywords.index import Index
from xpath_frontend.keywords.lookup import Occurrence
from xpath_frontend.model.nodes import Attribute, Text, local_name, normalised, string_value
from xpath_frontend.model.possibilities import visible_parent

# The characters shown on each side of a match.
_MARGIN = 30


def context_of(occurrences: Iterable[Occurrence], index: Index) -> str:
    by_spot: dict[int, list[Occurrence]] = defaultdict(list)
    for each in occurrences:
        by_spot[each.spot].append(each)
    return " | ".join(_shown(spot, found, index) for spot, found in by_spot.items())


def _shown(spot: int, found: Sequence[Occurrence], index: Index) -> str:
    if isinstance(node := index.spots[spot], etree._Element):
        return f"<[{local_name(node)}]>"
    if isinstance(node, Attribute):
        is_named = not all(each.length for each in found)
        label = f"@[{local_name(node)}]" if is_named else f"@{local_name(node)}"
    else:
        parent = visible_parent(Text(index.elements[min(found).owner], False))
        label = "" if parent is None else local_name(parent)
    # A phrase can run on into the texts that follow.
    end = bisect_left(index.starts, max(each.position + each.length for each in found), spot + 1)
    text = normalised(" ".join(map(string_value, index.spots[spot:end])))
    runs = [(each.position - index.starts[spot], each.length) for each in found if each.length]
    words = list(islice(WORD.finditer(text), max(map(sum, runs), default=0)))
    spans = [(words[first].start(), words[first + length - 1].end()) for first, length in runs]
    return f"{label}: {''.join(_pieces(text, sorted(spans)))}"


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
