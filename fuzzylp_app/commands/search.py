import re
from typing import Any

import click

from fuzzylp_app.cli import options


class _Search(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Keywords may start with `-word`. A space before it hides it from the option parser."""
        end = args.index("--") if "--" in args else len(args)
        hidden = [f" {each}" if re.match(r"-[^-]\d*\D", each) else each for each in args[:end]]
        return super().parse_args(ctx, hidden + args[end:])


@click.command("search", cls=_Search)
@click.argument("keywords")
@options.documents
@options.top
@options.unit_threshold
@options.output_format("xml", "text", "jsonl", "csv")
@click.option("--relevance", is_flag=True, help="Rank by BM25, with stems and near spellings.")
@click.option("--complete", is_flag=True, help="Keep only the answers that have every keyword.")
@click.option(
    "--object",
    "objects",
    multiple=True,
    metavar="TAG",
    help="Answer only with elements of this name. Can be repeated.",
)
@click.option("--explain", is_flag=True, help="Show the factors of each answer's degree.")
@options.raw
@options.reading
@options.workers
@options.limits
def command(
    keywords: str,
    files: tuple[str, ...],
    top: int | None,
    threshold: float | None,
    output_format: str,
    reading: options.Reading,
    workers: options.Workers,
    **settings: Any,
) -> int:
    """Find the smallest objects in XML files that hold KEYWORDS.

    KEYWORDS is one argument, of words, "quoted phrases", word*, -word, field:word and a OR b.
    With --relevance the best answers come first. Without it, those with all the keywords do, and
    an answer's degree is its possibility, which is 1 outside fuzzy XML.

    FILES are files or folders, ranked together. With none, or -, standard input is read.

    \b
    Example:
      fuzzylp search 'author:cervantes trabajo' bib.xml --relevance --format text
    """
    from fuzzylp_app.cli.xml_files import Run, sources_of
    from xpath_frontend.answers.ranking import Cut
    from xpath_frontend.keywords.query import KeywordQuery

    options.check_order(keywords, files, "keywords")
    query = KeywordQuery(keywords, **settings)
    run = Run(sources_of(files, reading), workers, output_format)
    return run.answer(query, Cut.of(top, threshold))
