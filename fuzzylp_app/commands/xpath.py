"""`fuzzylp xpath`: the ranked answers to a query, or with none, the queries near it."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

import click

from fuzzylp_app import options, status

if TYPE_CHECKING:
    from xpath_frontend.loading.sources import Source
    from xpath_frontend.streaming.search import Form
    from xpath_frontend.xpath.question import XPathQuestion

# What a format needs of a hit. A TV tree needs the hit's document.
_FORMS: dict[str, Form | None] = {"xml": "xml", "tv": None}


@click.command("xpath")
@click.argument("query")
@options.documents
@options.top
@options.unit_threshold
@options.output_format("xml", "text", "jsonl", "csv", "tv")
@click.option("--explain", is_flag=True, help="Show the factors of each answer's degree.")
@click.option("--show-goal", is_flag=True, help="Print the query's Prolog goal on standard error.")
@click.option("--strict", is_flag=True, help="Turn off the dialect's departures from XPath 1.0.")
@options.namespaces
@options.variables
@click.option("--rules", type=click.Path(), metavar="FILE", help="Rules that conditions can call.")
@click.option(
    "--lattice",
    type=click.Path(readable=False),
    default="unit",
    metavar="FILE",
    help="A lattice over [0,1] for the connectives.",
)
@options.labels
@click.option("--poss", is_flag=True, help="Look through Val and Dist, multiplying by Poss.")
@options.html
@options.workers
@options.limits
def command(
    query: str,
    files: tuple[str, ...],
    top: int | None,
    threshold: float | None,
    output_format: str,
    show_goal: bool,
    html: bool,
    workers: options.Workers,
    namespaces: tuple[tuple[str, str], ...],
    variables: tuple[tuple[str, str], ...],
    **settings: Any,
) -> int:
    """Rank the nodes of XML files by a fuzzy XPath QUERY.

    FILES are files or folders, ranked together. With none, or -, standard input is read.
    With [DEBUG=0.5] before it, the queries near QUERY that have answers are listed instead.

    \b
    Example:
      fuzzylp xpath '//hotel[services/pool avg price < 200]/@name' hotels.xml
    """
    from fuzzylp_app.xml_files import sources_of
    from xpath_frontend.xpath.question import XPathQuestion

    settings |= {"namespaces": dict(namespaces), "variables": dict(variables)}
    for name in ("rules", "lattice", "labels"):
        settings[name] = settings[name] and workers.reachable(settings[name])
    form = _FORMS.get(output_format, "record")
    question = XPathQuestion(query, settings, top, threshold, form)
    question.query.check()
    if show_goal:
        click.echo(question.query.goal(question.query.cut(top, threshold)), err=True)
        if not files and sys.stdin.isatty():
            return status.FOUND
    respond = _answer if question.query.syntax.debug is None else _debug
    return respond(question, sources_of(files, html=html), workers, output_format)


def _answer(
    question: XPathQuestion, sources: list[Source], workers: options.Workers, output_format: str
) -> int:
    from fuzzylp_app.xml_files import Run
    from xpath_frontend.loading.sources import Replay

    if output_format == "tv" and workers != options.Workers():
        raise click.UsageError("--format tv cannot go with --jobs or --scheduler.")
    replays = list(map(Replay, sources))
    run = Run([replay.source for replay in replays], workers)
    outcome = run.finish(run.answers(question, question.top, output_format), output_format)
    if outcome == status.NOTHING_FOUND:
        from xpath_frontend.debugger.hints import hints
        from xpath_frontend.writers import printable

        sys.stdout.flush()
        for hint in hints(question.query, [each.again() for each in replays], question.threshold):
            status.report(printable(hint), "hint")
    return outcome


def _debug(
    question: XPathQuestion, sources: list[Source], workers: options.Workers, output_format: str
) -> int:
    from fuzzylp_app.xml_files import Run
    from xpath_frontend.debugger.files import suggest_over
    from xpath_frontend.writers import write_suggestions

    run = Run(sources, workers)
    with run.gathering() as gathering:
        suggestions = suggest_over(question, gathering)
    return run.finish(suggestions, output_format, write_suggestions)
