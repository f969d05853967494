"""Writing JSON that is safe to show on a terminal."""

import json

from fuzzylp.output.controls import HIGH_CONTROL, has_high_control

_json = json.JSONEncoder(ensure_ascii=False).encode


def json_text(value: object) -> str:
    """JSON on one line, in which only control characters are escaped."""
    return printable_json(_json(value))


def printable_json(text: str) -> str:
    """A text of JSON, with the control characters that its encoder lets through escaped too."""
    if has_high_control(text):
        return HIGH_CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", text)
    return text
