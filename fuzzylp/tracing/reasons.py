"""Answers with the trees of their degrees, as Graphviz or as the page of a trace."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from fuzzylp.output.graphviz import dot_string
from fuzzylp.output.proofs import Reason
from fuzzylp.tracing.writers import GRAPH_STYLE, answer_item, counted, html_page, wrapped


class Derived(NamedTuple):
    """An answer. Its `share` is its degree, if that is between 0 and 1."""

    written_degree: str
    label: str
    parts: Sequence[Reason]
    share: float | None


def as_dot(answers: Sequence[Derived]) -> str:
    """One derivation is deep and narrow, so unlike a search it goes down the page."""
    lines = ["digraph derivation {", *GRAPH_STYLE, "  rankdir=TB; ranksep=0.25;"]
    pending: list[tuple[Reason, int | None]] = [(each, None) for each in reversed(answers)]
    while pending:
        (reason, parent), number = pending.pop(), len(lines)
        box = dot_string([reason.written_degree, *wrapped(reason.label)], flush_left=True)
        lines.append(f"  {number} [label={box}];")
        if parent is not None:
            lines.append(f"  {parent} -> {number};")
        pending += [(part, number) for part in reversed(reason.parts)]
    return "\n".join([*lines, "}", ""])


def as_html(query: str, answers: Sequence[Derived]) -> str:
    items = [answer_item(each.written_degree, each.share, each.label) for each in answers]
    return html_page(query, counted(len(answers), "answer"), items, _html_tree(answers))


def _html_tree(answers: Sequence[Derived]) -> Iterator[str]:
    pending: list[Reason | None] = [*reversed(answers)]
    while pending:
        if (reason := pending.pop()) is None:
            yield "</details>"
            continue
        degree, label = escape(reason.written_degree), escape(reason.label)
        line = f'<span class="degree">{degree}</span> <span class="state">{label}</span>'
        is_answer = isinstance(reason, Derived)
        line += ' <span class="ending answer">answer</span>' * is_answer
        if reason.parts:
            yield f'<details open class="{"fruitful" * is_answer}"><summary>{line}</summary>'
            pending += [None, *reversed(reason.parts)]
        else:
            yield f'<div class="leaf">{line}</div>'
