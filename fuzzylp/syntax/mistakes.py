"""What to say to someone who writes a rule as they would in another language."""

import re

from fuzzylp.syntax.tree import Span

_ASKING = "a goal does not belong among the rules: ask it with -g"
# The text around an unexpected token, with a ^ where that token starts.
_ADVICE = {
    r"\?-\s*\^|\^\?-": _ASKING,
    r"\^(?i:and)\b|&\^&|\^&&": 'for "and", use &',
    r"\^(?i:or)\b|\|\^\||\^\|\|": 'for "or", use |',
    r"\^(?i:if)\b": 'for "if", use <-',
    r"\bnot\s+\^": r'for "not", use @not(goal), or \+ goal',
    r"\^<=": 'a rule\'s arrow is <-, and "at most" is =<',
    r"\^(?:!=|<>|/=)": r'"not equal" is =\= for numbers, and \= for anything else',
    r"\^::": "a weight comes last, as in: sunny with 0.8.",
    r"(?:\A|\n)\s*(?:\^#|\^//|//\s*\^)": "a comment starts with %",
    r"\d\^%": "a degree runs from 0 to 1, and % starts a comment",
}
_REACH = 20


def advice_at(span: Span) -> str:
    """The tail of a syntax error's message, or nothing."""
    text, start = span.source.text, span.start
    before, after = text[max(0, start - _REACH) : start], text[start : start + _REACH]
    around = f"{before.replace('^', ' ')}^{after.replace('^', ' ')}"
    return next((f"; {said}" for slip, said in _ADVICE.items() if re.search(slip, around)), "")
