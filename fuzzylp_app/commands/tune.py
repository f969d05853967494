"""`fuzzylp tune`: values for a program's unknowns."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fuzzylp.output.controls import printable
from fuzzylp.output.json_lines import json_text
from fuzzylp_app.cli import options
from fuzzylp_app.cli.rule_options import program_options
from fuzzylp_app.support import status

if TYPE_CHECKING:
    from fuzzylp.tuning import Tuning


@click.command("tune")
@click.argument("program", type=click.Path(path_type=Path))
@click.argument("tests", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, allow_dash=True),
    metavar="FILE",
    help="Write the tuned program here; with -, print it in place of the report.",
)
@program_options
@options.output_format("text", "jsonl")
@options.limits
def command(
    program: Path,
    tests: Path,
    output: str | None,
    output_format: str,
    similarity: str | None,
    **loading: Any,
) -> int:
    """Choose the unknown degrees and connectives that fit some tests best.

    #s1 is an unknown degree, and #&s2, #|s3, #@s4 and #<s5 are unknown connectives.
    TESTS has lines such as `0.7 -> popularity(sun).`

    \b
    fuzzylp tune spam.fpl spam.tests -o tuned.fpl
    """
    from fuzzylp.tuning import tune

    if output and Path(output).resolve() in (program.resolve(), tests.resolve()):
        raise click.BadParameter("this would overwrite an input; choose another", param_hint="-o")
    tuning = tune(program, tests, similarity=similarity and Path(similarity), **loading)
    for warning in tuning.warnings:
        status.report(warning, "warning")
    if output == "-":
        click.echo(tuning.program, nl=False)
        return status.FOUND
    click.echo(printable(_report(tuning)) if output_format == "text" else _record(tuning))
    if output is not None:
        Path(output).write_text(tuning.program, encoding="utf-8")
    return status.FOUND


def _report(tuning: Tuning) -> str:
    from fuzzylp import Answer

    def shown(degree: Any) -> str:
        return Answer(degree, {}).written_degree

    rows = [("expected", "tuned", "goal")]
    rows += [(shown(each.expected), shown(each.degree), each.goal) for each in tuning.results]
    width = max(len(cell) for row in rows for cell in row[:2])
    return "\n".join(
        [
            *(f"{unknown} = {value}" for unknown, value in tuning.choices.items()),
            f"error = {shown(tuning.error)}\n",
            *(f"{expected:<{width}}  {degree:<{width}}  {goal}" for expected, degree, goal in rows),
        ]
    )


def _record(tuning: Tuning) -> str:
    from fuzzylp import Answer

    def exact(degree: Any) -> float | str:
        return Answer(degree, {}).portable_degree

    tests = [
        {"goal": each.goal, "expected": exact(each.expected), "degree": exact(each.degree)}
        for each in tuning.results
    ]
    record = {"choices": tuning.choices, "error": tuning.error, "tests": tests}
    return json_text(record)
