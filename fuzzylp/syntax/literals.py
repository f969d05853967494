"""The values of numbers and quoted texts, as Prolog spells them."""

import math
import re

_ESCAPE = re.compile(
    r"""\\(?:x([0-9a-fA-F]+)\\?|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|([0-7]+)\\?|(.))|''|""|``""",
    re.DOTALL,
)
_NAMED = dict(zip("abfnrtves\\'\"`", "\a\b\f\n\r\t\v\x1b \\'\"`", strict=True)) | {"\n": ""}
_SURROGATES = range(0xD800, 0xE000)


def unquoted(token: str) -> str:
    """What stands between a token's quotes. Raises ValueError on a bad escape."""

    def character(match: re.Match[str]) -> str:
        if not match[0].startswith("\\"):
            return token[0] if match[0][0] == token[0] else match[0]
        if match[5] in _NAMED:
            return _NAMED[match[5]]
        if match[5] is None:
            code = int(match[4], 8) if match[4] else int(match[1] or match[2] or match[3], 16)
            if code <= 0x10FFFF and code not in _SURROGATES:
                return chr(code)
        raise ValueError(f"{match[0]} is not an escape; for a backslash, write \\\\")

    return _ESCAPE.sub(character, token[1:-1])


def number_value(token: str) -> int | float:
    """Raises ValueError on a number that is too large."""
    if token.startswith("0'"):
        return ord("'" if token == "0''" else unquoted(f"'{token[2:]}'") or "\n")
    if token.startswith(("0x", "0o", "0b")):
        return int(token, 0)
    if "Inf" in token or "NaN" in token:
        return math.inf if "Inf" in token else math.nan
    try:
        value = int(token) if token.replace("_", "").isdigit() else float(token)
    except ValueError:
        value = math.inf
    if value == math.inf:
        raise ValueError("this number is too large")
    return value
