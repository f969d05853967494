"""Which elements are objects, the only ones that can be answers."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from xpath_frontend.keywords.index import NO_PARENT, Index


@dataclass(frozen=True)
class Objects:
    """Elements by their numbers. A `minimum` object has no other below it."""

    every: frozenset[int]
    minimum: frozenset[int]


def find_objects(index: Index, tags: Collection[str] = ()) -> Objects:
    """The elements with those names; without names, those that have fields and are none."""
    named = {number for tag in tags for number in index.by_tag.get(tag, ())}
    every = named if tags else _holders_of_fields(index)
    in_order = pairwise([*sorted(every), len(index.elements)])
    minimum = (number for number, after in in_order if after > index.last_descendants[number])
    return Objects(frozenset(every), frozenset(minimum))


def _holders_of_fields(index: Index) -> set[int]:
    # Each element itself, and for a `Val` or a `Dist` the element that it stands in.
    hosts = {NO_PARENT: NO_PARENT}
    for number, parent in enumerate(index.parents):
        hosts[number] = hosts[parent] if number in index.markers else number
    parents = {
        number: hosts[parent]
        for number, parent in enumerate(index.parents)
        if number not in index.markers
    }
    childless = parents.keys() - parents.values()
    fields = childless | ({hosts[number] for number in index.with_text} & parents.keys())
    return (index.with_attributes | {parents[field] for field in fields}) - fields - {NO_PARENT}
