"""What a prompt has loaded."""

from __future__ import annotations

from typing import Any

from fuzzylp_app.cli.rule_options import load_program
from fuzzylp_app.support import status
from xpath_frontend import Document


class Workspace:
    """A program and perhaps a document, read from their files. `options` are the program's."""

    def __init__(self, paths: tuple[str, ...], options: dict[str, Any], xml: str | None) -> None:
        self.paths, self._options, self._xml = paths, options, xml
        self.document = None if xml is None else Document.from_file(xml)
        functions = None if self.document is None else self.document.predicates(status.warn)
        self.program = load_program(paths, **options, functions=functions)

    def reloaded(
        self, paths: tuple[str, ...] = (), xml: str | None = None, **options: Any
    ) -> Workspace:
        """A new one with some changes, so that a change that fails costs nothing."""
        return Workspace(paths or self.paths, self._options | options, xml or self._xml)
