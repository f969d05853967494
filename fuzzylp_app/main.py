"""The `fuzzylp` command: finds a subcommand, and turns its outcome into an exit status."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from fuzzylp.errors import FuzzyLPError
from fuzzylp_app import status

# Each has a module in `commands`, with a click command named `command`.
COMMANDS = (
    "run",
    "compile",
    "trace",
    "repl",
    "lattice",
    "tune",
    "unfold",
    "xpath",
    "xquery",
    "search",
    "match",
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
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            outcome = super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            return status.INTERRUPTED
        except BrokenPipeError:
            # The reader has what it wanted. Leave nothing for the exit to flush.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return status.FOUND
        return outcome


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="fuzzylp", prog_name="fuzzylp")
def fuzzylp() -> None:
    """Run fuzzy logic programs, and ask XML graded questions.

    The exit status is 0 with answers, 1 with none, and 2 on an error or a limit.
    """


def run(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status, which a command gives by returning it."""
    try:
        outcome = fuzzylp.main(list(arguments), prog_name="fuzzylp", standalone_mode=False)
    except click.ClickException as error:
        error.show()
    except click.Abort:
        return status.INTERRUPTED
    except (FuzzyLPError, OSError) as error:
        status.report(error)
    except MemoryError:
        status.report("out of memory")
    except Exception as error:
        if os.environ.get("FUZZYLP_TRACEBACK"):
            raise
        status.report(f"internal error: {error!r} (FUZZYLP_TRACEBACK=1 shows where)")
    else:
        return outcome if isinstance(outcome, int) else status.FOUND
    return status.FAILED


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    status.own_process()
    status.leave(run(sys.argv[1:]))
