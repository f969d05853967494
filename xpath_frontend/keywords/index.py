"""The inverted index: a document's elements in order, and the positions of each word."""

from collections import Counter, defaultdict
from functools import cache, cached_property

from lxml import etree

from fuzzylp.errors import InputError, Place
from fuzzylp.support.pacing import checked
from fuzzylp.values.words import bare, spellings_of
from xpath_frontend.model.nodes import (
    BLANKS,
    XML_NAMESPACE,
    Attribute,
    AttributeTable,
    Node,
    Text,
    attribute_items,
    local_part,
)
from xpath_frontend.model.possibilities import is_marker, is_val, possibility

NO_PARENT = -1
# The positions skipped where a text ends: no phrase crosses them, and no words are close.
GAP = 16
_LANGUAGE = (f"{{{XML_NAMESPACE}}}lang", "xml:lang", "lang")


class Index:
    """A spot is what a keyword can match: an element (by its name), an attribute or a text.

    Elements are numbered in document order. Spots are too, but the texts come after all others.
    """

    def __init__(self, top: etree._Element, file: str) -> None:
        self.elements: list[etree._Element] = list(top.iter(etree.Element))
        self.parents: list[int] = []
        # The `Poss` of each `Val`, and how many alternatives each disjunctive `Dist` has.
        self.poss: dict[int, float] = {}
        self.choices: Counter[int] = Counter()
        # The elements at or under `Poss="0"`.
        self.absent: set[int] = set()
        self.markers: set[int] = set()
        self.by_tag: dict[str, list[int]] = defaultdict(list)
        self.with_text: set[int] = set()
        self.with_attributes: set[int] = set()
        # The elements that only mark up a part of a text.
        self.inline: set[int] = set()
        # Of each spot: its node, element and field, where its words start, and how many they are.
        self.spots: list[Node] = []
        self.owners: list[int] = []
        self.fields: list[str] = []
        self.starts: list[int] = []
        self.lengths: list[int] = []
        self.by_name: dict[tuple[str, ...], list[int]] = defaultdict(list)
        # By `xml:lang`, and then by spelling.
        self.positions: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._languages = {NO_PARENT: ""}
        self._fields = {NO_PARENT: ""}
        self._position = 0
        self._name_words = cache(lambda name: tuple(spellings_of(local_part(name))))
        self._read_texts(self._read_elements(file))
        self.last_descendants = self._last_descendants()

    @cached_property
    def vocabulary(self) -> dict[str, dict[tuple[str, str], str]]:
        """By its first letter, each language and spelling with its bare form. Names count too."""
        names = ("", [word for name in self.by_name for word in name])
        by_initial: dict[str, dict[tuple[str, str], str]] = defaultdict(dict)
        for language, spellings in (names, *self.positions.items()):
            for spelling in checked(spellings):
                by_initial[bare(spelling)[:1]][language, spelling] = bare(spelling)
        return by_initial

    def _read_elements(self, file: str) -> dict[object, int]:
        numbers: dict[object, int] = {}
        for number, element in checked(enumerate(self.elements)):
            numbers[element] = number
            self.parents.append(parent := numbers.get(element.getparent(), NO_PARENT))
            self._languages[number] = self._languages[parent]
            self._fields[number] = self._fields[parent]
            texts = (element.text, *[child.tail for child in element])
            if "".join(filter(None, texts)).strip(BLANKS):
                self.with_text.add(number)
            if is_marker(element):
                self._read_marker(number, element, file)
            else:
                self._read_tag(number, element)
            if parent in self.absent or self.poss.get(number) == 0:
                self.absent.add(number)
            elif parent in self.choices:
                self.choices[parent] += 1
        return numbers

    def _read_marker(self, number: int, marker: etree._Element, file: str) -> None:
        self.markers.add(number)
        if is_val(marker):
            self.poss[number] = possibility(marker, file)
        elif _is_disjunctive(marker, file):
            self.choices[number] = 0

    def _read_tag(self, number: int, element: etree._Element) -> None:
        tag, parent = str(element.tag), self.parents[number]
        self.by_tag[local_part(tag)].append(number)
        self.by_name[self._name_words(tag)].append(spot := self._add(number, element, ""))
        if element.prefix:
            self.by_name[self._name_words(f"{element.prefix}:{local_part(tag)}")].append(spot)
        if parent in self.with_text or (parent in self.inline and len(self.elements[parent]) == 1):
            self.inline.add(number)
        else:
            self._fields[number] = tag
        if not (items := attribute_items(element)):
            return
        self.with_attributes.add(number)
        table = AttributeTable(element)
        for name, value in items:
            if name in _LANGUAGE:
                self._languages[number] = value
            spot = self._add(number, Attribute(element, name, table), value)
            self.by_name[self._name_words(name)].append(spot)
            self._position += GAP

    def _read_texts(self, numbers: dict[object, int]) -> None:
        events = etree.iterwalk(self.elements[0], ("start", "end", "comment", "pi"))
        for event, node in checked(events):
            number, is_tail = numbers.get(node), event != "start"
            if number is not None and number not in self.inline:
                self._position += GAP
            owner = numbers.get(node.getparent()) if is_tail else number
            text = node.tail if is_tail else node.text
            if owner is not None and text and text.strip(BLANKS):
                self._add(owner, Text(node, is_tail), text)

    def _add(self, owner: int, node: Node, text: str) -> int:
        spellings = spellings_of(text) if text else ()
        self.spots.append(node)
        self.owners.append(owner)
        self.fields.append(node.name if isinstance(node, Attribute) else self._fields[owner])
        self.starts.append(self._position)
        self.lengths.append(len(spellings))
        positions = self.positions[self._languages[owner]]
        for position, spelling in enumerate(spellings, self._position):
            positions[spelling].append(position)
        self._position += len(spellings)
        return len(self.spots) - 1

    def _last_descendants(self) -> list[int]:
        last = list(range(len(self.parents)))
        for number in range(len(last) - 1, 0, -1):
            parent = self.parents[number]
            last[parent] = max(last[parent], last[number])
        return last


def _is_disjunctive(dist: etree._Element, file: str) -> bool:
    written = dist.get("type", "disjunctive")
    if (kind := written.strip().lower()) not in ("disjunctive", "conjunctive"):
        message = f"the type of a Dist must be disjunctive or conjunctive, not {written!r}"
        raise InputError(message, Place(file, dist.sourceline))
    return kind == "disjunctive"
