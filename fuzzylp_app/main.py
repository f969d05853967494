"""The `fuzzylp` command: finds a subcommand, and turns its outcome into an exit status."""

import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

import click

from fuzzylp.errors import suggestion
from fuzzylp.output.controls import printable
from fuzzylp_app.support import status

# Each has a module in `commands`, with a click command named `command`.
COMMANDS = (
    "run",
    "compile",
    "trace",
    "repl",
    "lattice",
    "tune",
    "learn",
    "unfold",
    "xpath",
    "xquery",
    "search",
    "match",
    "examples",
    "serve",
    "doctor",
    "completion",
)


class LazyGroup(click.Group):
    """Imports a command only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"fuzzylp_app.commands.{cmd_name}").command
        if ctx.resilient_parsing:
            _complete_files(command)
        return command

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}{suggestion(args[0], COMMANDS) or '.'}")
        return super().resolve_command(ctx, args)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except BrokenPipeError:  # While printing the help or the version.
            ctx.exit(_reader_has_gone())

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Wrap each command's first sentence, where click would cut it short."""
        commands = {name: self.get_command(ctx, name) for name in COMMANDS}
        with formatter.section("Commands"):
            formatter.write_dl(
                [(name, c.get_short_help_str(200)) for name, c in commands.items() if c]
            )

    def invoke(self, ctx: click.Context) -> object:
        try:
            outcome = super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            return status.INTERRUPTED
        except BrokenPipeError:
            return _reader_has_gone()
        return outcome


def _reader_has_gone() -> int:
    """It has what it wanted. Leave nothing for the exit to flush."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status.FOUND


def _complete_files(command: click.Command) -> None:
    """Have the shell offer files wherever the help says that one can stand."""
    for parameter in command.params:
        if parameter.type is click.STRING and re.search("FILE|PROGRAM", parameter.metavar or ""):
            parameter.type = click.Path()
    for subcommand in getattr(command, "commands", {}).values():
        _complete_files(subcommand)


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fuzzylp", prog_name="fuzzylp")
def fuzzylp() -> None:
    """Rank things by wishes that can be partly met: with rules, or with queries on XML.

    The exit status is 0 with answers, 1 with none, and 2 on an error or a limit.
    """


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status, which a command gives by returning it."""
    try:
        outcome = fuzzylp.main(list(arguments), prog_name="fuzzylp", standalone_mode=False)
    except click.ClickException as error:
        error.show(shown := io.StringIO())
        sys.stderr.write(printable(shown.getvalue()))
    except click.Abort:
        return status.INTERRUPTED
    except Exception as error:
        status.report_failure(error)
    else:
        return outcome if isinstance(outcome, int) else status.FOUND
    return status.FAILED


def main() -> NoReturn:
    if sys.getfilesystemencoding() == "ascii" and not all(map(str.isascii, sys.argv)):
        # The locale gives these arguments no meaning, so start again and take them as UTF-8.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status.own_process()
    status.leave(run(sys.argv[1:]))
