"""Comparing texts the way people do: without regard to case or accents."""

import re
import unicodedata

_BLANKS = re.compile(r"[ \t\r\n]+")


def fold(text: str) -> str:
    """A text without its case and accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in decomposed if not _is_accent(letter))
    return unicodedata.normalize("NFC", bare).casefold().translate(_STROKED)


def _is_accent(letter: str) -> bool:
    """Other combining marks, such as Japanese voicing, make a different letter."""
    return "\u0300" <= letter <= "\u036f"


# Unicode does not decompose these.
_STROKED = str.maketrans("øłđħ", "oldh")


def edit_similarity(first: str, second: str) -> float:
    """1 less the Levenshtein distance over the longer length."""
    from rapidfuzz.distance import Levenshtein

    return Levenshtein.normalized_similarity(first, second)


def text_similarity(first: str, second: str) -> float:
    """The degree of XPath's `similar` and the rules' `similar_text`: 0 if under half alike."""
    degree = edit_similarity(*(fold(_BLANKS.sub(" ", text).strip(" ")) for text in (first, second)))
    return degree if degree >= 0.5 else 0.0
