"""`%%malp` and `%xpath`, for IPython and Jupyter. Load them with `%load_ext fuzzylp_app`."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from IPython.core.error import UsageError
from IPython.core.magic import no_var_expand
from IPython.display import display

from fuzzylp import FuzzyLPError, Program
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.sentences import Scanner
from fuzzylp.syntax.sources import blanked
from fuzzylp.syntax.tree import Source, Span
from fuzzylp.tracing import trace
from fuzzylp_app.cli import options
from fuzzylp_app.cli.rule_options import program_options
from fuzzylp_app.support import status
from xpath_frontend import Document

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

_CELL = "<cell>"
_WORD = re.compile(r"""(?:"[^"]*"|'[^']*'|\S)+""")

_timeout = click.option(
    "--timeout", type=options.Number(0, min_open=True), metavar="SECONDS", help="Stop after this."
)


def load_ipython_extension(shell: InteractiveShell) -> None:
    def malp(line: str, cell: str) -> object:
        with _brief_errors():
            return _run_cell(shell.user_ns, cell, **_parsed(_malp, line))

    def xpath(line: str, cell: str = "") -> object:
        with _brief_errors():
            arguments, query = _split_line(line)
            return _ask(shell.user_ns, f"{query}\n{cell}".strip(), **_parsed(_xpath, arguments))

    for magic, command, kind in ((malp, _malp, "cell"), (xpath, _xpath, "line_cell")):
        magic.__doc__ = command.get_help(click.Context(command, info_name=command.name))
        # `$name` and `{...}` mean something in both languages, so IPython must leave them alone.
        shell.register_magic_function(no_var_expand(magic), kind)


@click.command("%%malp", add_help_option=False)
@click.argument("name", required=False)
@click.option("--best", is_flag=True, help="One answer for each binding, best first.")
@options.top
@options.threshold
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="Stop after N answers.")
@click.option("--explain", is_flag=True, help="Show each answer's proof.")
@click.option("--trace", "tracing", is_flag=True, help="Show derivation trees, not answers.")
@program_options
@_timeout
def _malp() -> None:
    """Compile the cell's rules, and answer each `?- goal.` in it. NAME is set to the Program."""


@click.command("%xpath", add_help_option=False, options_metavar="[OPTIONS] DOCUMENT QUERY")
@click.argument("document", metavar="")
@options.top
@options.threshold
@click.option("--explain", is_flag=True, help="Show the factors of each answer's degree.")
@click.option("--rules", metavar="PROGRAM", help="A variable or a file, for conditions to call.")
@click.option("--lattice", default="unit", metavar="NAME|FILE", help="The truth degrees.")
@options.dialect_options
@_timeout
def _xpath() -> None:
    """Rank the nodes of DOCUMENT, a variable or a file. In QUERY, $name is a Python variable."""


@contextmanager
def _brief_errors() -> Iterator[None]:
    """IPython shows a `UsageError` without a traceback."""
    try:
        yield
    except click.ClickException as error:
        raise UsageError(error.format_message()) from None
    except FuzzyLPError as error:
        raise UsageError(str(error)) from None


def _parsed(command: click.Command, arguments: str) -> dict[str, Any]:
    try:
        words = shlex.split(arguments)
    except ValueError as error:
        raise click.UsageError(str(error).lower()) from None
    return command.make_context(command.name, words).params


def _run_cell(
    namespace: dict[str, Any],
    cell: str,
    *,
    name: str | None,
    tracing: bool,
    timeout: float | None,
    similarity: str | None,
    **settings: Any,
) -> object:
    """Display each goal's result but the last, which is the cell's value."""
    if name is not None and not name.isidentifier():
        raise click.UsageError(f"{name!r} cannot be the name of a variable")
    asking = {key: settings.pop(key) for key in ("best", "top", "threshold", "limit", "explain")}
    rules, goals = _split_cell(cell)
    equations = None if similarity is None else Path(similarity)
    program = Program(parse_program(rules), similarity=equations, **settings)
    for warning in program.warnings:
        status.warn(warning)
    if name is not None:
        namespace[name] = program
    result: object = None
    for goal in goals:
        if result is not None:
            display(result)  # type: ignore[no-untyped-call]
        with _placed_in_cell(goal):
            text = cell[goal.start : goal.end]
            if tracing:
                result = trace(program, text, timeout=timeout)
            else:
                result = program.query(text, timeout=timeout, **asking)
    return result


def _split_cell(cell: str) -> tuple[Source, list[Span]]:
    """The rules, with blanks where the goals were, and the goals."""
    spans = (sentence.span for sentence in Scanner(Source(_CELL, cell)))
    goals = [span for span in spans if cell.startswith("?-", span.start)]
    for _, start, end in goals:
        cell = blanked(cell, start, end)
    return Source(_CELL, cell), goals


@contextmanager
def _placed_in_cell(goal: Span) -> Iterator[None]:
    """Give the errors of a goal their lines in the cell."""
    try:
        yield
    except FuzzyLPError as error:
        for problem in error.problems:
            if (place := problem.place) and place.file == "<goal>" and place.line:
                line = place.line + goal.source.text.count("\n", 0, goal.start)
                problem.place = replace(place, file=_CELL, line=line)
        raise


def _split_line(line: str) -> tuple[str, str]:
    """The options and the document, and then the query, whose quotes are its own."""
    takes_value = {
        flag
        for option in _xpath.params
        if isinstance(option, click.Option) and not option.is_flag
        for flag in option.opts
    }
    previous = ""
    for word in _WORD.finditer(line):
        if not word[0].startswith("-") and previous not in takes_value:
            return line[: word.end()], line[word.end() :]
        previous = word[0]
    raise click.UsageError("write %xpath [OPTIONS] DOCUMENT QUERY")


def _ask(
    namespace: dict[str, Any],
    query: str,
    *,
    document: str,
    rules: str | None,
    variables: dict[str, str],
    **settings: Any,
) -> object:
    found = namespace.get(document)
    if found is None:
        found = Document.from_file(document)
    elif not isinstance(found, Document):
        raise click.UsageError(f"{document} is a {type(found).__name__}, not a Document")
    program = namespace.get(rules or "")
    names = set(re.findall(r"\$(\w+)", re.sub(r""""[^"]*"|'[^']*'""", "", query)))
    return found.xpath(
        query,
        rules=program if isinstance(program, Program) else rules,
        variables={name: namespace[name] for name in names if name in namespace} | variables,
        **settings,
    )
