"""Why an atom has its degree, as a tree that can be written as text or JSON."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol


class Reason(Protocol):
    """What can be drawn as a tree of degrees: a proof, or a factor of an XML answer."""

    @property
    def written_degree(self) -> str: ...

    @property
    def label(self) -> str: ...

    @property
    def parts(self) -> Sequence[Reason]: ...


@dataclass(frozen=True)
class Proof:
    """An atom or a built-in goal, with its values filled in, and the `parts` that it rests on.

    `formula` is the rule's body with degrees in place of goals, if it has a connective. `file` and
    `line` are those of the rule, fact or row. `note` explains a part that is out of the ordinary.
    """

    atom: str
    degree: Any
    written_degree: str = field(repr=False)
    portable_degree: float | str = field(repr=False)
    parts: tuple[Proof, ...] = ()
    formula: str | None = None
    file: str | None = None
    line: int | None = None
    note: str | None = None

    @property
    def label(self) -> str:
        """What follows the degree on its line of text."""
        text = f"{self.atom} <- {self.formula}" if self.formula else self.atom
        remarks = ", ".join(filter(None, [self.file and f"{self.file}:{self.line}", self.note]))
        return f"{text}  ({remarks})" if remarks else text

    def record(self) -> dict[str, Any]:
        """The fields that it has, for JSON."""
        optional = {name: getattr(self, name) for name in ("formula", "file", "line", "note")}
        optional["parts"] = [part.record() for part in self.parts]
        known = {name: value for name, value in optional.items() if value}
        return {"atom": self.atom, "degree": self.portable_degree, **known}

    def __str__(self) -> str:
        return "\n".join(proof_lines([self]))


def proof_lines(proofs: Sequence[Reason], indent: str = "") -> Iterator[str]:
    pending = [(proof, indent) for proof in reversed(proofs)]
    while pending:
        proof, indent = pending.pop()
        yield f"{indent}{proof.written_degree:<9} {proof.label}"
        pending += [(part, f"{indent}    ") for part in reversed(proof.parts)]
