"""A derivation tree as text, JSON lines, Graphviz or HTML. None of them recurses."""

import textwrap
from collections.abc import Callable, Iterable, Iterator
from html import escape
from pathlib import Path
from string import Template

from fuzzylp.output.controls import printable
from fuzzylp.output.display import Html, degree_cell, styled, tag
from fuzzylp.output.graphviz import dot_string
from fuzzylp.output.json_lines import json_text
from fuzzylp.support.degrees import format_degree
from fuzzylp.support.resources import resource
from fuzzylp.tracing.states import State, StateTree

_ENDINGS = {
    "answer": "answer",
    "bottom": "bottom",
    "failed": "fails",
    "cut": "cut off",
    "error": "error",
}
_NODE_STYLES = {
    None: "",
    "answer": ', fillcolor="#d3f2dc", color="#1a7f37", penwidth=2',
    "bottom": ', fillcolor="#f2f2f2", fontcolor="#666666"',
    "failed": ', fillcolor="#ffe9e6", color="#c4302b"',
    "error": ', fillcolor="#ffe9e6", color="#c4302b", penwidth=2',
    "cut": ', fillcolor="#fff6d6", style="rounded,filled,dashed"',
}
_EDGE_STYLES = {"failure": ', color="#c4302b"', "interpretive": ", style=dashed"}
GRAPH_STYLE = (
    "  rankdir=LR; nodesep=0.15;",
    '  node [shape=box, style="rounded,filled", fillcolor=white, fontname="monospace"];',
    '  edge [fontname="sans-serif", fontsize=12];',
)
wrapped = textwrap.TextWrapper(70, subsequent_indent="    ", break_on_hyphens=False).wrap


def as_text(trace: StateTree) -> str:
    """A state a line. Only a choice indents, so a long derivation stays on the screen."""
    label = labeller(trace)
    root = trace.states[0]
    lines = [f"{root}{_mark(root)}"]
    pending = _branches(trace, root, "")
    while pending:
        first, lead, indent = pending.pop()
        chain = list(trace.chain(first))
        width = max(len(label(state)) for state in chain)
        for state in chain:
            lines.append(f"{lead}{label(state):<{width}}  {state}{_mark(state)}")
            lead = indent
        pending += _branches(trace, chain[-1], indent)
    return printable(_joined(lines))


def _branches(trace: StateTree, state: State, indent: str) -> list[tuple[State, str, str]]:
    """Each child, last first, with what precedes its line and the lines below it."""
    return [
        (child, f"{indent}├─ ", f"{indent}│  ")
        if later
        else (child, f"{indent}└─ ", f"{indent}   ")
        for later, child in enumerate(reversed(trace.children(state)))
    ]


def _mark(state: State) -> str:
    return f"  [{_ENDINGS[state.ending]}]" if state.ending else ""


def as_jsonl(trace: StateTree) -> str:
    return _joined([json_text(_record(state)) for state in trace.states])


def _record(state: State) -> dict[str, object]:
    always = {
        "id": state.number,
        "parent": state.parent,
        "step": state.step,
        "goal": state.goal,
        "substitution": state.substitution,
    }
    optional = {
        "subject": state.subject or None,
        "rule": state.rule,
        "file": state.place and state.place.file,
        "line": state.place and state.place.line,
        "ending": state.ending,
        "degree": state.degree,
    }
    return always | {name: value for name, value in optional.items() if value is not None}


def as_dot(trace: StateTree) -> str:
    """A box for each run of steps with no choice. The branches of a choice go down the page."""
    label = labeller(trace)
    lines = ["digraph derivation {", *GRAPH_STYLE]
    pending = [(trace.states[0], "")]
    while pending:
        first, parent = pending.pop()
        *_, last = chain = list(trace.chain(first))
        rows = [str(first), *(f"{label(state)}  {state}" for state in chain[1:])]
        text = [line for row in rows for line in wrapped(row)]
        box = dot_string([*text, _ENDINGS[last.ending]] if last.ending else text, flush_left=True)
        lines.append(f"  {first.number} [label={box}{_NODE_STYLES[last.ending]}];")
        if parent:
            step = dot_string([f" {label(first)}"]) + _EDGE_STYLES.get(first.step, "")
            lines.append(f"  {parent} -> {first.number} [label={step}];")
        pending += [(child, str(first.number)) for child in reversed(trace.children(last))]
    return _joined([*lines, "}"])


def as_html(trace: StateTree) -> str:
    answers = [_html_answer(each, trace.are_fractions) for each in trace.answers]
    return html_page(trace.states[0].goal, _summary(trace), answers, _html_tree(trace))


def html_page(goal: str, summary: str, answers: Iterable[str], tree: Iterable[str]) -> str:
    """A page that needs no other file. `answers` and `tree` are HTML."""
    page = Template(resource("fuzzylp.tracing", "page.html").read_text(encoding="utf-8"))
    filled = page.substitute(
        goal=escape(goal), summary=escape(summary), answers="".join(answers), tree="\n".join(tree)
    )
    return printable(filled)


def answer_item(degree: str, share: float | None, text: str) -> str:
    return tag("li", tag("button", degree_cell(degree, share), tag("code", text)))


def _html_answer(state: State, is_fraction: bool) -> str:
    share = state.degree if isinstance(state.degree, float) else None
    written = str(state.degree) if share is None else format_degree(share)
    bindings = ", ".join(f"{name} = {value}" for name, value in state.substitution.items())
    return answer_item(written, share if is_fraction else None, bindings)


def as_fragment(trace: StateTree) -> str:
    """HTML for a notebook's cell."""
    return styled(Html("\n".join(_html_tree(trace))), tag("p", _summary(trace), style="note"))


def _summary(trace: StateTree) -> str:
    summary = f"{counted(len(trace.answers), 'answer')}, {counted(len(trace.states), 'state')}"
    if trace.is_cut:
        summary += "; some branches are cut off"
    return f"{summary}; stopped by an error: {trace.error}" if trace.error else summary


def _html_tree(trace: StateTree) -> Iterator[str]:
    label = labeller(trace)
    answers_below = [int(state.ending == "answer") for state in trace.states]
    for state in reversed(trace.states):
        if state.parent is not None:
            answers_below[state.parent] += answers_below[state.number]
    pending: list[State | None] = [trace.states[0]]
    while pending:
        if (first := pending.pop()) is None:
            yield "</details>"
            continue
        if not trace.children(first):
            yield f'<div class="leaf">{_html_state(first, label(first))}</div>'
            continue
        _, *rest = chain = list(trace.chain(first))
        count = answers_below[first.number]
        yield f'<details open class="{"fruitful" if count else "barren"}">'
        yield f"<summary>{_html_state(first, label(first), counted(count, 'answer'))}</summary>"
        yield from (f"<div>{_html_state(state, label(state))}</div>" for state in rest)
        pending += [None, *reversed(trace.children(chain[-1]))]


def _html_state(state: State, label: str, when_folded: str = "") -> str:
    spans = [(f"step {state.step}", label), ("state", str(state)), ("folded", when_folded)]
    if state.ending:
        spans.append((f"ending {state.ending}", _ENDINGS[state.ending]))
    return " ".join(f'<span class="{style}">{escape(text)}</span>' for style, text in spans if text)


def labeller(trace: StateTree) -> Callable[[State], str]:
    """Names the step that led to a state, with its rule's file only if there are several."""
    names_files = len({state.place.file for state in trace.states if state.place}) > 1

    def label(state: State) -> str:
        if state.step != "admissible":
            return {"goal": "goal", "failure": "failure step"}.get(state.step, state.subject)
        name = f"R{state.rule}" if state.rule else "fact"
        if state.place is None:
            return name
        where = f"{Path(state.place.file).name}:" if names_files else "line "
        return f"{name} ({where}{state.place.line})"

    return label


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _joined(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"


WRITERS = {"text": as_text, "jsonl": as_jsonl, "dot": as_dot, "html": as_html}
