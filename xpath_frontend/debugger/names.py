"""Names against an outline: the paths that a test passes, and the names that could replace it."""

import re
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from heapq import nlargest
from typing import NamedTuple

from fuzzylp.values.texts import edit_similarity, fold
from xpath_frontend.debugger.outline import Outline, Paths
from xpath_frontend.model.nodes import XML_NAMESPACE, local_part
from xpath_frontend.xpath.scope import Scope
from xpath_frontend.xpath.syntax import KindTest, Step

# Of the names found at one place, only this many nearest ones are tried.
MOST_SWAPS = 50
_WRITABLE = re.compile(r"[^\W\d][\w.-]*")


class Name(NamedTuple):
    """What a name test asks for. None stands for any."""

    is_attribute: bool
    uri: str | None
    local: str | None


class Swap(NamedTuple):
    """`written` replaces a node test, and passes the paths of `name`."""

    similarity: float
    written: str
    name: Name


class Names:
    def __init__(self, outline: Outline, scope: Scope, declared: Mapping[str, str]) -> None:
        self._outline = outline
        self._strict = scope.strict
        self._uris = {**({} if scope.strict else declared), "xml": XML_NAMESPACE}
        self._uris |= scope.namespaces
        self._prefixes = {uri: prefix for prefix, uri in self._uris.items()}
        self._passing: dict[Name, Paths] = {}
        self._nearest = lru_cache(maxsize=1024)(self._find_nearest)
        self._labels: dict[str | None, list[str]] = defaultdict(list)
        for label in outline.labels_in(outline.elements | outline.attributes):
            self._labels[_name_of(label).local].append(label)
            self._labels[None].append(label)

    def passing(self, step: Step) -> Paths:
        """The paths that pass a step's node test."""
        outline = self._outline
        if step.axis == "namespace":
            return outline.leaves
        if isinstance(step.test, KindTest):
            return outline.everything if step.test.kind == "node" else outline.leaves
        return self.named(self._asked(step.axis == "attribute", step.test.prefix, step.test.local))

    def named(self, name: Name) -> Paths:
        if name not in self._passing:
            found = {label: _name_of(label) for label in self._labels.get(name.local, ())}
            self._passing[name] = self._outline.labelled(
                label
                for label, other in found.items()
                if other.is_attribute == name.is_attribute and name.uri in (None, other.uri)
            )
        return self._passing[name]

    def locals(self, kind: str) -> list[str]:
        """The local names of the document's elements, or of its attributes."""
        names = map(_name_of, self._labels[None])
        chosen = (each.local for each in names if each.is_attribute == (kind == "attribute"))
        return list(dict.fromkeys(filter(None, chosen)))

    def swaps(self, step: Step, found: Paths) -> list[Swap]:
        """The other names among `found`, nearest first."""
        test = step.test
        if isinstance(test, KindTest) or test.local is None or step.axis == "namespace":
            return []
        asked = self._asked(step.axis == "attribute", test.prefix, test.local)
        return self._nearest(asked, test.prefix, found)

    def _find_nearest(self, asked: Name, prefix: str | None, found: Paths) -> list[Swap]:
        swaps = {}
        for label in self._outline.labels_in(found & ~self.named(asked)):
            if spelling := self._spelling(_name_of(label), prefix):
                written, name = spelling
                swaps[name] = Swap(_similarity(asked, name), written, name)
        return nlargest(MOST_SWAPS, swaps.values(), key=lambda swap: swap.similarity)

    def _asked(self, is_attribute: bool, prefix: str | None, local: str | None) -> Name:
        if prefix:
            return Name(
                is_attribute, None if prefix == "*" else self._uris.get(prefix, prefix), local
            )
        in_none = local is not None and (is_attribute or self._strict)
        return Name(is_attribute, "" if in_none else None, local)

    def _spelling(self, name: Name, own_prefix: str | None) -> tuple[str, Name] | None:
        """A test that passes a name of the document, and all that this test asks for."""
        is_attribute, uri, local = name
        if local is None or "'" in local:
            return None
        if _WRITABLE.fullmatch(local):
            if own_prefix and self._uris.get(own_prefix) == uri:
                return f"{own_prefix}:{local}", name
            if (bare := self._asked(is_attribute, None, local)).uri in (None, uri):
                return local, bare
            if uri in self._prefixes:
                return f"{self._prefixes[uri]}:{local}", name
        return f"*[local-name()='{local}']", name._replace(uri=None)


def _name_of(label: str) -> Name:
    tag = label.removeprefix("@")
    uri = tag[1:].rpartition("}")[0] if tag.startswith("{") else ""
    return Name(tag != label, uri, local_part(tag))


def _similarity(first: Name, second: Name) -> float:
    """Between an element and an attribute, the `@` counts as a letter."""
    mixed = first.is_attribute != second.is_attribute
    texts = ("@" * (mixed and n.is_attribute) + fold(n.local or "") for n in (first, second))
    return edit_similarity(*texts)
