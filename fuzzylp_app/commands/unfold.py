"""`fuzzylp unfold`: a program with one rule replaced by its resolvents."""

from pathlib import Path
from typing import Any

import click

from fuzzylp_app.cli import options
from fuzzylp_app.cli.rule_options import program_options, with_document, xml
from fuzzylp_app.support import status


@click.command("unfold")
@click.argument("program", type=click.Path(path_type=Path))
@click.argument("rule")
@program_options
@xml
@options.limits
def command(program: Path, rule: str, similarity: str | None, **loading: Any) -> int:
    """Print a program with one rule unfolded, so that it has the same answers in fewer steps.

    RULE is the rule's number, counted from 1 with the facts: 2, or R2 as a trace shows it.

    \b
    fuzzylp unfold loan.fpl 2 > unfolded.fpl
    """
    from fuzzylp.unfolding import unfold

    number = rule.removeprefix("R")
    if not number.isdecimal():
        raise click.BadParameter(f"{rule!r} is not a rule's number, such as 2", param_hint="RULE")
    loading = with_document(loading)
    text = unfold(program, int(number), similarity=similarity and Path(similarity), **loading)
    click.echo(text, nl=False)
    return status.FOUND
