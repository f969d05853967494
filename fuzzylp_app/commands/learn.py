"""`fuzzylp learn`: real values for a program's unknowns."""

import os
from typing import Any

import click

from fuzzylp_app.cli import options, progress
from fuzzylp_app.cli.tuning import tuning_command


@click.command("learn")
@tuning_command
@click.option(
    "--hold-out",
    type=options.Number(0, 1, max_open=True),
    default=0.0,
    metavar="SHARE",
    help="Fit without this share of the tests, and report the error on it.",
)
@click.option("--starts", type=click.IntRange(1), default=8, help="The most searches to make.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Decides all that is random.")
def command(**given: Any) -> object:
    """Fit unknown degrees, connectives and corners of fuzzy sets to examples, by gradient.

    The files are those of `fuzzylp tune`. A goal's degree is the one that `run --best` gives.

    \b
    fuzzylp learn ripe.fpl ripe=melons.csv --hold-out 0.25
    """
    # The optimiser's matrices are tiny, so more threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from fuzzylp.learning import learn

    readings: list[tuple[float | None, str]] = [(None, "finding the rules' instances")]

    def note(share: float, squares: float) -> None:
        readings[0] = share or None, f"sum of squared errors {squares:.4g}"

    with progress.shown(lambda: readings[0]):
        return learn(**given, progress=note)
