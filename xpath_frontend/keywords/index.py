"""The inverted index: a document's elements in order, and the spots where each word occurs."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from lxml import etree

from fuzzylp.errors import InputError, Place
from fuzzylp.support.pacing import checked
from fuzzylp.values.words import words_of
from xpath_frontend.keywords.words import Keyword
from xpath_frontend.model.nodes import (
    BLANKS,
    Attribute,
    AttributeTable,
    Node,
    Text,
    attribute_items,
    local_part,
    string_value,
)
from xpath_frontend.model.possibilities import is_marker, is_val, possibility

NO_PARENT = -1


class Index:
    """Elements are numbered in document order, and spots in the order of their elements.

    A spot is what a keyword can match: an element (by its name), an attribute or a text.
    """

    def __init__(self, top: etree._Element, file: str) -> None:
        self.elements: list[etree._Element] = list(top.iter(etree.Element))
        self.parents: list[int] = []
        # The `Poss` of each `Val`, and which `Dist`s are disjunctive.
        self.poss: dict[int, float] = {}
        self.choices: set[int] = set()
        self.markers: set[int] = set()
        self.by_tag: dict[str, list[int]] = defaultdict(list)
        self.with_text: set[int] = set()
        self.with_attributes: set[int] = set()
        self.spots: list[Node] = []
        self.owners: list[int] = []
        self._by_word: dict[str, list[int]] = defaultdict(list)
        self._by_name: dict[tuple[str, ...], list[int]] = defaultdict(list)
        self._name_words = cache(lambda name: tuple(words_of(local_part(name))))
        self._read(file)
        self.last_descendants = self._last_descendants()

    def _read(self, file: str) -> None:
        numbers: dict[object, int] = {}
        for number, element in checked(enumerate(self.elements)):
            numbers[element] = number
            self.parents.append(numbers.get(element.getparent(), NO_PARENT))
            if is_marker(element):
                self._read_marker(number, element, file)
            else:
                self._read_tag(number, element)
            self._read_text(number, element, False, element.text)
            for child in element:
                self._read_text(number, child, True, child.tail)

    def _read_marker(self, number: int, marker: etree._Element, file: str) -> None:
        self.markers.add(number)
        if is_val(marker):
            self.poss[number] = possibility(marker, file)
        elif _is_disjunctive(marker, file):
            self.choices.add(number)

    def _read_tag(self, number: int, element: etree._Element) -> None:
        tag = str(element.tag)
        self.by_tag[local_part(tag)].append(number)
        self._by_name[self._name_words(tag)].append(self._add(number, element))
        if not (items := attribute_items(element)):
            return
        self.with_attributes.add(number)
        table = AttributeTable(element)
        for name, value in items:
            spot = self._add(number, Attribute(element, name, table), words_of(value))
            self._by_name[self._name_words(name)].append(spot)

    def _read_text(
        self, number: int, holder: etree._Element, is_tail: bool, text: str | None
    ) -> None:
        if text and text.strip(BLANKS):
            self.with_text.add(number)
            self._add(number, Text(holder, is_tail), words_of(text))

    def _add(self, owner: int, node: Node, words: Iterable[str] = ()) -> int:
        spot = len(self.spots)
        self.spots.append(node)
        self.owners.append(owner)
        for word in set(words):
            self._by_word[word].append(spot)
        return spot

    def _last_descendants(self) -> list[int]:
        last = list(range(len(self.parents)))
        for number in range(len(last) - 1, 0, -1):
            parent = self.parents[number]
            last[parent] = max(last[parent], last[number])
        return last

    def spots_of(self, keyword: Keyword) -> list[int]:
        named = self._by_name.get(keyword.words, [])
        rarest, *others = sorted((self._by_word.get(word, []) for word in keyword.words), key=len)
        if not others:
            return named + rarest
        return named + [
            spot
            for spot in checked(rarest)
            if all(_holds(spots, spot) for spots in others)
            and keyword.position_in(words_of(string_value(self.spots[spot]))) is not None
        ]


def _holds(ascending: list[int], spot: int) -> bool:
    at = bisect_left(ascending, spot)
    return at < len(ascending) and ascending[at] == spot


def _is_disjunctive(dist: etree._Element, file: str) -> bool:
    written = dist.get("type", "disjunctive")
    if (kind := written.strip().lower()) not in ("disjunctive", "conjunctive"):
        message = f"the type of a Dist must be disjunctive or conjunctive, not {written!r}"
        raise InputError(message, Place(file, dist.sourceline))
    return kind == "disjunctive"
