"""The ranked answers of one query."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Generic, SupportsIndex, overload

from xpath_frontend.ranking import AnswerT

if TYPE_CHECKING:
    from pandas import DataFrame


class Results(list[AnswerT], Generic[AnswerT]):
    """A list of answers, best first, with the `warnings` that the query gave."""

    def __init__(self, answers: Iterable[AnswerT] = (), warnings: Iterable[str] = ()) -> None:
        super().__init__(answers)
        self.warnings = list(warnings)

    @overload
    def __getitem__(self, index: SupportsIndex) -> AnswerT: ...

    @overload
    def __getitem__(self, index: slice) -> Results[AnswerT]: ...

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        return Results(found, self.warnings) if isinstance(index, slice) else found

    def to_pandas(self) -> DataFrame:
        """A row for each answer, with the fields of the `jsonl` format."""
        from xpath_frontend.display import results_frame

        return results_frame(self)

    def _repr_html_(self) -> str:
        from xpath_frontend.display import results_html

        return results_html(self, self.warnings)
