"""The ways to edit a query, as a graph: a route through it is an edited query that fits an outline.

An edit with the factor r^x costs x, so the order of the variants is the same for every r.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from xpath_frontend.debugger.cheapest import Edge
from xpath_frontend.debugger.names import Names
from xpath_frontend.debugger.outline import ROOT, Outline, Paths
from xpath_frontend.debugger.plan import (
    BETWEEN_STEPS,
    Drop,
    End,
    Instruction,
    Start,
    Take,
    Unite,
    moves,
)
from xpath_frontend.xpath.syntax import NameTest, Predicate, QueryText, Span, Step

# Costs are whole numbers, in which the similarities of names add up exactly.
_UNIT = lcm(*range(1, 23))
# To drop a condition costs, for each step, as much as the dearest way to keep that step.
_DROPPED_CONDITION = 3
_JUMPING_AXES = ("child", "attribute")


class Change(NamedTuple):
    """New text for a span. One without `edits` only mends a slash beside a dropped step."""

    span: Span
    text: str
    edits: tuple[str, ...] = ()
    exponent: float = 0.0


class _Walk(NamedTuple):
    """How far one location path has come."""

    paths: Paths
    begun: bool = False
    has_step: bool = False
    edited: bool = False
    # A dropped step leaves its `//` to the next one.
    descends: bool = False


class State(NamedTuple):
    at: int
    stack: tuple[_Walk, ...]


class Variants:
    """A path must lead somewhere if the query needs it to, and also if it has been edited."""

    least_toll = _UNIT

    def __init__(self, source: QueryText, plan: list[Instruction], outline: Outline, names: Names):
        self._source = source
        self._plan = plan
        self._outline = outline
        self._names = names
        self._along = lru_cache(maxsize=4096)(outline.along)
        self.start = State(0, ())
        self.goal = State(len(plan), ())
        # A required name that the document lacks will take an edit, there or around it.
        self._estimates = estimates = [0] * (len(plan) + 1)
        for at, instruction in reversed(list(enumerate(plan))):
            estimates[at] = estimates[at + 1]
            if isinstance(instruction, Take):
                lacking = instruction.required and not names.passing(instruction.step)
                dropped = _UNIT * instruction.size + estimates[instruction.after]
                estimates[at] = min(dropped, _UNIT * lacking + estimates[at + 1])

    def estimate(self, state: State) -> int:
        return self._estimates[state.at]

    def toll_estimate(self, state: State) -> int:
        take, kept = self._plan[state.at], _UNIT + self._estimates[state.at + 1]
        if not isinstance(take, Take):
            return kept
        return min(kept, _UNIT * take.size + self._estimates[take.after])

    def free_edges(self, state: State) -> Iterator[Edge]:
        at, stack = state
        match self._plan[at]:
            case Start(int(height)):
                yield Edge(State(at + 1, (*stack, _Walk(stack[height].paths))))
            case Start(place):
                paths = ROOT if place == "root" else self._outline.everything
                yield Edge(State(at + 1, (*stack, _Walk(paths))))
            case End(needs_step) if stack[-1].has_step or not needs_step:
                yield Edge(_replaced(stack, at + 1, _Walk(stack[-1].paths)), spelling=str(at))
            case Unite():
                yield Edge(_replaced(stack[:-1], at + 1, _Walk(stack[-2].paths | stack[-1].paths)))
            case Drop():
                yield Edge(State(at + 1, stack[:-1]))
            case Take(step) as take:
                reached = self._along(step.axis, self._from(step, stack[-1]))
                reached &= self._names.passing(step)
                if reached or not (take.required or stack[-1].edited):
                    yield self._taken(take, state, reached)

    def toll_edges(self, state: State) -> Iterator[Edge]:
        take = self._plan[state.at]
        if not isinstance(take, Take) or not (walk := state.stack[-1]).paths:
            return
        step = take.step
        if not moves(step):
            return
        start = self._from(step, walk)
        yield from self._swapped(take, state, start)
        if step.axis in _JUMPING_AXES and not _descends(step, walk):
            # A jump must reach something that the plain step does not.
            deeper = self._along("descendant", start)
            if self._along(step.axis, deeper) & (passing := self._names.passing(step)):
                reached = self._along(step.axis, start | deeper) & passing
                yield self._taken(take, state, reached, jumps=True)
            yield from self._swapped(take, state, start | deeper, only_from=deeper)
        yield self._dropped(take, state)

    def _from(self, step: Step, walk: _Walk) -> Paths:
        descends = _descends(step, walk)
        return self._along("descendant-or-self", walk.paths) if descends else walk.paths

    def _swapped(
        self, take: Take, state: State, start: Paths, only_from: Paths | None = None
    ) -> Iterator[Edge]:
        """With `only_from`, the step jumps as well, to the names that are found from there."""
        step, outline = take.step, self._outline
        if not isinstance(step.test, NameTest):
            return
        axis_text = self._source.at(Span(step.span.start, step.test.span.start))
        # An element is often asked for where the document has an attribute, and the reverse.
        abbreviated = "::" not in axis_text
        found = reached = 0
        for axis in _JUMPING_AXES if abbreviated else [step.axis]:
            named = outline.attributes if axis == "attribute" else outline.elements
            reached |= self._along(axis, start) & named
            found |= self._along(axis, start if only_from is None else only_from) & named
        for similarity, written, name in self._names.swaps(step, found):
            text = ("@" * name.is_attribute if abbreviated else axis_text) + written
            edit = f"SWAP {self._source.at(step.span)} {text}"
            swap = Change(step.span, text, (edit,), 2 - similarity)
            paths = reached & self._names.named(name)
            yield self._taken(take, state, paths, jumps=only_from is not None, swap=swap)

    def _taken(
        self,
        take: Take,
        state: State,
        reached: Paths,
        *,
        jumps: bool = False,
        swap: Change | None = None,
    ) -> Edge:
        step, walk = take.step, state.stack[-1]
        text = swap.text if swap else self._source.at(step.span)
        slashes = BETWEEN_STEPS if walk.begun else take.opening
        slash = slashes.descendant if jumps or _descends(step, walk) else slashes.child
        changes = []
        if slash != step.slash:
            span = step.slash_span if step.slash else Span(step.span.start, step.span.start)
            changes.append(Change(span, slash, (f"JUMP {text}",) * jumps, float(jumps)))
        changes += [swap] if swap else []
        edited = walk.edited or jumps or swap is not None
        moved = _Walk(reached, begun=True, has_step=walk.has_step or moves(step), edited=edited)
        cost = round(sum(change.exponent for change in changes) * _UNIT)
        spelling = slash + text + (f"[{state.at}]" if step.qualifiers or step.settings else "")
        return Edge(_replaced(state.stack, state.at + 1, moved), cost, spelling, changes or None)

    def _dropped(self, take: Take, state: State) -> Edge:
        """The steps in a step's conditions go with it, and each is an edit."""
        step, walk = take.step, state.stack[-1]
        first = step.slash_span if step.slash else step.span
        last = step.qualifiers[-1].span if step.qualifiers else step.span
        gone = [each.step for each in self._plan[state.at : take.after] if isinstance(each, Take)]
        edits = tuple(f"DELETE {self._source.at(each.span)}" for each in gone if moves(each))
        has_conditions = any(isinstance(each, Predicate) for each in step.qualifiers)
        exponent = take.size * (_DROPPED_CONDITION if has_conditions else 1)
        change = Change(Span(first.start, last.end), "", edits, exponent)
        stayed = walk._replace(edited=True, descends=_descends(step, walk))
        # Of two variants with one degree, the one that drops fewer steps comes first.
        cost = _UNIT * exponent + take.size
        return Edge(_replaced(state.stack, take.after, stayed), cost, payload=[change])


def _descends(step: Step, walk: _Walk) -> bool:
    return walk.descends or step.slash == "//"


def _replaced(stack: tuple[_Walk, ...], at: int, top: _Walk) -> State:
    return State(at, (*stack[:-1], top))
