"""One sentence as tokens, grouped by their brackets."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import lark

from fuzzylp.errors import InputError, LimitError
from fuzzylp.limits import MAX_NESTING
from fuzzylp.syntax.sentences import STRAY, Sentence, grammar
from fuzzylp.syntax.tree import Source, Span

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_TYPESET_QUOTES = "‘’“”„«»"


class Token(NamedTuple):
    """`kind` is a terminal of the grammar, or for a group its opening bracket."""

    kind: str
    text: str
    start: int
    end: int
    inner: tuple[Token, ...] = ()


def tokens_of(sentence: Sentence) -> tuple[Token, ...]:
    """The tokens of a sentence, less its full stop."""
    source, start, end = sentence.span
    if undecoded := _SURROGATE.search(source.text, start, end):
        raise Span(source, *undecoded.span()).problem("this is not UTF-8 text")
    if sentence.is_escape:
        raise Span(source, start, start).problem(_about_character("$"))
    parser: Any = grammar().parse_interactive("")
    try:
        for leaf in sentence.leaves:
            parser.feed_token(leaf)
        return _grouped(parser.feed_eof().children, source, 0)
    except lark.UnexpectedInput:
        raise _diagnosis(sentence) from None


def _grouped(children: list[Any], source: Source, depth: int) -> tuple[Token, ...]:
    tokens = []
    for child in children:
        if isinstance(child, str):
            leaf: Any = child
            if leaf.type != "END":
                tokens.append(Token(leaf.type, str(leaf), leaf.start_pos, leaf.end_pos))
            continue
        opener, *inside, closer = child.children
        start, end = opener.start_pos, closer.end_pos
        if depth == MAX_NESTING:
            message = f"brackets nest deeper than the limit of {MAX_NESTING} levels"
            raise LimitError(message, Span(source, start, start).place)
        inner = _grouped(inside, source, depth + 1)
        tokens.append(Token(str(opener), str(opener), start, end, inner))
    return tuple(tokens)


def _diagnosis(sentence: Sentence) -> InputError:
    """Why the grammar refused a sentence."""

    def problem(start: int, message: str) -> InputError:
        return Span(sentence.span.source, start, start).problem(message)

    open_brackets = []
    ended = False
    for leaf in sentence.leaves:
        if leaf.type == STRAY:
            return problem(leaf.start_pos, _about_character(leaf.value))
        if ended:
            return problem(leaf.start_pos, "nothing may follow the full stop")
        ended = leaf.type == "END"
        if leaf.value in _CLOSERS:
            open_brackets.append(leaf)
        elif leaf.value in _CLOSERS.values():
            if not open_brackets:
                return problem(leaf.start_pos, f"this {leaf} closes nothing")
            if (closer := _CLOSERS[open_brackets.pop().value]) != leaf.value:
                return problem(leaf.start_pos, f"expected {closer}, not {leaf}")
    if open_brackets:
        return problem(open_brackets[-1].start_pos, f"this {open_brackets[-1]} is never closed")
    return problem(sentence.span.start, "expected a term")


def _about_character(character: str) -> str:
    if character in "'\"`":
        return f"this {character} is not closed on its line"
    if character in _TYPESET_QUOTES:
        return f"{character} is a typeset quote; write ' or \" in its place"
    if character == "/":
        return "this comment is never closed by */"
    if character == "$":
        return "Prolog between $ signs must stand between rules, and end with a $"
    shown = character if character.isprintable() else f"U+{ord(character):04X}"
    return f"unexpected character {shown}; an atom that holds it needs 'quotes'"
