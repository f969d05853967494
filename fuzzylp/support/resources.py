"""The data files that ship inside the package."""

from importlib import import_module
from pathlib import Path


def resource(package: str, name: str = "") -> Path:
    """A shipped file, or with no name its folder: `resource("fuzzylp.lattices", "unit.pl")`."""
    return Path(import_module(package).__path__[0], name)
