"""The best witnesses that a subtree has for each set of keywords, and how they add up.

A set of keywords is a bit mask. Taking each keyword's best node alone would be wrong: nodes
under one `Val` share its `Poss`, and the alternatives of a disjunctive `Dist` exclude each other.
"""

from collections import defaultdict
from heapq import nlargest
from typing import NamedTuple, TypeAlias

from fuzzylp.errors import LimitError
from fuzzylp.limits import current_limits
from xpath_frontend.keywords.lookup import Occurrence

# The best witness is as hard to find as a set cover, so the work can double with each keyword.
_MOST_COMBINATIONS = 2**18


class Witness(NamedTuple):
    """`possibility` counts only the `Val`s within the subtree."""

    possibility: float
    spots: tuple[dict[int, Occurrence], ...]

    def occurrences(self) -> dict[int, Occurrence]:
        """One for each keyword, by its number."""
        found = {number: each for spot in reversed(self.spots) for number, each in spot.items()}
        return dict(sorted(found.items()))


class Finding(NamedTuple):
    """An object that answers. If it has a relevance, its keywords' `shares` add up to that."""

    element: int
    rsv: float
    witness: Witness
    shares: dict[int, float] | None = None


# A table has a witness of possibility 1, if only for no keywords, and a crisp one has no other.
# But where an unwanted word cannot be avoided, it has none.
Table: TypeAlias = dict[int, Witness]

_NOTHING = Witness(1.0, ())


def at_spot(spot: dict[int, Occurrence]) -> Table:
    return {sum(1 << number for number in spot): Witness(1.0, (spot,))}


def under_val(table: Table, poss: float) -> Table:
    if poss == 1:
        return table
    return {
        keywords: Witness(witness.possibility * poss, witness.spots)
        for keywords, witness in table.items()
    } | {0: _NOTHING}


def one_of(tables: list[Table], alternatives: int) -> Table:
    """For alternatives, which cannot hold together. Some may have no table."""
    best: Table = {0: _NOTHING} if len(tables) < alternatives else {}
    for table in tables:
        for keywords, witness in table.items():
            if keywords not in best or witness.possibility > best[keywords].possibility:
                best[keywords] = witness
    return best


def all_of(tables: list[Table], keyword_count: int) -> Table:
    """For subtrees that hold independently."""
    if not all(tables):
        return {}
    if len(tables) > 2 * keyword_count:
        tables = _contenders(tables, keyword_count)
    joined = tables[0]
    for table in tables[1:]:
        joined = _joined(joined, table)
    return joined


def _contenders(tables: list[Table], keyword_count: int) -> list[Table]:
    """A witness draws on a subtree a keyword at most, so only that many of the best matter."""
    offers: dict[int, dict[int, float]] = defaultdict(dict)
    for number, table in enumerate(tables):
        for keywords, witness in table.items():
            offers[keywords][number] = witness.possibility
    best = (nlargest(keyword_count, offer, key=offer.__getitem__) for offer in offers.values())
    return [tables[number] for number in sorted(set().union(*best))]


def _joined(first: Table, second: Table) -> Table:
    if (combinations := len(first) * len(second)) > _MOST_COMBINATIONS:
        raise LimitError(
            f"these keywords lie under so many Val elements that they pass the limit of "
            f"{_MOST_COMBINATIONS:,} combinations; use fewer, or quote phrases"
        )
    if combinations > 256:
        current_limits().check()
    best: Table = {}
    for held, (poss, spots) in first.items():
        for more, (other_poss, other_spots) in second.items():
            keywords, product = held | more, poss * other_poss
            if keywords not in best or product > best[keywords].possibility:
                needed = other_spots if keywords == more else spots + other_spots
                best[keywords] = Witness(product, spots if keywords == held else needed)
    return best


def fullest(table: Table) -> tuple[int, Witness]:
    """The most keywords that have a witness, and the best such witness."""
    keywords = max(table, key=lambda each: (each.bit_count(), table[each].possibility, -each))
    return keywords, table[keywords]
