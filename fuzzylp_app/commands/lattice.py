"""`fuzzylp lattice`: the lattices of truth degrees."""

from itertools import groupby
from pathlib import Path

import click

from fuzzylp.output.controls import printable
from fuzzylp_app.cli import options
from fuzzylp_app.support import status

_sandbox = click.option(
    "--sandbox",
    is_flag=True,
    help="Refuse a file that could reach files, processes, the network or Python.",
)


@click.group("lattice")
def command() -> None:
    """List, show and check lattices, or fit a conjunction to similarities."""


@command.command("list")
def list_shipped() -> int:
    """Name the lattices that ship with fuzzylp."""
    from fuzzylp.lattice.definition import shipped_lattices, shipped_text

    for name in shipped_lattices():
        opening = shipped_text(name).partition("\n")[0]
        click.echo(f"{name:<10}{opening.lstrip('% ')}")
    return status.FOUND


@command.command("show")
@click.argument("name", default="unit", metavar="[NAME|FILE]")
@click.option("--source", is_flag=True, help="Print its Prolog file, to start your own from.")
@_sandbox
@options.limits
def show(name: str, source: bool, sandbox: bool) -> int:
    """Show a lattice's bounds and connectives."""
    from fuzzylp.lattice import load_lattice
    from fuzzylp.syntax.printer import print_term
    from fuzzylp.syntax.tree import Operator

    lattice = load_lattice(name, sandbox=sandbox)
    if source:
        click.echo(lattice.source.text, nl=False)
        return status.FOUND
    rows = {"bottom": [print_term(lattice.bottom)], "top": [print_term(lattice.top)]}
    for sign, kind in (("&", "conjunctions"), ("|", "disjunctions"), ("@", "aggregators")):
        default = lattice.labelled(Operator(sign)), 2
        rows[kind] = [
            f"{each}{f'/{arity}' if sign == '@' or arity != 2 else ''}"
            + " (default)" * ((each, arity) == default)
            for each, arity in lattice.connectives
            if each.sign == sign
        ]
    rows["members"] = [print_term(member) for member in lattice.members]
    for heading, items in rows.items():
        click.echo(f"{heading:<14}{', '.join(items) or 'none'}")
    return status.FOUND


@command.command("check")
@click.argument("name", metavar="NAME|FILE")
@_sandbox
@options.limits
def check(name: str, sandbox: bool) -> int:
    """Test a lattice's order, bounds, monotonicity and identities.

    The exit status is 1 if a law is broken. An aggregator that is not monotone only gets a note.
    """
    from fuzzylp.lattice import load_lattice
    from fuzzylp.lattice.check import check_lattice

    report = check_lattice(load_lattice(name, sandbox=sandbox))
    for subject, findings in groupby(report.findings, lambda finding: finding.subject):
        broken = [each for each in findings if each.counter_example]
        for each in broken:
            verdict = "BROKEN" if each.is_required else "note"
            click.echo(f"{verdict:<8}{subject}, {each.law}: {each.counter_example}")
        if not broken:
            click.echo(f"{'ok':<8}{subject}")
    tried = "all" if report.is_exhaustive else "a sample of"
    verdict = "obeys the laws" if report.is_lawful else "breaks a law"
    click.echo(printable(f"{name} {verdict}, tried on {tried} {report.degrees} degrees"))
    return status.FOUND if report.is_lawful else status.NOTHING_FOUND


@command.command("fit")
@click.argument("file", type=click.Path(path_type=Path))
@options.limits
def fit(file: Path) -> int:
    """Find the strongest conjunction under which similarity equations are already transitive.

    The exit status is 1 if none of Gödel's, the product and Łukasiewicz's fits.
    """
    from fuzzylp.lattice.fit import family_clause, fit_tnorm

    found = fit_tnorm(file)
    names = {"godel": "Gödel", "prod": "product", "luka": "Łukasiewicz"}
    for label, conflict in found.conflicts.items():
        click.echo(f"{names[label]:<13}{f'no: {conflict}' if conflict else 'transitive'}")
    strongest = f"{names[found.tnorm]}; write ~tnorm = {found.tnorm}." if found.tnorm else "none"
    click.echo(f"\nStrongest of the three: {strongest}")
    if found.parameter is None:
        click.echo("Strongest of Schweizer and Sklar's family: none, up to p = 10")
    else:
        click.echo(f"Strongest of Schweizer and Sklar's family: p = {found.parameter:g}")
        click.echo(family_clause(found.parameter))
    return status.FOUND if found.tnorm else status.NOTHING_FOUND
