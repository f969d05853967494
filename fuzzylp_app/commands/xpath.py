import sys
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import click

from fuzzylp_app import options, status

if TYPE_CHECKING:
    from xpath_frontend.hits import Answer
    from xpath_frontend.loading.sources import Source
    from xpath_frontend.results import Results
    from xpath_frontend.xpath.query import XPath


@dataclass(frozen=True)
class Question:
    """A query as the command line gave it."""

    text: str
    settings: dict[str, Any]
    top: int | None
    threshold: float | None
    output_format: str

    @cached_property
    def query(self) -> "XPath":
        from xpath_frontend.xpath.query import XPath

        return XPath(self.text, **self.settings)

    def __call__(self, source: "Source") -> "Results[Answer]":
        from xpath_frontend.streaming.search import search_source
        from xpath_frontend.tree import Tree

        cut = self.query.cut(self.top, self.threshold)
        if self.output_format == "tv":
            return self.query.run(Tree.read(source), cut)
        return search_source(
            self.query, source, cut, "xml" if self.output_format == "xml" else "record"
        )


@click.command("xpath")
@click.argument("query")
@options.documents
@options.top
@options.unit_threshold
@options.output_format("xml", "text", "jsonl", "csv", "tv")
@click.option("--explain", is_flag=True, help="Show the factors of each answer's degree.")
@click.option("--show-goal", is_flag=True, help="Print the query's Prolog goal on standard error.")
@click.option("--strict", is_flag=True, help="Turn off the dialect's departures from XPath 1.0.")
@click.option(
    "-N",
    "--namespace",
    "namespaces",
    type=options.Assignment(),
    multiple=True,
    metavar="PREFIX=URI",
    help="Bind a namespace prefix.",
)
@click.option(
    "--var",
    "variables",
    type=options.Assignment(),
    multiple=True,
    metavar="NAME=VALUE",
    help="Give $NAME a string value.",
)
@click.option("--rules", type=click.Path(), metavar="FILE", help="Rules that conditions can call.")
@click.option(
    "--lattice", default="unit", metavar="FILE", help="A lattice over [0,1] for the connectives."
)
@options.labels
@click.option("--poss", is_flag=True, help="Look through Val and Dist, multiplying by Poss.")
@options.html
@options.limits
def command(
    query: str,
    files: tuple[str, ...],
    top: int | None,
    threshold: float | None,
    output_format: str,
    show_goal: bool,
    html: bool,
    namespaces: tuple[tuple[str, str], ...],
    variables: tuple[tuple[str, str], ...],
    **settings: Any,
) -> int:
    """Rank the nodes of XML files by a fuzzy XPath QUERY.

    FILES are files or folders, ranked together. With none, or -, standard input is read.

    \b
    Example:
      fuzzylp xpath '//hotel[services/pool avg price < 200]/@name' hotels.xml
    """
    from fuzzylp_app.xml_files import Gathering, sources_of

    settings |= {"namespaces": dict(namespaces), "variables": dict(variables)}
    question = Question(query, settings, top, threshold, output_format)
    question.query.check()
    if show_goal:
        click.echo(question.query.goal(question.query.cut(top, threshold)), err=True)
        if not files and sys.stdin.isatty():
            return status.FOUND
    gathering = Gathering(sources_of(files, html=html), question)
    return gathering.finish(gathering.ranked(top), output_format)
