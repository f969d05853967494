"""Which elements are objects, the only ones that can be answers."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

from xpath_frontend.keywords.index import NO_PARENT, Index

_MOST_FIELDS_OF_A_RECORD = 100


@dataclass(frozen=True)
class Objects:
    """Elements by their numbers. A `minimum` object has no other below it."""

    every: frozenset[int]
    minimum: frozenset[int]
    lists: frozenset[int]


def find_objects(index: Index, tags: Collection[str], *, as_records: bool) -> Objects:
    """The elements with those names; without names, those that have fields and are none.

    `as_records` makes each field of a list an object, and a record's components none.
    """
    fields = {} if tags else _fields_by_object(index)
    lists = [top for top in fields if as_records and _is_list(top, fields[top], index)]
    every = {number for tag in tags for number in index.by_tag.get(tag, ())}
    # A document that is all one field has no other answer to give.
    every = every.union(fields, *(fields.get(top, ()) for top in [*lists, NO_PARENT])) - {NO_PARENT}
    if as_records and not tags:
        every -= set(_components(sorted(every), index))
    in_order = pairwise([*sorted(every), len(index.elements)])
    minimum = (number for number, after in in_order if after > index.last_descendants[number])
    return Objects(frozenset(every), frozenset(minimum), frozenset(lists))


def _components(objects: list[int], index: Index) -> Iterator[int]:
    """Like a person's address: objects of a kind that never repeats, within one that does."""
    siblings = Counter((index.parents[number], index.elements[number].tag) for number in objects)
    repeated, end = {tag for (_, tag), count in siblings.items() if count > 1}, -1
    for number in objects:
        if index.elements[number].tag in repeated:
            end = max(end, index.last_descendants[number])
        elif number <= end:
            yield number


def _is_list(holder: int, fields: list[int], index: Index) -> bool:
    """Whether the fields are too alike, or too many, to describe one thing."""
    if holder == 0 and len({index.elements[field].tag for field in fields}) == 1 < len(fields):
        return True
    return len(fields) > _MOST_FIELDS_OF_A_RECORD


def _fields_by_object(index: Index) -> dict[int, list[int]]:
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
    held: dict[int, list[int]] = {number: [] for number in index.with_attributes}
    for field in fields:
        held.setdefault(parents[field], []).append(field)
    return {holder: own for holder, own in held.items() if holder not in fields}
