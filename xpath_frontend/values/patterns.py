"""The regular expressions of later XPath: `matches`, `replace` and `tokenize`."""

import math
import time
from collections.abc import Callable
from functools import lru_cache, reduce
from operator import or_
from typing import Any

import regex

from fuzzylp.errors import EvaluationError
from fuzzylp.limits import current_limits

_FLAGS = {"i": regex.IGNORECASE, "m": regex.MULTILINE, "s": regex.DOTALL, "x": 0, "q": 0}
_OCTAL = r"\\[1-7][0-7]{2}"
_PART = regex.compile(
    _OCTAL + r"|\\[pP]\{[^}]*\}|\\.|(\[\^?(?:\\.|-(?1)|[^\]\\])+\])|[$^.]", regex.DOTALL
)
_CLASS_OR_SPACE = regex.compile(r"(\\\S|(\[\^?(?:\\.|-(?2)|[^\]\\])+\]))|\s", regex.DOTALL)
_ESCAPE = regex.compile(r"-?\\[sSwW]-?|\\[pP]\{[^}]*\}|\\.", regex.DOTALL)
_SUBTRACTION = regex.compile(r"(\[\^?(?:\\.|[^\]\\])+?)-(\[.*\])\]", regex.DOTALL)
# What the standard means by these, as members of a class. Python's differ.
_SETS = {
    r"\s": r"\t\n\r\x20",
    r"\S": r"\x00-\x08\x0b\x0c\x0e-\x1f\x21-\U0010ffff",
    r"\w": r"\p{L}\p{M}\p{N}\p{S}",
    r"\W": r"\p{P}\p{Z}\p{C}",
}
# The standard's syntax, but for the pairing of round brackets, which the library checks.
_STANDARD = regex.compile(
    r"""(?(DEFINE)
      (?<category> L[ultmo]? | M[nce]? | N[dlo]? | P[cdseifo]? | Z[slp]? | S[mcko]? | C[cfon]? )
      (?<escape> \\ (?: [nrt\\|.?*+(){}$\-\[\]^sSdDwW] | [pP] \{ (?: (?&category) | Is[\w-]+ ) \} ))
      (?<class> \[ \^?+ (?: (?&escape) | (?!-\[) [^\\\[\]] )++ (?: - (?&class) )? \] )
      (?<atom> [^\\?*+{}(|\[\]] | (?&escape) | (?&class) | \\[1-9] )
      (?<count> [?*+] | \{ [0-9]+ (?: ,[0-9]* )? \} )
    ) (?: \( (?: \?: )? | \| | (?&atom) (?: (?&count) \?? )? )*+""",
    regex.VERBOSE,
)
_MOST_REPEATS = 100_000
_REPLACEMENT = regex.compile(r"\\([\\$])|\$(\d+)|[\\$]")


@lru_cache(maxsize=256)
def compiled(pattern: str, flags: str = "") -> regex.Pattern[str]:
    if unknown := set(flags) - set(_FLAGS):
        raise EvaluationError(f"unknown flag {min(unknown)}; there are {', '.join(_FLAGS)}")
    if "q" in flags:
        written = regex.escape(pattern)
    elif _unrolled_size(pattern) > _MOST_REPEATS:
        raise EvaluationError(f"a pattern may demand {_MOST_REPEATS:,} repetitions at most")
    else:
        written = _PART.sub(lambda part: _translated(part[0], flags), _dense(pattern, flags))
    try:
        return regex.compile(written, reduce(or_, map(_FLAGS.__getitem__, flags), regex.V0))
    except (regex.error, RecursionError) as error:
        raise EvaluationError(f"{pattern!r} is not a regular expression: {error}") from None


@lru_cache(maxsize=256)
def _check_standard(pattern: str, flags: str = "") -> None:
    """Refuse what only the library knows, such as `(?=…)`."""
    if "q" not in flags and (rest := _STANDARD.sub("", _dense(pattern, flags), count=1)):
        raise EvaluationError(f"with --strict, the pattern {pattern!r} is wrong from {rest!r} on")


def _dense(pattern: str, flags: str) -> str:
    """The flag x removes white space, even after a backslash, but not inside a class."""
    return _CLASS_OR_SPACE.sub(lambda part: part[1] or "", pattern) if "x" in flags else pattern


def _unrolled_size(pattern: str) -> int:
    """At most how often a part must repeat. The library compiles a copy for each time."""
    of_groups = [int(count or 2) for count in regex.findall(r"\)(?:\{(\d{1,20})|\+)", pattern)]
    of_others = map(int, regex.findall(r"(?<!\))\{(\d{1,20})", pattern))
    return math.prod(filter(None, of_groups)) * max([1, *of_others])


def _translated(part: str, flags: str) -> str:
    if regex.fullmatch(_OCTAL, part):  # To the library it is a character's code.
        raise EvaluationError(f"{part} is ambiguous; put the reference to a group in (?:…)")
    if part == "$" and "m" not in flags:
        return r"\Z"  # Python's would also match before a last newline.
    if part == "." and "s" not in flags:
        return r"[^\n\r]"
    if part == "^" and "m" in flags:
        return r"(?:\A|^(?!\Z))"  # No line starts after a last newline.
    if regex.match(r"\\[pP]", part) or part in _SETS:
        return f"(?-i:[{_members(part)}])"  # A category keeps its case.
    if subtraction := _SUBTRACTION.fullmatch(part):
        kept, removed = f"{subtraction[1]}]", subtraction[2]
        return f"(?:(?!{_translated(removed, flags)}){_translated(kept, flags)})"
    if regex.search(r"\\[pP]\{L[ult]\}", part) and "i" in flags:
        raise EvaluationError(f"the flag i cannot go with a category of case inside {part}")
    if "-[" in _ESCAPE.sub("_", part):
        raise EvaluationError(f"the class {part} subtracts one that is empty or never closed")
    return _ESCAPE.sub(lambda escape: _members(escape[0]), part)


def _members(escape: str) -> str:
    if members := _SETS.get(escape.strip("-")):
        return members + "\\-" * ("-" in escape)  # A hyphen beside a set makes no range.
    return regex.sub(r"\{Is(?=\w)", "{Block=", escape)  # The standard means no script by it.


def applied(name: str, text: str, *arguments: str) -> bool | str | list[str]:
    """`matches`, `replace` or `tokenize`. After `fn:`, it takes only the standard's syntax."""
    prefix, _, function = name.rpartition(":")
    result = _FUNCTIONS[function](text, *arguments)
    if prefix and arguments:
        _check_standard(arguments[0], *arguments[2 if function == "replace" else 1 :])
    return result


def matches(text: str, pattern: str, flags: str = "") -> bool:
    return _in_time(compiled(pattern, flags).search, text) is not None


def replace(text: str, pattern: str, replacement: str, flags: str = "") -> str:
    def replaced(found: regex.Match[str]) -> str:
        return _REPLACEMENT.sub(lambda part: _filled(part, found), replacement)

    how = (lambda _: replacement) if "q" in flags else replaced
    return str(_in_time(_never_empty(pattern, flags).sub, how, text))


def _filled(part: regex.Match[str], found: regex.Match[str]) -> str:
    if not (digits := part[2]):
        if not part[1]:
            raise EvaluationError(f"in a replacement, write {part[0]} as \\{part[0]}")
        return part[1]
    # `$12` is the first group and a 2, unless there are twelve groups.
    while len(digits) > 1 and int(digits) > found.re.groups:
        digits = digits[:-1]
    group = found[int(digits)] if int(digits) <= found.re.groups else ""
    return (group or "") + part[2][len(digits) :]


def tokenize(text: str, pattern: str | None = None, flags: str = "") -> list[str]:
    if pattern is None:
        return regex.findall(r"[^ \t\r\n]+", text)
    separator = _never_empty(pattern, flags)
    return list(_in_time(separator.split, text)[:: separator.groups + 1]) if text else []


_FUNCTIONS: dict[str, Callable[..., bool | str | list[str]]] = {
    each.__name__: each for each in (matches, replace, tokenize)
}


def _never_empty(pattern: str, flags: str) -> regex.Pattern[str]:
    if matches("", pattern, flags):
        raise EvaluationError(f"the pattern {pattern!r} must not match an empty text")
    return compiled(pattern, flags)


def _in_time(method: Callable[..., Any], *arguments: object) -> Any:
    """A pattern can take exponential time, during which Prolog checks no limit."""
    limits = current_limits()
    while True:
        left = limits.deadline and max(limits.deadline - time.monotonic(), 0.01)
        try:
            return method(*arguments, timeout=left)
        except TimeoutError:
            limits.check()
