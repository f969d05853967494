"""What a prompt has loaded."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fuzzylp import Program
from fuzzylp.support.files import read_text
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.tree import Source
from fuzzylp_app.cli.rule_options import XmlFile
from fuzzylp_app.repl.typed_rules import source_of
from fuzzylp_app.support import status


@dataclass
class Workspace:
    """A program, of files and `typed` rules, with its `options`; and perhaps a document."""

    paths: tuple[str, ...]
    options: dict[str, Any]
    xml: XmlFile
    typed: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.document = document = self.xml.document()
        sources = [Source(path, read_text(path)) for path in self.paths]
        script = parse_program(*sources, source_of(self.typed))
        given = self.options.copy()
        if document is not None:
            given["functions"] = document.predicates(status.warn)
        if given.get("similarity"):
            given["similarity"] = Path(given["similarity"])
        self.program = Program(script, **given)

    def reloaded(self, **changes: Any) -> Workspace:
        """A new one, so that a change that fails costs nothing."""
        own = {name: changes.pop(name) for name in ("paths", "xml", "typed") if name in changes}
        return replace(self, options=self.options | changes, **own)
