"""One sentence as tokens, grouped by their brackets. Nothing of lark leaks past this module."""

from __future__ import annotations

import re
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from fuzzylp.errors import InputError, LimitError
from fuzzylp.limits import MAX_NESTING
from fuzzylp.resources import resource
from fuzzylp.syntax.tree import Span

if TYPE_CHECKING:
    import lark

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


@cache
def _parser() -> lark.Lark:
    from fuzzylp.grammars import lalr_parser

    grammar = resource("fuzzylp.syntax", "malp.lark").read_text(encoding="utf-8")
    return lalr_parser(grammar, lexer="basic")


def tokens_of(sentence: Span) -> tuple[Token, ...]:
    """The tokens of a sentence, less its full stop."""
    from lark import UnexpectedInput

    source, start, end = sentence
    if undecoded := _SURROGATE.search(source.text, start, end):
        raise Span(source, *undecoded.span()).problem("this is not UTF-8 text")
    try:
        tree = _parser().parse(source.text[start:end])
    except UnexpectedInput:
        raise _diagnosis(sentence) from None
    return _grouped(tree.children, sentence, 0)


def _grouped(children: list[Any], sentence: Span, depth: int) -> tuple[Token, ...]:
    tokens, offset = [], sentence.start
    for child in children:
        if isinstance(child, str):
            leaf: Any = child
            if leaf.type != "END":
                start = offset + leaf.start_pos
                tokens.append(Token(leaf.type, str(leaf), start, start + len(leaf)))
            continue
        opener, *inside, closer = child.children
        start, end = offset + opener.start_pos, offset + closer.start_pos + 1
        if depth == MAX_NESTING:
            message = f"brackets nest deeper than the limit of {MAX_NESTING} levels"
            raise LimitError(message, Span(sentence.source, start, start).place)
        inner = _grouped(inside, sentence, depth + 1)
        tokens.append(Token(str(opener), str(opener), start, end, inner))
    return tuple(tokens)


def _diagnosis(sentence: Span) -> InputError:
    """Why the grammar refused a sentence."""
    from lark import UnexpectedCharacters

    def problem(position: int | None, message: str) -> InputError:
        start = sentence.start + (position or 0)
        return Span(sentence.source, start, start).problem(message)

    text = sentence.source.text[sentence.start : sentence.end]
    open_brackets: list[lark.Token] = []
    ended = False
    try:
        for token in _parser().lex(text):
            if ended:
                return problem(token.start_pos, "nothing may follow the full stop")
            ended = token.type == "END"
            if token.value in _CLOSERS:
                open_brackets.append(token)
            elif token.value in _CLOSERS.values():
                if not open_brackets:
                    return problem(token.start_pos, f"this {token} closes nothing")
                if (closer := _CLOSERS[open_brackets.pop().value]) != token.value:
                    return problem(token.start_pos, f"expected {closer}, not {token}")
    except UnexpectedCharacters as error:
        return problem(error.pos_in_stream, _about_character(error.char))
    if open_brackets:
        return problem(open_brackets[-1].start_pos, f"this {open_brackets[-1]} is never closed")
    return problem(0, "expected a term")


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
