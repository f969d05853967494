"""Keeping long Python loops within the limits on time and memory."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from fuzzylp.limits import current_limits

Item = TypeVar("Item")

_BETWEEN_CHECKS = 256


def checked(items: Iterable[Item]) -> Iterator[Item]:
    """The items, with a look at the limits now and then."""
    limits, rest = current_limits(), iter(items)
    while batch := list(islice(rest, _BETWEEN_CHECKS)):
        limits.check()
        yield from batch
