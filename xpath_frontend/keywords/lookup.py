"""Where keywords occur in an index: as they are written, or by stems and near spellings."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from fuzzylp.errors import suggestion
from fuzzylp.support.pacing import checked
from fuzzylp.values.words import bare, likeness, spellings_of
from xpath_frontend.answers.notices import Notice
from xpath_frontend.keywords.index import GAP, Index
from xpath_frontend.keywords.words import Keyword, Phrase

# The likeness of each language's spellings to a word that is sought.
_Forms = dict[tuple[str, str], float]


class Occurrence(NamedTuple):
    """`owner` holds all its `length` words, from `position` on. In a name it has length 0."""

    owner: int
    spot: int
    position: int
    length: int
    likeness: float


class Lookup:
    """With `stems`, a word finds its other forms, or if the document has none, near spellings."""

    def __init__(self, index: Index, *, stems: bool) -> None:
        self._index = index
        self._stems = stems
        self.warnings: list[str] = []
        self.if_unanswered: list[str] = []

    def occurrences(self, keyword: Keyword, *, typos: bool = True) -> list[Occurrence]:
        """In the order of their owners."""
        found = {each for phrase in keyword.phrases for each in self._find(phrase, typos)}
        return sorted(each for each in found if each.owner not in self._index.absent)

    def _find(self, phrase: Phrase, typos: bool) -> list[Occurrence]:
        index, (text, is_prefix, field) = self._index, phrase
        name = spellings_of(field.rpartition(":")[2])
        fields = set(index.by_name.get(tuple(name), ()) if name else ())
        if field and not fields:
            hint = suggestion(field, index.by_tag)
            self.warnings.append(f"nothing is named {field}, so {field}:{text} is a phrase{hint}")
            text = f"{field} {text}"
        *first, last = spellings_of(text)
        forms = [self._forms(word, False, typos) for word in first]
        forms.append(self._forms(last, is_prefix, typos))
        least = min(min(each.values(), default=0.0) for each in forms)
        found = [Occurrence(*place, len(forms), least) for place in self._places(forms)]
        if not fields:
            return found + [
                Occurrence(index.owners[s], s, -GAP, 0, least) for s in self._names(forms)
            ]
        inside: set[int] = set()
        for spot in checked(sorted(fields)):
            top = index.owners[spot]
            if top not in inside and index.spots[spot] is index.elements[top]:
                inside.update(range(top, index.last_descendants[top] + 1))
        return [each for each in found if each.owner in inside or each.spot in fields]

    def _forms(self, word: str, is_prefix: bool, typos: bool) -> _Forms:
        sought = bare(word)
        known = self._index.vocabulary.get(sought[:1], {})
        if is_prefix or not self._stems:
            accepts = str.startswith if is_prefix else str.__eq__
            forms = {form: 1.0 for form in known if accepts(known[form], sought)}
        else:
            forms = {form: x for form, x in self._most_like(word).items() if typos or x == 1}
        if forms and max(forms.values()) < 1:
            near = ", ".join(sorted({spelling for _, spelling in forms}))
            self.warnings.append(f"{word} does not occur, so it matches {near}")
        if typos:
            self._note_absence(word, is_prefix, is_found=bool(forms))
        return forms

    def _most_like(self, word: str) -> _Forms:
        known = self._index.vocabulary.get(bare(word)[:1], {})
        alike = {(tag, each): likeness(word, each, tag) for tag, each in checked(known)}
        best = max(alike.values(), default=0.0)
        return {form: best for form in alike if alike[form] == best > 0}

    def _note_absence(self, word: str, is_prefix: bool, *, is_found: bool) -> None:
        """Among several files, one that has the word withdraws what the others say."""
        absent = f"no word starts with {word}" if is_prefix else f"the word {word} does not occur"
        if is_found:
            self.warnings += [Notice("", absent), Notice("", (absent, "but"))]
        elif not is_prefix and (near := self._most_like(word)):
            hint = f"did you mean {min(near)[1]}? --relevance would accept it"
            self.warnings.append(Notice(f"{absent}; {hint}", (absent, "but")))
        else:
            self.if_unanswered.append(Notice(absent, absent))

    def _names(self, forms: list[_Forms]) -> Iterator[int]:
        for name, spots in self._index.by_name.items():
            if len(name) == len(forms) and all(("", w) in forms[n] for n, w in enumerate(name)):
                yield from spots

    def _places(self, forms: list[_Forms]) -> Iterator[tuple[int, int, int]]:
        """The owner, the spot and the position of each run of these words."""
        index = self._index
        starts = [
            {at - offset for tag, word in each for at in index.positions[tag].get(word, ())}
            for offset, each in checked(enumerate(forms))
        ]
        for position in checked(set.intersection(*starts)):
            spot = bisect_right(index.starts, position) - 1
            owner = index.owners[spot]
            last = index.owners[bisect_right(index.starts, position + len(forms) - 1) - 1]
            while not owner <= last <= index.last_descendants[owner]:
                owner = index.parents[owner]
            yield owner, spot, position
