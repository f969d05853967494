from typing import Any

import click

from fuzzylp_app import options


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
@options.html
@options.workers
@options.limits
def command(
    keywords: str,
    files: tuple[str, ...],
    top: int | None,
    threshold: float | None,
    output_format: str,
    html: bool,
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
    from fuzzylp_app.xml_files import answer_files
    from xpath_frontend.gathering import TreeQuestion
    from xpath_frontend.keywords.query import KeywordQuery, in_order

    question = TreeQuestion(KeywordQuery(keywords, **settings), top, threshold)
    return answer_files(
        question,
        files,
        html=html,
        top=top,
        output_format=output_format,
        workers=workers,
        order=in_order,
    )
