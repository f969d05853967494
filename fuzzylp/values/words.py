"""What a word is, and when two words count as one: the same, of one stem, or a typo apart."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from fuzzylp.values.texts import fold

# Thai, Lao, kana and Han are written without spaces: each character counts as a word.
_UNSPACED = (
    "\u0e01-\u0eff\u3005\u3041-\u30fa\u30fc-\u30ff\u3400-\u9fff\uf900-\ufaff\uff66-\uff9d"
    "\U00020000-\U0003ffff"
)
# `\w` lacks combining accents, and the vowel signs of Hebrew, Arabic and the Indic scripts.
_MARKS = "\u0300-\u036f\u05b0-\u05bd\u064b-\u065f\u0900-\u0963\u0980-\u0dff"
_VOICING = "\u3099\u309a\uff9e\uff9f"
WORD = re.compile(rf"[{_UNSPACED}][{_VOICING}]?|(?:[^\W_{_UNSPACED}]|[{_MARKS}])+")
_ASCII_WORD = re.compile("[a-z0-9]+")

TYPO_LIKENESS = 0.6
# Shorter words are one letter from too many others.
_LETTERS_FOR_ONE_TYPO, _LETTERS_FOR_TWO = 5, 9
_LANGUAGE_ALIASES = {"nb": "no", "nn": "no"}

_folded = lru_cache(maxsize=2**16)(fold)


def spellings_of(text: str) -> list[str]:
    """A text's runs of letters and digits, in lower case. Stemmers need the accents."""
    return (_ASCII_WORD if text.isascii() else WORD).findall(text.lower())


def words_of(text: str) -> list[str]:
    """The same without accents."""
    spellings = spellings_of(text)
    return spellings if text.isascii() else list(map(bare, spellings))


def bare(spelling: str) -> str:
    # A few ligatures fold to several words, which must still count as one.
    return _folded(spelling).replace(" ", "")


@lru_cache(maxsize=2**17)
def stems_of(spelling: str, language: str = "") -> frozenset[str]:
    """The word's stem as written, and as typed without accents. `language` is an `xml:lang`."""
    stem = _stemmer(language.lower().replace("_", "-").partition("-")[0])
    return frozenset({bare(stem(spelling)), stem(bare(spelling))})


@cache
def _stemmer(code: str) -> Callable[[str], str]:
    from Stemmer import Stemmer

    try:
        stemmer = Stemmer(_LANGUAGE_ALIASES.get(code, code), 0)
    except (KeyError, UnicodeError):
        stemmer = Stemmer("english", 0)
    stem: Callable[[str], str] = stemmer.stemWord
    return stem


@lru_cache(maxsize=2**17)
def likeness(sought: str, found: str, language: str = "") -> float:
    """1 for two spellings of one stem, less for a typo in either, and otherwise 0."""
    own, other = stems_of(sought, language), stems_of(found, language)
    if own & other:
        return 1.0
    pairs = [(bare(sought), bare(found)), *((first, second) for first in own for second in other)]
    return TYPO_LIKENESS if any(_is_typo(*pair) for pair in pairs) else 0.0


def _is_typo(first: str, second: str) -> bool:
    """Another first letter or another digit makes another word, not a slip."""
    length = max(len(first), len(second))
    if length < _LETTERS_FOR_ONE_TYPO or first[:1] != second[:1] or not (first + second).isalpha():
        return False
    from rapidfuzz.distance import OSA

    allowed = 1 if min(len(first), len(second)) < _LETTERS_FOR_TWO else 2
    return OSA.distance(first, second, score_cutoff=allowed) <= allowed
