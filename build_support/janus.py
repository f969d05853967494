"""Building janus from its source distribution."""

import os
import shlex
import shutil
import sysconfig
import tomllib
from pathlib import Path

from build_support.prolog import Prolog
from build_support.tools import ROOT, BuildError, run_module


def require_compiler() -> None:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))[0]
    if not (shutil.which(compiler) and Path(sysconfig.get_path("include"), "Python.h").exists()):
        raise BuildError(
            "building needs a C compiler and Python's headers; "
            "on Debian: apt install gcc python3-dev"
        )


def build_janus(prolog: Prolog, folder: Path) -> None:
    """Leave the package `janus_swi` and its .dist-info in `folder`."""
    run_module(
        "pip",
        *("install", "--quiet", "--no-deps", "--no-compile", "--no-user", "--target", folder),
        # A cached wheel may have been built against another SWI-Prolog.
        *("--no-cache-dir", "--no-binary", "janus-swi", _requirement()),
        failure=f"pip cannot fetch janus-swi, or cannot build it against {prolog.program}",
        SWIPL=str(prolog.program),
        PIP_REQUIRE_VIRTUALENV="0",
    )


def _requirement() -> str:
    """What other systems depend on, less its environment marker."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    dependencies: list[str] = project["dependencies"]
    return next(line for line in dependencies if line.startswith("janus-swi")).partition(";")[0]
