"""What all answers have in common, whichever query gave them."""

from dataclasses import dataclass
from typing import Any, Protocol

USUAL_FIELDS = ["rsv", "name", "text", "path", "file", "line"]


@dataclass(frozen=True)
class Factor:
    """One part of an explanation. An answer's factors multiply out to its degree.

    `parts` tell how this factor came about; their `label`s say how they combine.
    """

    label: str
    degree: float
    parts: tuple["Factor", ...] = ()

    def record(self) -> dict[str, Any]:
        parts = {"parts": [part.record() for part in self.parts]} if self.parts else {}
        return {
            "label": self.label,
            "degree": getattr(self.degree, "portable", self.degree),
            **parts,
        }


class Ranked(Protocol):
    """What ranking and the writers need of an answer."""

    @property
    def rsv(self) -> float: ...

    @property
    def factors(self) -> tuple[Factor, ...]: ...

    def record(self) -> dict[str, Any]:
        """Its fields, as `jsonl` shows them."""

    def xml(self) -> str:
        """Its element of the `xml` output."""
