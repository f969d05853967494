"""The ranked answers of one query."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Generic, SupportsIndex, overload

from xpath_frontend.answers.display import results_frame, results_html
from xpath_frontend.answers.notices import merged
from xpath_frontend.answers.ranking import RankedT

if TYPE_CHECKING:
    from pandas import DataFrame


class Results(list[RankedT], Generic[RankedT]):
    """A list of answers, best first, with the `warnings` that the query gave."""

    def __init__(self, answers: Iterable[RankedT] = (), warnings: Iterable[str] = ()) -> None:
        super().__init__(answers)
        # With the withdrawals, which matter where several results are merged.
        self.notices = merged(warnings)
        self.warnings = [str(notice) for notice in self.notices if notice]

    @overload
    def __getitem__(self, index: SupportsIndex) -> RankedT: ...

    @overload
    def __getitem__(self, index: slice) -> Results[RankedT]: ...

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return Results(found, self.notices) if isinstance(index, slice) else found

    def to_pandas(self) -> DataFrame:
        """A row for each answer, with the fields of the `jsonl` format."""
        return results_frame(self)

    def _repr_html_(self) -> str:
        return results_html(self, self.warnings)
