"""How much a text is about some words. It depends on no other text."""

import math
from functools import lru_cache

from fuzzylp.values.words import likeness, spellings_of, stems_of

# With no collection to count words in, a list must say which are everywhere.
_SMALL_WORDS = "a an and are as at by for from in is it of on or that the to was with"
_SMALL_WEIGHT = 0.1


def aboutness(text: str, words: str, language: str) -> float:
    """The share of the words that the text has. Their spread and its length cost under one word."""
    topic, spellings = _topic(words, language), spellings_of(text)
    found = [(at, *each) for at, spelling in enumerate(spellings) for each in topic[spelling]]
    if not found:
        return 0.0
    best: dict[int, float] = {}
    for _, word, alike in found:
        best[word] = max(alike, best.get(word, 0.0))
    count = len(best)
    window = _shortest_window(
        [(at, word) for at, word, alike in found if alike == best[word]], count
    )
    focus = math.sqrt(min(count / window, 1) * min(count / len(spellings), 1))
    share = sum(topic.weights[word] * alike for word, alike in best.items()) / sum(topic.weights)
    return share * (1 - (1 - focus) / (2 * count))


def _shortest_window(found: list[tuple[int, int]], count: int) -> float:
    """The fewest words in a row that hold all the `count` that were found."""
    latest: dict[int, int] = {}
    shortest = math.inf
    for at, word in found:
        latest[word] = at
        if len(latest) == count:
            shortest = min(shortest, at - min(latest.values()) + 1)
    return shortest


class _Topic(dict[str, list[tuple[int, float]]]):
    """For a text's word: each of the topic's that it is like, by number, and how much."""

    _MOST_REMEMBERED = 100_000

    def __init__(self, words: str, language: str) -> None:
        self._language = language
        self._words = list(
            {stems_of(each, language): each for each in spellings_of(words)}.values()
        )
        self.weights = [
            _SMALL_WEIGHT if each in _SMALL_WORDS.split() else 1.0 for each in self._words
        ]

    def __missing__(self, spelling: str) -> list[tuple[int, float]]:
        likenesses = (likeness(word, spelling, self._language) for word in self._words)
        found = [(word, alike) for word, alike in enumerate(likenesses) if alike]
        if len(self) < self._MOST_REMEMBERED:
            self[spelling] = found
        return found


_topic = lru_cache(maxsize=16)(_Topic)
