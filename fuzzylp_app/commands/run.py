"""`fuzzylp run`: the answers to a goal."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from fuzzylp_app.cli import options, rule_options
from fuzzylp_app.cli.rule_options import load_program, program_options
from fuzzylp_app.cli.rule_writers import FORMATS, without_quotes, write_answers
from fuzzylp_app.support import status

if TYPE_CHECKING:
    from fuzzylp.answers import AnswerBlock


@click.command("run")
@click.argument("programs", nargs=-1, metavar="PROGRAM...")
@click.option("-g", "--goal", required=True, help="What to ask, such as 'credit(X)'.")
@click.option(
    "--best",
    is_flag=True,
    help="One answer for each binding, with its best degree, best first. Ends on cycles.",
)
@options.top
@options.threshold
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Stop after N answers.")
@click.option("--explain", is_flag=True, help="Show each answer's proof, down to facts and rows.")
@program_options
@rule_options.xml
@click.option("--raw", is_flag=True, help="Write values without Prolog's quotes.")
@options.output_format(*FORMATS)
@options.limits
def command(
    programs: tuple[str, ...],
    goal: str,
    best: bool,
    top: int | None,
    threshold: str | None,
    limit: int | None,
    explain: bool,
    raw: bool,
    output_format: str,
    **loading: Any,
) -> int:
    """Answer a goal from a fuzzy logic program, with degrees.

    By default there is an answer for each derivation, in the order in which Prolog finds them.

    \b
    fuzzylp run loan.fpl -g 'credit(X)' --best
    """
    program = load_program(programs, **loading)
    answers = program.query(
        goal, best=best, top=top, threshold=threshold, limit=limit, explain=explain
    )
    for warning in answers.warnings:
        status.warn(warning)
    outcome = status.NOTHING_FOUND

    def noted() -> Iterator[AnswerBlock]:
        nonlocal outcome
        for block in answers.blocks():
            outcome = status.FOUND
            yield without_quotes(block) if raw else block
            if not (best or top):
                sys.stdout.flush()  # The next derivation may take long, or never come.

    write_answers(noted(), [*answers.variables, *["proof"] * explain], output_format, sys.stdout)
    if outcome == status.NOTHING_FOUND:
        if sys.stderr.isatty():
            print("no answers", file=sys.stderr)
        for hint in program.hints(goal):
            status.report(hint, "hint")
    return outcome
