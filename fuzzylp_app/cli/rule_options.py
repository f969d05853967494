"""The options by which commands load a program."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from fuzzylp_app.cli import options
from fuzzylp_app.support import status

if TYPE_CHECKING:
    from fuzzylp import Program

# What `load_program` takes, under the names of `Program`'s arguments.
program_options = options.together(
    click.option(
        "--lattice",
        default="unit",
        show_default=True,
        metavar="NAME|FILE",
        help="The truth degrees and their connectives; `fuzzylp lattice list` has the names.",
    ),
    click.option(
        "--sim", "similarity", metavar="FILE", help="Similarity equations, for weak unification."
    ),
    click.option(
        "--sim-cut",
        "similarity_cut",
        metavar="D",
        help="Unify only terms that are at least this similar.",
    ),
    click.option(
        "--facts",
        multiple=True,
        type=options.Assignment(),
        metavar="PRED=FILE.csv",
        help="Facts from a CSV file with a header; a column named degree is the weight.",
    ),
    click.option(
        "--columns",
        multiple=True,
        type=options.Assignment(),
        metavar="PRED=NAME[:TYPE],...",
        help="Read these columns of PRED's files, as text, number, integer or degree.",
    ),
    click.option(
        "--no-failure-steps",
        "failure_steps",
        flag_value=False,
        default=True,
        help="Let an atom with no derivation fail, instead of counting as bottom.",
    ),
    click.option(
        "--sandbox",
        is_flag=True,
        help="Refuse Prolog that could reach files, processes, the network or Python.",
    ),
)


xml = click.option(
    "--xml", metavar="FILE", help="A document for rules to ask with xpath/2 and value/2."
)


def load_program(paths: tuple[str, ...], xml: str | None = None, **arguments: Any) -> Program:
    """The program of some files, after telling the user of its warnings."""
    from fuzzylp import Program

    if xml is not None:
        from xpath_frontend import Document

        arguments["functions"] = Document.from_file(xml).predicates(status.warn)
    program = Program.from_file(*paths, **arguments)
    for warning in program.warnings:
        status.report(warning, "warning")
    return program
