"""`fuzzylp tune`: values for a program's unknowns."""

from typing import Any

import click

from fuzzylp_app.cli.tuning import tuning_command


@click.command("tune")
@tuning_command
def command(**given: Any) -> object:
    """Choose the unknown degrees and connectives that fit some tests best.

    #s1 is an unknown degree, and #&s2, #|s3, #@s4 and #<s5 are unknown connectives.
    TESTS has lines such as `0.7 -> popularity(sun).`, or is PRED=FILE.csv with a column named
    degree.

    \b
    fuzzylp tune spam.fpl spam.tests -o tuned.fpl
    """
    from fuzzylp.tuning import tune

    return tune(**given)
