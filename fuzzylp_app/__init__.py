"""The command line, the REPL, the playground and the notebook magics."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell


def load_ipython_extension(shell: InteractiveShell) -> None:
    """What `%load_ext fuzzylp_app` runs."""
    from fuzzylp_app import magics

    magics.load_ipython_extension(shell)
