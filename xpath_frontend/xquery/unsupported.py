"""Naming the parts of XQuery that this language leaves out, where a query uses one."""

import re

from fuzzylp.errors import InputError
from xpath_frontend.xpath.syntax import QueryText, Span

# Words at which the parser stops.
_STOPPERS = {
    r"case\b": "switch or typeswitch",
    r"count(?=\s*\$)": "the count clause",
    r"allowing\s+empty\b": "allowing empty",
    r"collation\b": "a collation",
    r"(instance\s+of|treat\s+as)\b": "the type operator {}",
    r"=>|!(?!=)|\?": "the operator {}",
    r"<!--": "a comment outside an element",
    r"<\?": "a processing-instruction constructor",
    r"\(#": "a pragma",
}
# Words that pass for a path, so that the parser stops just after them.
_OPENERS = {
    r"import(?=\s+schema)|validate": "a schema ({} …)",
    r"import|module": "a module ({} …)",
    r"declare": "this declaration",
    r"document|namespace|processing-instruction": "the computed constructor {}",
    r"map|array|try|ordered|unordered": "{} {{…}}",
    r"insert|delete|replace|rename|copy": "the update expression {}",
    r"for(?=\s+(tumbling|sliding))": "a window clause",
}
_NOT_AFTER_A_STEP = r"(?<![\w/@$:.-])"


def refusal(construct: str, source: QueryText, span: Span, advice: str = "") -> InputError:
    return source.error(f"{construct} is not supported{advice}", span)


def unsupported_at(source: QueryText, position: int) -> InputError | None:
    """The refusal of the construct that made the parser stop at `position`, if one did."""
    before = len(source.text[:position].rstrip())
    for pattern, construct in _OPENERS.items():
        for word in re.finditer(f"{_NOT_AFTER_A_STEP}(?:{pattern})", source.text, re.IGNORECASE):
            if word.end() == before and source.text[position:].strip():
                return refusal(construct.format(word[0]), source, Span(*word.span()))
    # Of a doubled mark, the parser may have taken the first half.
    for start in (position, max(position - 1, 0)):
        for pattern, construct in _STOPPERS.items():
            found = re.compile(pattern, re.IGNORECASE).match(source.text, start)
            if found and found.end() > position:
                return refusal(construct.format(found[0]), source, Span(*found.span()))
    return None
