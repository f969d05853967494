"""The options that mean the same on every command that answers."""

import functools
import math
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from fuzzylp.limits import limited
from fuzzylp_app.support.watchdog import watchdog

Command = Callable[..., Any]

_SIZE = re.compile(r"(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?", re.IGNORECASE)
_LEAST_MEMORY = 2**20


class Size(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "size"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        if not (match := _SIZE.fullmatch(str(value))):
            self.fail(f"{value!r} is not a size such as 500M or 2G", param, ctx)
        size = int(float(match[1]) * 1024 ** " kmgt".index(match[2].lower() or " "))
        if size < _LEAST_MEMORY:
            self.fail(f"{value!r} is under a megabyte; write it like 500M or 2G", param, ctx)
        return size


class Number(click.FloatRange):
    """click's range, less the `nan` that it lets through."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value!r} is not a number", param, ctx)
        return number


class Assignment(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """`NAME=VALUE`, as a pair."""

    name = "assignment"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[str, str]:
        name, equals, assigned = str(value).partition("=")
        if not (name and equals):
            self.fail(f"{value!r} is not of the form {param and param.metavar}", param, ctx)
        return name, assigned


top = click.option(
    "--top", type=click.IntRange(min=1), metavar="K", help="Keep the K best answers."
)

sandbox = click.option(
    "--sandbox",
    is_flag=True,
    help="Refuse Prolog that could reach files, processes, the network or Python.",
)

threshold = click.option("--threshold", metavar="D", help="Keep answers of at least this degree.")

unit_threshold = click.option(
    "--threshold", type=Number(0, 1), metavar="D", help="Keep answers of at least this degree."
)


documents = click.argument("files", nargs=-1, type=click.Path(allow_dash=True, readable=False))


class Reading(NamedTuple):
    """How documents are read, and which of a folder's."""

    html: bool = False
    encoding: str | None = None
    recover: bool = False
    include: tuple[str, ...] = ()


def _known_encoding(_context: click.Context, _option: object, name: str | None) -> str | None:
    try:
        return name and "".encode(name).decode(name) + name
    except (LookupError, ValueError):
        raise click.BadParameter(f"{name!r} is not an encoding such as cp1252 or gbk") from None


def check_order(asked: str | None, files: Sequence[str | None], noun: str = "query") -> None:
    """Refuse a file that stands where the query should."""
    given = [file for file in files if file and file != "-"]
    if asked and os.path.isfile(asked) and not all(map(os.path.exists, given)):  # noqa: PTH113
        raise click.UsageError(f"{asked} is a file: give the {noun} first, and then the files.")


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda c, add: add(c), reversed(decorators), command)


parsing = together(
    click.option("--html", is_flag=True, help="Read documents as HTML."),
    click.option(
        "--encoding",
        metavar="NAME",
        callback=_known_encoding,
        help="Read documents in this encoding, whatever they declare.",
    ),
    click.option("--recover", is_flag=True, help="Read what can be read of ill-formed XML."),
)


def reading(command: Command) -> Command:
    """Add the options of `Reading`, passed together as `reading`."""

    @parsing
    @click.option(
        "--include", multiple=True, metavar="GLOB", help="Of a folder, read the files that match."
    )
    @functools.wraps(command)
    def reading_command(**options: Any) -> Any:
        return command(reading=Reading(*map(options.pop, Reading._fields)), **options)

    return reading_command


def _as_dict(_context: click.Context, _option: object, pairs: Any) -> dict[str, str]:
    return dict(pairs)


def refuse(names: list[str], needed: str) -> None:
    """Refuse any of these options that was given, since it needs what was not."""
    context = click.get_current_context()
    for option in (each for each in context.command.params if each.name in names):
        if context.get_parameter_source(option.name or "") != click.core.ParameterSource.DEFAULT:
            raise click.UsageError(f"{option.opts[-1]} goes with {needed}.")


dialect_options = together(
    click.option(
        "--strict", is_flag=True, help="Turn off the dialect's departures from the standard."
    ),
    click.option(
        "-N",
        "--namespace",
        "namespaces",
        type=Assignment(),
        multiple=True,
        callback=_as_dict,
        metavar="PREFIX=URI",
        help="Bind a namespace prefix.",
    ),
    click.option(
        "--var",
        "variables",
        type=Assignment(),
        multiple=True,
        callback=_as_dict,
        metavar="NAME=VALUE",
        help="Give $NAME a string value.",
    ),
    click.option(
        "--labels",
        type=click.Path(),
        metavar="FILE",
        help="A TOML file of the sets that #ling()# names.",
    ),
    click.option("--poss", is_flag=True, help="Look through Val and Dist, multiplying by Poss."),
)


def output_format(*formats: str) -> Callable[[Command], Command]:
    """`--format`, passed as `output_format`. The first format is the default."""
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(formats),
        default=formats[0],
        show_default=True,
        help="How to write the answers.",
    )


def raw(command: Command) -> Command:
    """Add `--raw` and `-0`, which stand in for the `output_format` of an XML command."""

    @click.option("--raw", is_flag=True, help="Print only each answer's value, as it is.")
    @click.option("-0", "--null", is_flag=True, help="As --raw, with NUL after each value.")
    @functools.wraps(command)
    def raw_command(raw: bool, null: bool, **options: Any) -> Any:
        if raw or null:
            source = click.get_current_context().get_parameter_source("output_format")
            if source != click.core.ParameterSource.DEFAULT or options.get("explain"):
                raise click.UsageError("--raw prints values alone: give no --format or --explain.")
            options["output_format"] = "raw0" if null else "raw"
        return command(**options)

    return raw_command


class Workers(NamedTuple):
    """Where files are read: here, in `jobs` processes, or on the cluster at `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None

    def reachable(self, path: str) -> str:
        """A file's name for a worker, which on a cluster has a working folder of its own."""
        return str(Path(path).absolute()) if self.scheduler and Path(path).is_file() else path


def workers(command: Command) -> Command:
    """Add `--jobs` and `--scheduler`, passed together as `workers`."""

    @click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Share the files among N processes.",
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Share the files among a Dask cluster.")
    @functools.wraps(command)
    def shared_command(jobs: int | None, scheduler: str | None, **options: Any) -> Any:
        if jobs is not None and scheduler is not None:
            raise click.UsageError("Give --jobs or --scheduler, not both.")
        return command(workers=Workers(jobs or 1, scheduler), **options)

    return shared_command


def limits(command: Command) -> Command:
    """Add `--timeout` and `--max-memory`, and run the command under them."""

    @click.option(
        "--timeout",
        type=Number(0, min_open=True),
        metavar="SECONDS",
        help="Stop with status 2 after this long.",
    )
    @click.option(
        "--max-memory",
        type=Size(),
        metavar="SIZE",
        help="Stop with status 2 past this much memory, such as 500M or 2G.",
    )
    @functools.wraps(command)
    def limited_command(timeout: float | None, max_memory: int | None, **options: Any) -> Any:
        with limited(timeout, max_memory) as bounds, watchdog(bounds):
            return command(**options)

    return limited_command
