import os
import platform
import shutil
from importlib import metadata

import click

from fuzzylp.errors import FuzzyLPError
from fuzzylp.support.cache import cache_folder
from fuzzylp_app.support import status

_REQUIRED = ("fuzzylp", "janus-swi", "lark", "lxml", "click", "rapidfuzz", "rich", "prompt_toolkit")
_EXTRAS = {
    "starlette": ("web", "fuzzylp serve"),
    "uvicorn": ("web", "fuzzylp serve"),
    "distributed": ("dask", "--scheduler"),
    "pandas": ("notebook", "to_pandas()"),
}


@click.command("doctor")
def command() -> int:
    """Show the versions found, and what to do about anything missing."""
    _show("Python", platform.python_version())
    healthy = True
    for package in _REQUIRED:
        version = _version(package)
        healthy &= version is not None
        _show(package, version or "missing: install fuzzylp again with pip")
    for package, (extra, use) in _EXTRAS.items():
        advice = f'absent; for {use}, run pip install ".[{extra}]" in a checkout'
        _show(package, _version(package) or advice)
    _show("Graphviz", shutil.which("dot") or "absent; only needed to draw --format dot")
    _show("cache", _cache_state())
    try:
        _show("SWI-Prolog", _prolog_state())
    except FuzzyLPError as error:
        _show("SWI-Prolog", "unusable")
        status.report(error)
        healthy = False
    return status.FOUND if healthy else status.FAILED


def _show(subject: str, state: str) -> None:
    click.echo(f"{subject:<16}{state}")


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def _cache_state() -> str:
    folder = cache_folder()
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    writable = existing.is_dir() and os.access(existing, os.W_OK)
    return str(folder) if writable else f"{folder} cannot be written, so starts are slower"


def _prolog_state() -> str:
    from fuzzylp.bridge import engine, swipl

    version, home = (engine.call("system", "current_prolog_flag", f) for f in ("version", "home"))
    return f"{swipl.version_text(version)} in {home}"
