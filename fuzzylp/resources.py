"""The data files that ship inside the package."""

from importlib.resources import files
from pathlib import Path


def resource(package: str, name: str = "") -> Path:
    """A shipped file, or with no name its folder: `resource("fuzzylp.lattices", "unit.pl")`."""
    return Path(str(files(package)), name)
