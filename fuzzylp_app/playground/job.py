"""The limits and the problems of one request, inside its worker."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fuzzylp.errors import FuzzyLPError
from fuzzylp.limits import limited
from fuzzylp_app.playground.protocol import Budget, Json, problem_record

_MAX_PROBLEMS = 50


@dataclass
class Job:
    budget: Budget
    problems: list[Json] = field(default_factory=list)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Run a block within the budget. An error ends the block only, so its finds are kept."""
        with limited(self.budget.timeout, self.budget.max_memory) as limits:
            try:
                yield
            except MemoryError:
                self.note([limits.memory_error()])
            except FuzzyLPError as error:
                self.note(error.problems)

    def warn(self, text: str) -> None:
        self.note([FuzzyLPError(text)], "warning")

    def note(self, problems: Iterable[FuzzyLPError], severity: str = "error") -> None:
        self.problems += [problem_record(problem, severity) for problem in problems]
        self.problems.sort(key=lambda problem: problem["severity"] != "error")
        del self.problems[_MAX_PROBLEMS:]
