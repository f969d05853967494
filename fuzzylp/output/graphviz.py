"""Users' text, kept as text in a Graphviz graph."""

from collections.abc import Iterable

from fuzzylp.output.controls import printable

# Graphviz reads entities, as well as backslashes, inside a plain label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def dot_string(lines: Iterable[str], *, flush_left: bool = False) -> str:
    """A quoted label that shows these lines."""
    escaped = [printable(line).translate(_ESCAPES) for line in lines]
    return '"' + ("\\l".join([*escaped, ""]) if flush_left else "\\n".join(escaped)) + '"'
