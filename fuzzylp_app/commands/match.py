import sys
from typing import Any

import click

from fuzzylp_app.cli import options
from fuzzylp_app.support import status


@click.command("match")
@click.argument("pattern", required=False)
@options.documents
@click.option(
    "-f", "--file", "pattern_file", type=click.Path(), help="Read the pattern from this file."
)
@click.option(
    "--weights",
    type=click.Path(),
    metavar="FILE|auto",
    help="A TOML file of the weights of names, or auto to favour rare paths.",
)
@click.option(
    "--structure",
    type=click.Choice(["depth", "size"]),
    default="depth",
    show_default=True,
    help="Favour the arcs near the root, or those to large subtrees.",
)
@click.option(
    "--aggregate",
    default="mean",
    show_default=True,
    metavar="NAME",
    help="mean, min, prod, luka, hamacher, drastic, or a1 to a4 with a parameter, as in a4:0.5.",
)
@click.option(
    "--alpha",
    type=options.Number(0, 1),
    default=0.0,
    metavar="A",
    help="Ignore connections that weigh less than this.",
)
@click.option(
    "--matching",
    type=click.Choice(["embedding", "isomorphism", "simulation", "lexical"]),
    default="embedding",
    show_default=True,
    help="Ask for every edge; for that, one to one; for most edges; or only for names.",
)
@click.option("--downward", is_flag=True, help="Keep each part inside its parent in the pattern.")
@click.option("--links", is_flag=True, help="Follow attributes whose value is an element's id.")
@click.option("--similar-names", is_flag=True, help="Accept other forms of a name, at a cost.")
@click.option("--sim", "similarity", metavar="FILE", help="Synonyms, as in writer ~ author = 0.8.")
@click.option("--lattice", default="unit", metavar="NAME|FILE", help="A lattice for --aggregate.")
@options.sandbox
@options.top
@options.unit_threshold
@options.output_format("xml", "text", "jsonl", "csv", "dot")
@click.option("--explain", is_flag=True, help="Show the weighted arcs that each match uses.")
@click.option(
    "--emit-rules", is_flag=True, help="Print the weighted arcs and their closure as a program."
)
@options.raw
@options.reading
@options.workers
@options.limits
def command(
    pattern: str | None,
    files: tuple[str, ...],
    pattern_file: str | None,
    top: int | None,
    threshold: float | None,
    output_format: str,
    explain: bool,
    emit_rules: bool,
    sandbox: bool,
    reading: options.Reading,
    workers: options.Workers,
    **settings: Any,
) -> int:
    """Rank the nodes of XML files by a PATTERN of names, however the files nest them.

    PATTERN is an XML fragment; -f and --emit-rules do without it. FILES are files or folders,
    ranked together. With none, or -, standard input is read.

    \b
    Example:
      fuzzylp match '<car><maker><address>VA</address></maker></car>' car.xml
    """
    from fuzzylp.lattice import load_lattice
    from fuzzylp_app.cli.xml_files import Run, sources_of
    from xpath_frontend.answers.ranking import Cut
    from xpath_frontend.blind.query import BlindQuery
    from xpath_frontend.loading.sources import XmlSource

    if pattern is not None and (pattern_file or (emit_rules and "<" not in pattern)):
        files = (pattern, *files)
    elif not emit_rules:
        options.check_order(pattern, files, "pattern")
    if settings["links"] and (emit_rules or output_format == "dot"):
        raise click.UsageError("--emit-rules and --format dot cannot show --links; use --explain.")
    if sandbox and settings["lattice"] != "unit":
        unit = load_lattice("unit")
        settings["lattice"] = load_lattice(settings["lattice"], sandbox=True, base=unit)
    if emit_rules:
        return _emit_rules(files, reading, settings)
    if (given := XmlSource.of_file(pattern_file) if pattern_file else pattern) is None:
        raise click.UsageError("Give a PATTERN, or its file with -f.")
    query = BlindQuery(given, explain=explain or output_format == "dot", **settings)
    run = Run(sources_of(files, reading), workers, output_format)
    return run.answer(query, Cut.of(top, threshold))


def _emit_rules(files: tuple[str, ...], reading: options.Reading, settings: dict[str, Any]) -> int:
    from fuzzylp_app.cli.xml_files import only_tree
    from xpath_frontend.blind.rules import rules_of
    from xpath_frontend.blind.weights import weighting_of

    chosen = (settings[name] for name in ("weights", "structure", "aggregate", "lattice"))
    weighting = weighting_of(*chosen)
    tree = only_tree(files, reading, "--emit-rules takes one document.")
    sys.stdout.writelines(f"{line}\n" for line in rules_of(tree, weighting))
    return status.FOUND
