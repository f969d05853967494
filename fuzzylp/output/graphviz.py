"""Users' text, kept as text in a Graphviz graph."""

from collections.abc import Iterable

# Graphviz reads entities, as well as backslashes, inside a plain label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def dot_string(lines: Iterable[str]) -> str:
    """A quoted label that shows these lines."""
    return '"' + "\\n".join(line.translate(_ESCAPES) for line in lines) + '"'
