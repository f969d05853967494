"""`fuzzylp xpath`: the ranked answers to a query, or with none, the queries near it."""

import sys
from typing import Any

import click

from fuzzylp_app.cli import options, rule_options
from fuzzylp_app.support import allocator, status


@click.command("xpath")
@click.argument("query")
@options.documents
@options.top
@options.output_format("xml", "text", "jsonl", "csv", "tv")
@click.option("--show-goal", is_flag=True, help="Print the query's Prolog goal on standard error.")
@rule_options.query_options
@options.raw
@options.reading
@options.workers
@options.limits
def command(
    query: str,
    files: tuple[str, ...],
    top: int | None,
    threshold: str | None,
    output_format: str,
    show_goal: bool,
    reading: options.Reading,
    workers: options.Workers,
    rules: str | None,
    **settings: Any,
) -> int:
    """Rank the nodes of XML files by a fuzzy XPath QUERY.

    FILES are files or folders, ranked together. With none, or -, standard input is read.
    With [DEBUG=0.5] before it, the queries near QUERY that have answers are listed instead.

    \b
    Example:
      fuzzylp xpath '//hotel[services/pool avg price < 200]/@name' hotels.xml
    """
    from xpath_frontend.loading.ahead import ReadAhead
    from xpath_frontend.loading.sources import Replay, XmlSource

    options.check_order(query, files)
    allocator.suit_to_trees()
    # First, so that the file is parsed while all the rest is imported. DEBUG reads it by itself.
    is_alone = len(files) == 1 and workers == options.Workers()
    is_plain = reading == options.Reading() and output_format != "tv" and "DEBUG" not in query
    ahead = ReadAhead.if_worthwhile(XmlSource.of_file(files[0])) if is_alone and is_plain else None

    from fuzzylp_app.cli.xml_files import Run, report_hints, sources_of
    from xpath_frontend.answers.writers import write_suggestions
    from xpath_frontend.streaming.query import StreamedXPath
    from xpath_frontend.xpath.scales import UNIT

    settings = rule_options.query_arguments([rules], settings, workers.reachable)
    parsed = StreamedXPath(query, settings, ahead)
    parsed.check()
    for warning in parsed.rule_warnings:
        status.warn(warning)
    if show_goal:
        click.echo(parsed.goal(parsed.cut(top, threshold)), err=True)
        if not files and sys.stdin.isatty():
            return status.FOUND
    sources = sources_of(files, reading)
    if parsed.syntax.debug is not None:
        from xpath_frontend.debugger.files import suggest_over

        run = Run(sources, workers, output_format)
        with run.files() as file_set:
            suggestions = suggest_over(parsed, file_set, UNIT.cut(top, threshold))
        return run.finish(suggestions, write_suggestions)

    if output_format == "tv" and workers != options.Workers():
        raise click.UsageError("--format tv cannot go with --jobs or --scheduler.")
    replays = list(map(Replay, sources))
    run = Run([replay.source for replay in replays], workers, output_format)
    outcome = run.answer(parsed, parsed.cut(top, threshold))
    if outcome == status.NOTHING_FOUND:
        report_hints(parsed, [each.again() for each in replays], threshold)
    return outcome
