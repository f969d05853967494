"""`fuzzylp trace`: the derivation tree of a goal, or the derivation of an XPath answer."""

import sys
from typing import Any

import click

from fuzzylp.errors import EvaluationError
from fuzzylp.tracing.states import DEFAULT_DEPTH, DEFAULT_MAX_STATES, STEP_SIZES
from fuzzylp_app.cli import options, rule_options
from fuzzylp_app.cli.rule_options import load_program, program_options
from fuzzylp_app.support import status

_DIALECT = ("strict", "namespaces", "variables", "labels", "poss")


@click.command("trace")
@click.argument("programs", nargs=-1, metavar="[PROGRAM...]")
@click.option("-g", "--goal", help="What to ask, such as 'p(X)'.")
@click.option("--xpath", metavar="QUERY", help="Derive this query's best answer, not a goal.")
@rule_options.xml
@click.option(
    "--depth",
    type=click.IntRange(min=0),
    default=DEFAULT_DEPTH,
    show_default=True,
    metavar="N",
    help="Cut a branch off after N steps; interpretive steps do not count.",
)
@click.option(
    "--max-states",
    type=click.IntRange(min=1),
    default=DEFAULT_MAX_STATES,
    show_default=True,
    metavar="N",
    help="Cut the whole search off after N states.",
)
@click.option(
    "--steps",
    type=click.Choice(STEP_SIZES),
    default="medium",
    show_default=True,
    help="Interpretive steps: one in all, one for each connective, or one for each operation.",
)
@program_options
@click.option("--top", type=click.IntRange(min=1), metavar="K", help="Derive the K best answers.")
@options.dialect_options
@options.output_format("text", "jsonl", "dot", "html")
@options.limits
def command(
    programs: tuple[str, ...],
    goal: str | None,
    xpath: str | None,
    depth: int,
    max_states: int,
    steps: str,
    top: int | None,
    output_format: str,
    **loading: Any,
) -> int:
    """Show how a goal is derived, as a tree of states <goal, substitution>.

    \b
    fuzzylp trace fig3.fpl -g 'p(X)'
    fuzzylp trace fig3.fpl -g 'p(X)' --format html > tree.html
    fuzzylp trace --xpath '//hotel[price < 200]/@name' --xml hotels.xml

    With --xpath, PROGRAM has the rules that the query's conditions call.
    """
    if (goal is None) == (xpath is None):
        raise click.UsageError("Give either -g GOAL or --xpath QUERY.")
    if xpath is not None:
        from fuzzylp_app.cli.derivations import trace_query

        options.refuse(["depth", "max_states", "steps"], "-g")
        if (file := loading.pop("xml")).name is None:
            raise click.UsageError("--xpath needs a document: give --xml FILE.")
        arguments = rule_options.query_arguments(programs, loading)
        return trace_query(xpath, file, top or 1, output_format, **arguments)

    assert goal is not None
    options.refuse(["top", *_DIALECT], "--xpath")
    loading = {name: value for name, value in loading.items() if name not in _DIALECT}

    from fuzzylp.tracing import trace
    from fuzzylp.tracing.writers import WRITERS

    program = load_program(programs, **loading)
    tree = trace(program, goal, depth=depth, steps=steps, max_states=max_states)
    sys.stdout.write(WRITERS[output_format](tree))
    if tree.error:
        raise EvaluationError(tree.error)
    if len(tree.states) > max_states:
        status.warn(f"the search is cut off after {max_states} states (--max-states)")
    elif tree.is_cut:
        status.warn(f"some branches are cut off after {depth} steps (--depth)")
    return status.FOUND if tree.answers else status.NOTHING_FOUND
