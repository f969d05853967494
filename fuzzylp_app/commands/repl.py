"""`fuzzylp repl`: goals and queries, interactively."""

import sys
from functools import partial
from typing import Any

import click

from fuzzylp_app.cli import options, rule_options
from fuzzylp_app.cli.rule_options import program_options
from fuzzylp_app.support import status


@click.command("repl")
@click.argument("programs", nargs=-1, metavar="[PROGRAM...]")
@program_options
@partial(rule_options.xml, may_follow=True)
@click.option(
    "--timeout",
    type=options.Number(0, min_open=True),
    metavar="SECONDS",
    help="Stop any one line after this long.",
)
@click.option(
    "--max-memory",
    type=options.Size(),
    metavar="SIZE",
    help="Stop any one line past this much memory, such as 500M or 2G.",
)
def command(
    programs: tuple[str, ...],
    xml: rule_options.XmlFile,
    timeout: float | None,
    max_memory: int | None,
    **loading: Any,
) -> int:
    """Ask goals and XPath queries at a prompt; :help lists its commands.

    Lines may be piped in as well. The exit status is then 2 if any of them had an error.
    """
    from fuzzylp.limits import limited
    from fuzzylp_app.repl.session import Session
    from fuzzylp_app.repl.workspace import Workspace

    with limited(timeout, max_memory):
        session = Session(Workspace(programs, loading, xml), timeout, max_memory)
    if sys.stdin.isatty() and sys.stdout.isatty():
        from fuzzylp_app.repl.prompt import converse

        converse(session)
        return status.FOUND
    outcome = status.FOUND
    for line in sys.stdin:
        if line.strip() and not session.execute(line):
            outcome = status.FAILED
        sys.stdout.flush()
        if session.is_over:
            break
    return outcome
