import sys
from typing import TYPE_CHECKING, Any

import click

from fuzzylp_app.cli import options, rule_options
from fuzzylp_app.support import status

if TYPE_CHECKING:
    from xpath_frontend.store.tree import Tree


class GivenDocument:
    """The FILE of the command line, or else standard input, read only if the query asks."""

    def __init__(self, file: str | None, reading: options.Reading) -> None:
        self.files = [file] if file else []
        self.reading = reading
        self.was_read = False

    def __call__(self) -> "Tree":
        from fuzzylp_app.cli.xml_files import only_tree

        self.was_read = True
        return only_tree(self.files, self.reading, "a query takes one file; doc() names others")


@click.command("xquery")
@click.argument("query", required=False)
@click.argument("file", required=False, type=click.Path(allow_dash=True, readable=False))
@click.option(
    "-f",
    "--query-file",
    type=click.Path(readable=False),
    metavar="QUERYFILE",
    help="Read the query from this file, in place of QUERY.",
)
@options.top
@options.output_format("xml", "text", "jsonl", "csv")
@rule_options.query_options
@options.raw
@options.reading
@options.limits
def command(
    query: str | None,
    file: str | None,
    query_file: str | None,
    top: int | None,
    threshold: str | None,
    output_format: str,
    reading: options.Reading,
    rules: str | None,
    **settings: Any,
) -> int:
    """Rank the results of a fuzzy XQuery: joins, groups and new elements, by degree.

    A path starts from doc("name"), or else in FILE. With no FILE, or -, standard input is read.

    \b
    Example:
      fuzzylp xquery 'for $s in //student
        where $s/age = #tri(18,20,25)# priority 0.6 and $s/GPA > 2.75
        threshold 0.5 return $s/name' students.xml
    """
    from fuzzylp.support.files import read_text
    from xpath_frontend.answers.writers import write_answers
    from xpath_frontend.xquery.query import XQuery

    options.check_order(None if query_file else query, [file])
    if query_file is not None:
        if file is not None:
            raise click.UsageError("With -f, the only argument is the FILE to ask.")
        query, file = read_text(query_file), query
    if query is None:
        raise click.UsageError("Give a QUERY, or name a file of one with -f.")

    parsed = XQuery(query, file=query_file, **rule_options.query_arguments([rules], settings))
    for doubt in parsed.rule_warnings:
        status.warn(doubt)
    given = GivenDocument(file, reading)
    results = parsed.run(given, top, threshold)
    if file and not given.was_read:
        status.warn(f"{file} was not read: no path of the query starts in it")
    for warning in results.warnings:
        status.warn(warning)
    write_answers(results, output_format, sys.stdout, with_files=parsed.read_several)
    return status.FOUND if results else status.NOTHING_FOUND
