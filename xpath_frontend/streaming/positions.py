"""Where nodes stand in a file of which only one batch is at hand."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from lxml import etree

from xpath_frontend.model.nodes import Node, parent_of
from xpath_frontend.model.paths import Family, PathIndex


class Position(NamedTuple):
    """A child's place in a family that may still grow, so ask for paths last."""

    parent: "Position | None"
    family: Family
    tag: object
    numbers: tuple[int, int]

    def path(self) -> str:
        steps = []
        position: Position | None = self
        while position:
            steps.append(position.family.step(position.tag, *position.numbers))
            position = position.parent
        return "".join(reversed(steps))


@dataclass
class Split:
    """An element whose children lie in several batches."""

    position: Position
    family: Family = field(default_factory=Family)
    # The children that went into earlier batches, by tag: what DOWN has to count on from.
    gone: Counter[str] = field(default_factory=Counter)
    # For each local name that the query has: whether its children of that name lack a prefix.
    prefixless: dict[str, set[bool]] = field(default_factory=dict)


class Positions:
    """Those of one batch. Few batches have answers, so children are numbered only on demand."""

    def __init__(self, paths: PathIndex) -> None:
        self._paths = paths
        self._known: dict[etree._Element, Position] = {}
        self._unnumbered: dict[etree._Element, tuple[Split, Family]] = {}

    def add(self, element: etree._Element, split: Split) -> None:
        """An element of the batch is that split one, whose family has yet to count the batch."""
        self._known[element] = split.position
        self._unnumbered[element] = split, split.family.copy()

    def locate(self, node: Node) -> tuple[Position, str]:
        """The position of the node or of its record, and the path that leads on from there."""
        anchor = node if isinstance(node, etree._Element) else parent_of(node)
        while anchor not in self._known:
            assert anchor is not None
            if (parent := anchor.getparent()) in self._unnumbered:
                self._number(parent)
            else:
                anchor = parent
        return self._known[anchor], self._paths.path(node).removeprefix(self._paths.path(anchor))

    def _number(self, parent: etree._Element) -> None:
        split, so_far = self._unnumbered.pop(parent)
        for child in parent:
            if child not in self._known:
                name = self._paths.name_of(child)
                self._known[child] = Position(split.position, split.family, name, so_far.add(name))
