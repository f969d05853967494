"""Matches as a Graphviz graph: the document's arcs that were used, and the pattern's edges."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from operator import eq
from typing import Any, TextIO

from fuzzylp.output.graphviz import dot_string
from fuzzylp.support.degrees import format_degree
from xpath_frontend.answers.ranked import Ranked

_EDGE_STYLE = "style=dashed, color=blue, fontcolor=blue, constraint=false"

# A node of the document, as the steps of its path.
Steps = tuple[str, ...]


def write_dot(answers: Sequence[Ranked], out: TextIO) -> None:
    """One cluster for each answer, which must have been explained."""
    out.write("digraph matches {\n  node [shape=box];\n")
    for number, answer in enumerate(answers, 1):
        record = answer.record()
        title = [f"{record['file']}:{record['path']}", format_degree(answer.rsv)]
        out.write(f"  subgraph cluster_{number} {{\n    label={dot_string(title)};\n")
        out.writelines(f"    {line};\n" for line in _statements(record["landings"], f"m{number}_"))
        out.write("  }\n")
    out.write("}\n")


def _statements(landings: list[dict[str, Any]], prefix: str) -> Iterator[str]:
    landed = {each["pattern"]: _steps(each["path"]) for each in landings if each["path"]}
    arcs: dict[Steps, float] = {}
    edges = []
    for each in landings:
        if each["weight"] is not None:
            start, end = landed[each["pattern"].rpartition("/")[0]], landed[each["pattern"]]
            lower_ends = (max(pair, key=len) for pair in pairwise(_route(start, end)))
            arcs.update(zip(lower_ends, each["arcs"], strict=True))
            edges.append((start, end, each["weight"]))
    nodes = sorted({*landed.values(), *arcs, *(node[:-1] for node in arcs)})
    names = {node: f"{prefix}{number}" for number, node in enumerate(nodes)}
    # A path has `*` in place of a name that has a namespace.
    labels = {node: pattern.rpartition("/")[2] for pattern, node in landed.items()}
    for node, name in names.items():
        label = labels[node] if "*" in node[-1] and node in labels else node[-1]
        yield f"{name} [label={dot_string([label])}{', style=filled' * (node in labels)}]"
    for node, weight in arcs.items():
        yield f'{names[node[:-1]]} -> {names[node]} [label="{format_degree(weight)}"]'
    for start, end, weight in edges:
        yield f'{names[start]} -> {names[end]} [label="{format_degree(weight)}", {_EDGE_STYLE}]'


def _steps(path: str) -> Steps:
    return tuple(path.split("/")[1:])


def _route(start: Steps, end: Steps) -> list[Steps]:
    """The nodes on the way from one to the other, both included."""
    shared = sum(takewhile(bool, map(eq, start, end)))
    up = [start[:length] for length in range(len(start), shared, -1)]
    return up + [end[:length] for length in range(shared, len(end) + 1)]
