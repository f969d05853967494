"""The arguments and the report that `tune` and `learn` share."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fuzzylp.errors import TimeLimitError
from fuzzylp.output.controls import printable
from fuzzylp.output.json_lines import json_text
from fuzzylp_app.cli import options
from fuzzylp_app.cli.rule_options import program_options, with_document, xml
from fuzzylp_app.support import status

if TYPE_CHECKING:
    from fuzzylp.tuning import Tuning


def tuning_command(fit: options.Command) -> options.Command:
    """Make a command of a function that takes `tune`'s arguments, and gives a `Tuning`."""

    # The report is written outside the limits, so that there is time for the best so far.
    @options.limits
    @functools.wraps(fit)
    def limited_fit(**given: Any) -> Any:
        return fit(**with_document(given))

    @click.argument("program", type=click.Path(path_type=Path))
    @click.argument("tests", type=click.Path())
    @click.option(
        "-o",
        "--output",
        type=click.Path(dir_okay=False, allow_dash=True),
        metavar="FILE",
        help="Write the tuned program here; with -, print it in place of the report.",
    )
    @program_options
    @xml
    @options.output_format("text", "jsonl")
    @functools.wraps(limited_fit)
    def command(
        program: Path, tests: str, output: str | None, output_format: str, **given: Any
    ) -> int:
        name, _, file = ("", "", tests) if Path(tests).exists() else tests.rpartition("=")
        if not name and file.lower().endswith(".csv"):
            raise click.UsageError(f"Name the predicate of these examples, as in PRED={file}.")
        inputs: list[str | Path | None] = [program, file, *(path for _, path in given["facts"])]
        inputs += given["similarity"], given["lattice"], given["xml"].name
        if output and Path(output).resolve() in (Path(each).resolve() for each in inputs if each):
            raise click.BadParameter(
                "this would overwrite an input; choose another", param_hint="-o"
            )
        given |= {"program": program, "tests": {name: file} if name else Path(file)}
        given["similarity"] = given["similarity"] and Path(given["similarity"])
        try:
            _write(limited_fit(**given), output, output_format)
        except TimeLimitError as stop:
            if best := getattr(stop, "best", None):
                _write(best, output, output_format)
                stop.message += "; this is the best choice so far"
            raise
        return status.FOUND

    return command


def _write(tuning: Tuning, output: str | None, output_format: str) -> None:
    for warning in tuning.warnings:
        status.warn(warning)
    if output == "-":
        click.echo(tuning.program, nl=False)
        return
    click.echo(printable(_report(tuning)) if output_format == "text" else _record(tuning))
    if output is not None:
        Path(output).write_text(tuning.program, encoding="utf-8")


def _report(tuning: Tuning) -> str:
    from fuzzylp import Answer

    def shown(degree: Any) -> str:
        return Answer(degree, {}).written_degree

    rows = [("expected", "tuned", "goal")]
    rows += [
        (shown(each.expected), shown(each.degree), each.goal + "  (held out)" * each.is_held_out)
        for each in tuning.results
    ]
    errors = f"error = {shown(tuning.error)}"
    if held := sum(each.is_held_out for each in tuning.results):
        errors += f" in {len(tuning.results) - held:,} tests\n"
        errors += f"held-out error = {shown(tuning.held_out_error)} in {held:,} tests"
    width = max(len(cell) for row in rows for cell in row[:2])
    return "\n".join(
        [
            *(f"{unknown} = {value}" for unknown, value in tuning.choices.items()),
            f"{errors}\n",
            *(f"{expected:<{width}}  {degree:<{width}}  {goal}" for expected, degree, goal in rows),
        ]
    )


def _record(tuning: Tuning) -> str:
    from fuzzylp import Answer

    def exact(degree: Any) -> float | str:
        return Answer(degree, {}).portable_degree

    tests = [
        {"goal": each.goal, "expected": exact(each.expected), "degree": exact(each.degree)}
        | ({"held_out": True} if each.is_held_out else {})
        for each in tuning.results
    ]
    held_out = {} if tuning.held_out_error is None else {"held_out_error": tuning.held_out_error}
    return json_text({"choices": tuning.choices, "error": tuning.error, **held_out, "tests": tests})
