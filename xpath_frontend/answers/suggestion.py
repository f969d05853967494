"""What the debugger answers with."""

from dataclasses import dataclass
from typing import Any

from fuzzylp.support.degrees import format_degree, rounded
from xpath_frontend.answers.markup import escaped
from xpath_frontend.answers.ranked import Factor


@dataclass(frozen=True)
class Suggestion:
    """A query that has `count` answers, the `edits` that lead to it, and their chance degree."""

    cd: float
    query: str
    edits: tuple[str, ...]
    count: int

    @property
    def rsv(self) -> float:
        """`cd`, under the name by which all answers are ranked."""
        return self.cd

    @property
    def factors(self) -> tuple[Factor, ...]:
        return ()

    def record(self) -> dict[str, Any]:
        edits = list(self.edits)
        return {"cd": rounded(self.cd), "query": self.query, "edits": edits, "count": self.count}

    def xml(self) -> str:
        edits = "".join(f"<edit>{escaped(edit)}</edit>" for edit in self.edits)
        start = f'<suggestion cd="{format_degree(self.cd)}" count="{self.count}">'
        return f"{start}<query>{escaped(self.query)}</query>{edits}</suggestion>"

    def summary(self, where: str = "") -> str:
        """Such as `5 answers (SWAP hotl hotel)`."""
        edits = f" ({', '.join(self.edits)})" if self.edits else ""
        return f"{self.count} answer{'s' * (self.count != 1)}{where}{edits}"
