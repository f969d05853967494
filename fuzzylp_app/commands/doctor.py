import platform
import shutil
import sys
from importlib import metadata
from pathlib import Path

import click

from fuzzylp.errors import FuzzyLPError
from fuzzylp.support.cache import cache_folder, why_cache_is_unused
from fuzzylp_app.support import status

_REQUIRED = ("fuzzylp", "lark", "lxml", "click", "rapidfuzz", "rich", "prompt_toolkit")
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
        advice = f"absent; for {use}, add the {extra} extra, or run: pip install {package}"
        _show(package, _version(package) or advice)
    _show("Graphviz", shutil.which("dot") or "absent; only needed to draw --format dot")
    _show("cache", _cache_state())
    try:
        _show_prolog()
        _show("XML loader", _loader_state())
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
    reason = why_cache_is_unused()
    return f"not used, so starts are slower: {reason}" if reason else str(cache_folder())


def _loader_state() -> str:
    try:
        from xpath_frontend.store.native import why_unavailable
    except ImportError:
        return "none, without lxml"
    reason = why_unavailable()
    return f"Python, which is slower; the native one is unusable: {reason}" if reason else "native"


def _show_prolog() -> None:
    from fuzzylp.bridge import engine, swipl
    from fuzzylp.bridge.bundle import find_bundle

    version, home = (engine.call("system", "current_prolog_flag", f) for f in ("version", "home"))
    janus_folder = Path(sys.modules["janus_swi"].__path__[0]).parent
    origin = "bundled with fuzzylp" if janus_folder == find_bundle() else "installed separately"
    found = metadata.distributions(name="janus-swi", path=[str(janus_folder)])
    _show("janus-swi", f"{next((janus.version for janus in found), 'unknown')}, {origin}")
    _show("SWI-Prolog", f"{swipl.version_text(version)}, {origin}, in {home}")
