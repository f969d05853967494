"""The ranked answers of one query."""

from collections.abc import Iterable
from typing import Generic

from xpath_frontend.ranking import AnswerT


class Results(list[AnswerT], Generic[AnswerT]):
    """A list of answers, best first, with the `warnings` that the query gave."""

    def __init__(self, answers: Iterable[AnswerT] = (), warnings: Iterable[str] = ()) -> None:
        super().__init__(answers)
        self.warnings = list(warnings)
