"""What all answers have in common, whichever query gave them."""

from dataclasses import dataclass
from typing import Any, Protocol

from fuzzylp.output.proofs import Proof
from fuzzylp.support.degrees import WrittenDegree, format_degree

USUAL_FIELDS = ["rsv", "name", "text", "path", "file", "line"]


@dataclass(frozen=True)
class Factor:
    """One part of an explanation. An answer's factors multiply out to its degree.

    `parts` tell how this factor came about; their `label`s say how they combine.
    """

    label: str
    degree: float
    parts: tuple["Factor", ...] = ()
    # Of the rule or fact that gave it.
    file: str | None = None
    line: int | None = None

    @classmethod
    def of_proof(cls, proof: Proof) -> "Factor":
        degree: Any = proof.degree
        if not isinstance(degree, float):
            degree = WrittenDegree.of(degree, proof.written_degree, proof.portable_degree)
        parts = tuple(map(cls.of_proof, proof.parts))
        return cls(proof.label, degree, parts, proof.file, proof.line)

    @property
    def written_degree(self) -> str:
        return format_degree(self.degree)

    def record(self) -> dict[str, Any]:
        degree = getattr(self.degree, "portable", self.degree)
        place = {"file": self.file, "line": self.line} if self.file else {}
        parts = {"parts": [part.record() for part in self.parts]} if self.parts else {}
        return {"label": self.label, "degree": degree, **place, **parts}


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
