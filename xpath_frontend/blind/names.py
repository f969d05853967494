"""Which of a document's names a pattern's name stands for, and how well."""

from collections.abc import Collection
from pathlib import Path

from fuzzylp.errors import suggestion
from fuzzylp.lattice import Lattice
from fuzzylp.lattice.similarity import NO_SIMILARITY, close_equations
from fuzzylp.support.files import FilePath
from fuzzylp.syntax.equations import parse_equations
from fuzzylp.syntax.sources import source_of
from fuzzylp.syntax.tree import Predicate
from fuzzylp.values.words import likeness, words_of

_SAME_LETTERS, _SAME_STEM = 0.9, 0.8
_NAMES_SHOWN = 12


class Names:
    def __init__(self, similar: bool, equations: FilePath | None, lattice: Lattice) -> None:
        self._similar = similar
        closed = NO_SIMILARITY
        if equations is not None:
            closed = close_equations(parse_equations(source_of(Path(equations), "")), lattice)
        self._synonyms = closed.pairs
        self.warnings = list(map(str, closed.warnings))

    def alike(self, name: str, known: Collection[str]) -> dict[str, float]:
        partners = self._synonyms.get(Predicate(name, 0), {})
        synonyms = {each.name: float(str(degree)) for each, degree in partners.items()} | {
            name: 1.0
        }
        if not self._similar:
            return {each: degree for each, degree in synonyms.items() if each in known}
        best = (max(min(d, _spelling(s, each)) for s, d in synonyms.items()) for each in known)
        return {each: degree for each, degree in zip(known, best, strict=True) if degree}


def hint_for(name: str, known: Collection[str]) -> str:
    """The tail of a warning about a name that the document lacks."""
    if _spelling(name, nearest := max(known, key=lambda each: _spelling(name, each))):
        return f"; did you mean {nearest}? --similar-names would accept it"
    shown = ", ".join(list(known)[:_NAMES_SHOWN]) + ", …" * (len(known) > _NAMES_SHOWN)
    return suggestion(name, known) or f"; the document has {shown}"


def _spelling(sought: str, found: str) -> float:
    if sought == found:
        return 1.0
    first, second = "".join(words_of(sought)), "".join(words_of(found))
    return _SAME_LETTERS if first == second else min(_SAME_STEM, likeness(first, second))
