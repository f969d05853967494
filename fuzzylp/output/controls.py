"""Keeping the control characters of documents and file names from doing harm."""

import re

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
HIGH_CONTROL = re.compile("[\x7f-\x9f]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_characters(text: str) -> str:
    """A character that XML cannot hold becomes U+FFFD."""
    return _NOT_XML.sub("\ufffd", text)


def printable(text: str) -> str:
    r"""Each control character but tab and newline as its code, such as `\x1b`."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def has_high_control(text: str) -> bool:
    """Whether there is a DEL or a C1 character, which JSON and XML allow unescaped."""
    return "\x7f" in text if text.isascii() else bool(HIGH_CONTROL.search(text))
