"""Whether a query can be streamed, and which elements it must see whole."""

from dataclasses import dataclass, replace

from lxml import etree

from xpath_frontend.model.nodes import local_name
from xpath_frontend.xpath.locations import is_positional
from xpath_frontend.xpath.lowered import Lowered, Nodes, Use
from xpath_frontend.xpath.lowering import lower
from xpath_frontend.xpath.scope import Scope
from xpath_frontend.xpath.syntax import Expression, Governed, Group, NameTest, Path, Predicate, Step


class CannotStream(Exception):
    """Says why a query needs the whole document."""


@dataclass(frozen=True)
class Records:
    """The elements at which a query first tests or selects anything.

    On the way down to them it reads only names and counts of siblings, so any element
    above them can be split between batches.
    """

    local: str | None
    least_depth: int
    any_deeper: bool
    # The bare names on the way to them, their own included.
    names: frozenset[str]

    def include(self, element: etree._Element, depth: int) -> bool:
        at_depth = depth == self.least_depth or (self.any_deeper and depth > self.least_depth)
        return at_depth and self.local in (None, local_name(element))


def records_of(expression: Expression, lowered: Lowered, scope: Scope) -> Records:
    while isinstance(expression, Governed | Group):
        expression = expression.inner
    if not isinstance(lowered, Nodes):
        raise CannotStream("it computes one value from the whole document")
    if not isinstance(expression, Path) or expression.origin is not None:
        raise CannotStream("it is not a single path from the root")
    if Use.OUTSIDE in lowered.uses:
        raise CannotStream("it looks outside a record: upwards, sideways or from the root")
    if scope.poss:
        raise CannotStream("--poss looks at the elements above a record")

    steps = _steps_to_records(expression.steps)
    record = steps[-1]
    inner = replace(scope, in_condition=True)
    if any(is_positional(lower(condition, inner)) for condition in _conditions(record)):
        raise CannotStream(f"it counts positions among the {scope.source.at(record.span)} records")
    assert isinstance(record.test, NameTest)
    any_deeper = any(step.slash == "//" or step.axis == "descendant" for step in steps)
    bare = [step.test for step in steps if isinstance(step.test, NameTest) and not step.test.prefix]
    names = frozenset(test.local for test in bare if test.local and not scope.strict)
    return Records(record.test.local, len(steps), any_deeper, names)


def _steps_to_records(steps: tuple[Step, ...]) -> list[Step]:
    """Steps down to named elements, as far as the first that has a condition."""
    taken = []
    for step in steps:
        if step.axis not in ("child", "descendant") or not isinstance(step.test, NameTest):
            break
        taken.append(step)
        if _conditions(step):
            break
    if not taken:
        raise CannotStream("it does not start by naming the elements that are its records")
    return taken


def _conditions(step: Step) -> list[Expression]:
    return [each.condition for each in step.qualifiers if isinstance(each, Predicate)]
