from typing import Any

import click

from fuzzylp_app.cli import options


@click.command("search")
@click.argument("keywords")
@options.documents
@options.top
@options.unit_threshold
@options.output_format("xml", "text", "jsonl", "csv")
@click.option("--complete", is_flag=True, help="Keep only the answers that have every keyword.")
@click.option(
    "--object",
    "objects",
    multiple=True,
    metavar="TAG",
    help="Answer only with elements of this name. Can be repeated.",
)
@click.option("--explain", is_flag=True, help="Show the Poss values behind each answer's degree.")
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

    KEYWORDS is one argument, of words and "quoted phrases". Answers with all of them come first,
    then those with some. In fuzzy XML, an answer's degree is its possibility.

    FILES are files or folders, ranked together. With none, or -, standard input is read.

    \b
    Example:
      fuzzylp search '"william james" 8000' course.xml --format text
    """
    from fuzzylp_app.cli.xml_files import Run, sources_of
    from xpath_frontend.answers.ranking import Cut
    from xpath_frontend.keywords.query import KeywordQuery

    query = KeywordQuery(keywords, **settings)
    run = Run(sources_of(files, reading), workers, output_format)
    return run.answer(query, Cut.of(top, threshold))
