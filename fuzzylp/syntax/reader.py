"""Tokens to terms, by the priorities of their operators."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from fuzzylp.bridge.operators import MALP, TERM_PRIORITY, Binding, Operators
from fuzzylp.bridge.writer import LIST_CELL
from fuzzylp.errors import InputError, LimitError
from fuzzylp.limits import deep_recursion
from fuzzylp.syntax.literals import number_value, unquoted
from fuzzylp.syntax.mistakes import advice_at
from fuzzylp.syntax.tokens import Token
from fuzzylp.syntax.tree import Source, Span
from fuzzylp.terms import String, Struct, Term, Var

SENTENCE_PRIORITY = 1300
MAX_OPERATOR_CHAIN = 1000

# An escape takes in a comparison beside it, but no connective.
_GUARD_PRIORITY = 950
_NECKS = ("<", "#<", "<-", ":-")


class Node(NamedTuple):
    """A term as it was written: `form` is plain, infix, guarded or parenthesised.

    `children` are the nodes of a compound's arguments; `pivot` is the span of its functor.
    """

    term: Term
    span: Span
    pivot: Span
    children: tuple[Node, ...] = ()
    form: str = "plain"


@deep_recursion()
def read_tokens(
    tokens: Sequence[Token], source: Source, operators: Operators = MALP, *, is_rule: bool = False
) -> tuple[Node, list[Node]]:
    """The term that some tokens spell, and every occurrence of a variable in it."""
    variables: list[Node] = []
    phrase = _Phrase(tokens, source, operators, variables, 0)
    return phrase.rule() if is_rule else phrase.whole(SENTENCE_PRIORITY), variables


@dataclass(slots=True)
class _Phrase:
    """A cursor over the tokens of a sentence or of one argument."""

    _tokens: Sequence[Token]
    _source: Source
    _operators: Operators
    _variables: list[Node]
    _depth: int
    _position: int = 0

    def rule(self) -> Node:
        """Only after a head is `<prod` an implication, and not a comparison with `prod`."""
        index = 2 if (group := self._peek(1)) and group.kind == "(" else 1
        before = [*takewhile(lambda token: token.text not in _NECKS, self._tokens)]
        if any(token.text in self._operators and token.text not in MALP for token in before):
            index = len(before)  # The head has an operator of the program's own.
        sign = self._peek(index)
        if sign is None or sign.text not in _NECKS:
            return self.whole(SENTENCE_PRIORITY)
        head = self._inner(self._tokens[:index]).whole(TERM_PRIORITY)
        self._position = index + 1
        if sign.text.endswith("<"):
            if not self._follows(sign, "NAME"):
                raise self._problem(sign, "expected <- or a labelled implication, such as <prod")
            sign = self._joined(sign)
        following = self._peek()
        if following and following[:2] == ("NAME", "with") and self._peek(1):
            self._position += 1
            return self._applied(following, (head, self.whole(TERM_PRIORITY)), "infix")
        return self._applied(sign, (head, self.whole(SENTENCE_PRIORITY - 1)), "infix")

    def whole(self, priority: int) -> Node:
        node = self._term(priority)
        if (token := self._peek()) is None:
            return node
        if self._infix_binding(token):
            raise self._problem(token, f"{token.text} cannot stand here without parentheses")
        if "\n" in self._source.text[node.span.end : token.start] and not self._depth:
            end = Span(self._source, node.span.end, node.span.end)
            raise end.problem("expected a full stop or an operator here")
        raise self._problem(token, f"expected an operator before {token.text}")

    def _term(self, limit: int) -> Node:
        self._depth += 1
        left, left_priority = self._operand(limit)
        chain = 0
        while token := self._peek():
            chain += 1
            self._check_depth(token, chain)
            if _is_escape(token) and left_priority <= _GUARD_PRIORITY <= limit:
                left, left_priority = self._guarded(left, self._primary()), _GUARD_PRIORITY
                continue
            binding = self._infix_binding(token)
            if binding is None or binding.priority > limit or left_priority > binding.left:
                break
            self._position += 1
            # In `p&q`, where no operand follows it, q is no label.
            if token.kind == "SIGN" and self._follows(token, "NAME") and self._starts_operand(1):
                token = self._joined(token)
            elif token.kind == "SIGN" and token.text not in "&|":
                raise self._problem(token, f"expected a label and an operand after {token.text}")
            left = self._applied(token, (left, self._term(binding.right)), "infix")
            left_priority = binding.priority
        self._depth -= 1
        return left

    def _check_depth(self, token: Token, chain: int = 0) -> None:
        if self._depth + chain > MAX_OPERATOR_CHAIN:
            message = f"operators chain beyond the limit of {MAX_OPERATOR_CHAIN}; split this rule"
            raise LimitError(message, self._span(token).place)

    def _infix_binding(self, token: Token) -> Binding | None:
        if token.kind == "SIGN":
            return MALP.infix.get(token.text.removeprefix("#"))
        return self._operators.infix.get(token.text)

    def _starts_operand(self, ahead: int = 0) -> bool:
        token = self._peek(ahead)
        if token is None or token.kind == "COMMA":
            return False
        if token.kind == "SIGN":
            label, group = self._peek(ahead + 1), self._peek(ahead + 2)
            is_applied = label and group and group.kind == "(" and group.start == label.end
            return token.text == "#" or bool(is_applied and label and label.start == token.end)
        if self._infix_binding(token) is None or token.text in self._operators.prefix:
            return True
        following = self._peek(ahead + 1)
        return following is None or (following.kind == "(" and following.start == token.end)

    def _operand(self, limit: int) -> tuple[Node, int]:
        token = self._peek()
        if token is None:
            last = self._tokens[-1]
            raise self._problem(last, f"expected a term after {last.text}")
        self._check_depth(token)
        if _is_escape(token) and limit >= _GUARD_PRIORITY and self._starts_guarded():
            escape = self._primary()
            return self._guarded(escape, self._term(_GUARD_PRIORITY)), _GUARD_PRIORITY
        if token.text == "-" and self._follows(token, "NUMBER", 1):
            self._position += 1
            number, span = self._primary(), self._span(token)
            assert isinstance(number.term, int | float)
            span = span._replace(end=number.span.end)
            return Node(-number.term, span, span), 0
        binding = self._operators.prefix.get(token.text)
        if binding and self._starts_operand(1) and not self._follows(token, "(", 1):
            self._position += 1
            operand = self._term(min(binding.right, limit))
            return self._applied(token, (operand,)), min(binding.priority, limit)
        return self._primary(), 0

    def _starts_guarded(self) -> bool:
        """After an escape, `&godel(a, b)` is the formula that it guards; `&godel (a)` is infix."""
        following = self._peek(1)
        return self._starts_operand(1) and not (following and following.kind == "{")

    def _primary(self) -> Node:
        token = self._tokens[self._position]
        self._position += 1
        span = self._span(token)
        if token.kind == "SIGN":
            return self._signed(token)
        if token.kind == "VARIABLE" or (token.kind == "NAME" and token.text[0].isupper()):
            if self._follows(token, "("):
                message = f"{token.text} is a variable, so it cannot take arguments"
                raise span.problem(f"{message}; a predicate's name starts with a small letter")
            self._variables.append(node := Node(Var(token.text), span, span))
            return node
        if token.kind in "([{":
            return self._group(token)
        if token.kind == "COMMA":
            raise span.problem("expected a term before this comma")
        try:
            value = _value(token)
        except ValueError as error:
            raise span.problem(str(error)) from None
        # FLOPER lets a space stand between a name and its arguments.
        if isinstance(value, str) and (group := self._peek()) and group.kind == "(":
            return self._compound(token._replace(text=value), group)
        return Node(value, span, span)

    def _signed(self, sign: Token) -> Node:
        """A connective in prefix form, or an unknown degree."""
        if self._follows(sign, "NAME"):
            sign = self._joined(sign)
        span = self._span(sign)
        if sign.text.startswith("#") and sign.text[1:2].isalpha():
            return Node(Struct("#", (sign.text[1:],)), span, span)
        if (group := self._peek()) and group.kind == "(":
            return self._compound(sign, group)
        if len(self._tokens) > 2 or not self._depth > 1:
            raise self._problem(
                sign, f"expected a term before {sign.text}, or its (operands) after it"
            )
        return Node(sign.text, span, span)

    def _compound(self, functor: Token, group: Token) -> Node:
        self._position += 1
        arguments = tuple(self._items(group, group.inner))
        if functor.text in (".", LIST_CELL) and len(arguments) == 2:
            span = Span(self._source, functor.start, group.end)
            return Node(_listed([arguments[0].term], arguments[1].term), span, span)
        node = self._applied(functor, arguments)
        return node._replace(span=node.span._replace(end=group.end))

    def _group(self, group: Token) -> Node:
        span = self._span(group)
        if group.kind == "[":
            return Node(self._list(group) if group.inner else [], span, span)
        if not group.inner:
            if group.kind == "(":
                raise span.problem("expected a term between these parentheses")
            return Node("{}", span, span)
        inner = self._inner(group.inner).whole(SENTENCE_PRIORITY)
        if group.kind == "(":
            return inner._replace(span=span, form="parenthesised", children=(inner,))
        return Node(Struct("{}", (inner.term,)), span, span, (inner,))

    def _list(self, group: Token) -> Term:
        tokens = group.inner
        bar = next((i for i, token in enumerate(tokens) if token[:2] == ("SIGN", "|")), len(tokens))
        items = [node.term for node in self._items(group, tokens[:bar])]
        if bar == len(tokens):
            return items
        if bar + 1 == len(tokens):
            raise self._problem(tokens[bar], "expected the tail of the list after |")
        return _listed(items, self._inner(tokens[bar + 1 :]).whole(TERM_PRIORITY).term)

    def _items(self, group: Token, tokens: Sequence[Token]) -> Iterator[Node]:
        commas = [index for index, token in enumerate(tokens) if token.kind == "COMMA"]
        for before, after in zip([-1, *commas], [*commas, len(tokens)], strict=True):
            if before + 1 == after:
                start = tokens[after].start if after < len(tokens) else group.end - 1
                raise Span(self._source, start, start).problem("expected an argument here")
            yield self._inner(tokens[before + 1 : after]).whole(TERM_PRIORITY)

    def _inner(self, tokens: Sequence[Token]) -> _Phrase:
        return _Phrase(tokens, self._source, self._operators, self._variables, self._depth)

    def _applied(self, functor: Token, operands: tuple[Node, ...], form: str = "plain") -> Node:
        term = Struct(functor.text, tuple([operand.term for operand in operands]))
        start = min(functor.start, operands[0].span.start)
        span = Span(self._source, start, operands[-1].span.end)
        return Node(term, span, self._span(functor), operands, form)

    def _guarded(self, first: Node, second: Node) -> Node:
        comma = Token("COMMA", ",", first.span.end, first.span.end)
        return self._applied(comma, (first, second), "guarded")

    def _peek(self, ahead: int = 0) -> Token | None:
        position = self._position + ahead
        return self._tokens[position] if position < len(self._tokens) else None

    def _follows(self, token: Token, kind: str, ahead: int = 0) -> bool:
        """Whether a token of this kind comes next, with no space before it."""
        following = self._peek(ahead)
        return following is not None and following.kind == kind and following.start == token.end

    def _joined(self, sign: Token) -> Token:
        label = self._tokens[self._position]
        self._position += 1
        return sign._replace(text=sign.text + label.text, end=label.end)

    def _span(self, token: Token) -> Span:
        return Span(self._source, token.start, token.end)

    def _problem(self, token: Token, message: str) -> InputError:
        return (span := self._span(token)).problem(message + advice_at(span))


def _is_escape(token: Token) -> bool:
    return token.kind == "{" and bool(token.inner)


def _value(token: Token) -> Term:
    match token.kind:
        case "NUMBER":
            return number_value(token.text)
        case "QUOTED":
            return unquoted(token.text)
        case "STRING":
            return String(unquoted(token.text))
        case "CODES":
            return [ord(character) for character in unquoted(token.text)]
    return token.text


def _listed(items: list[Term], tail: Term) -> Term:
    if isinstance(tail, list):
        return items + tail
    for item in reversed(items):
        tail = Struct(LIST_CELL, (item, tail))
    return tail
