"""`fuzzylp compile`: a program as Prolog."""

import sys
from typing import Any

import click

from fuzzylp_app.cli.rule_options import load_program, program_options
from fuzzylp_app.support import status


@click.command("compile")
@click.argument("programs", nargs=-1, required=True, metavar="PROGRAM...")
@click.option("--plain", is_flag=True, help="FLOPER's translation: a call for each connective.")
@program_options
def command(programs: tuple[str, ...], **loading: Any) -> int:
    """Print a program as Prolog that swipl loads alone.

    Each predicate gains a last argument, its degree.

    \b
    fuzzylp compile loan.fpl > loan.pl
    """
    sys.stdout.write(load_program(programs, **loading).to_prolog())
    return status.FOUND
