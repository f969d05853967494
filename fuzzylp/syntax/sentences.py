"""A text as sentences of lark's tokens. Nothing of lark leaks past this module and `tokens`.

Each sentence is parsed by itself, so one run reports every syntax error.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import lark

from fuzzylp.support.grammars import lalr_parser
from fuzzylp.support.resources import resource
from fuzzylp.syntax.tree import Source, Span

# The type of a token that the grammar does not have.
STRAY = "STRAY"


class Sentence(NamedTuple):
    """Up to a full stop or the end of the text; or with `is_escape`, from `$` to `$`."""

    span: Span
    leaves: list[Any]
    is_escape: bool = False


@cache
def grammar() -> lark.Lark:
    text = resource(__package__, "malp.lark").read_text(encoding="utf-8")
    return lalr_parser(text, lexer="basic")


class Scanner:
    """A caller that has read some of the text by other means moves `position` past it."""

    def __init__(self, source: Source, position: int = 0) -> None:
        self.source, self.position = source, position
        self._lexer: Any = grammar().parse_interactive(source.text).lexer_thread

    def __iter__(self) -> Iterator[Sentence]:
        return iter(self.sentence, None)

    def sentence(self) -> Sentence | None:
        start, coming = self.position, self._leaves()
        if (first := next(coming, None)) is None:
            return None
        if first == "$" and any(leaf == "$" for leaf in coming):
            return Sentence(Span(self.source, first.start_pos, self.position), [], True)
        self.position, leaves = start, []
        for leaf in self._leaves():
            leaves.append(leaf)
            if leaf.type == "END":
                break
        else:
            self.position = len(self.source.text)
        return Sentence(Span(self.source, first.start_pos, self.position), leaves)

    def rest(self) -> Sentence:
        """All that is left, as one sentence."""
        return Sentence(Span(self.source, self.position, len(self.source.text)), [*self._leaves()])

    def _leaves(self) -> Iterator[Any]:
        text = self.source.text
        while True:
            self._lexer.state.line_ctr.char_pos = self.position
            try:
                for leaf in self._lexer.lex(None):
                    self.position = leaf.end_pos
                    yield leaf
                return
            except lark.UnexpectedCharacters as error:
                start = error.pos_in_stream or 0
                # A comment that is never closed takes the rest of the text.
                self.position = len(text) if text.startswith("/*", start) else start + 1
                yield lark.Token(STRAY, error.char, start)
