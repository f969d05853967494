"""`fuzzylp serve`: the playground."""

from importlib.util import find_spec

import click

from fuzzylp.errors import FuzzyLPError
from fuzzylp_app.cli import options
from fuzzylp_app.support import status

# An idle worker takes some 40 MB, and one that holds half of its limit is replaced.
_LEAST_MEMORY = 100 * 2**20


@click.command("serve")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8765,
    show_default=True,
    metavar="PORT",
    help="Where to listen, on 127.0.0.1; 0 takes any free port.",
)
@click.option("--open", "opening", is_flag=True, help="Open the page in a browser.")
@click.option(
    "--timeout",
    type=options.Number(0, min_open=True),
    default=10,
    show_default=True,
    metavar="SECONDS",
    help="Stop each request after this long.",
)
@click.option(
    "--max-memory",
    type=options.Size(),
    default="512M",
    show_default=True,
    metavar="SIZE",
    help="Stop each request past this much memory.",
)
def command(port: int, opening: bool, timeout: float, max_memory: int) -> int:
    """Try rules and XML queries in a browser.

    The page is served to this computer only, needs no network, and runs code in a sandbox.
    """
    if max_memory < _LEAST_MEMORY:
        raise click.BadParameter("a worker needs at least 100M", param_hint="--max-memory")
    if missing := [name for name in ("starlette", "uvicorn") if find_spec(name) is None]:
        raise FuzzyLPError(
            f"the playground needs {' and '.join(missing)}, from the web extra; "
            f"run: pip install {' '.join(missing)}"
        )
    from fuzzylp_app.playground.protocol import Budget
    from fuzzylp_app.playground.server import serve

    def announce(url: str) -> None:
        click.echo(f"The playground is at {url} (Ctrl-C stops it)")
        if opening:
            click.launch(url)

    serve(port, Budget(timeout, max_memory), announce)
    return status.FOUND
