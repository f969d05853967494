"""Writing the answers to a goal, each as soon as it is found."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TextIO

from fuzzylp.output.controls import printable
from fuzzylp.output.json_lines import json_text
from fuzzylp.output.spreadsheets import write_csv

if TYPE_CHECKING:
    from fuzzylp import Answer

FORMATS = ("text", "jsonl", "csv")

# As wide as 0.666667, so that the bindings of most answers line up.
_DEGREE_WIDTH = 8


def write_answers(
    answers: Iterable[Answer], variables: Sequence[str], output_format: str, out: TextIO
) -> None:
    if output_format == "csv":
        rows = ([str(each.portable_degree), *each.written_bindings.values()] for each in answers)
        write_csv(out, ["degree", *variables], rows)
        return
    for answer in answers:
        is_json = output_format == "jsonl"
        out.write(f"{json_text(record(answer)) if is_json else printable(line(answer))}\n")


def record(answer: Answer) -> dict[str, Any]:
    """An answer as `jsonl` has it."""
    return {"degree": answer.portable_degree, "bindings": answer.written_bindings}


def line(answer: Answer) -> str:
    """An answer as `text` has it."""
    bindings = ", ".join(f"{name} = {text}" for name, text in answer.written_bindings.items())
    return f"{answer.written_degree:<{_DEGREE_WIDTH}}  {bindings}".rstrip()
