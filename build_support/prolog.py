"""Choosing the SWI-Prolog to build against."""

import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from build_support.tools import ROOT, BuildError, output_if_any, run

_OLDEST_VERSION = 90112
_WANTED = "SWI-Prolog 9.1.12 or later"


@dataclass(frozen=True)
class Prolog:
    program: Path
    version: int
    home: Path
    architecture: str
    library: Path

    @property
    def version_text(self) -> str:
        return f"{self.version // 10000}.{self.version // 100 % 100}.{self.version % 100}"

    @property
    def foreign_folder(self) -> Path:
        """Where, under a home, the libraries written in C are."""
        return Path("lib", self.architecture)


def installed_prolog() -> Prolog | None:
    """The one that SWIPL names, or else the one on the PATH if that is fit."""
    if not (named := os.environ.get("SWIPL")):
        return _fit_prolog("swipl")
    if prolog := _fit_prolog(named):
        return prolog
    raise BuildError(f"SWIPL names {named}, which is not {_WANTED} with a shared libswipl")


def unpacked_prolog(prefix: Path) -> Prolog:
    """Debian's, downloaded into `prefix`."""
    advice = f"install {_WANTED}, and put its swipl on the PATH or name it in SWIPL"
    run("bash", ROOT / "scripts" / "install-swipl", prefix, failure=advice)
    if prolog := _fit_prolog(str(prefix / "bin" / "swipl")):
        return prolog
    raise BuildError(advice)


def _fit_prolog(name: str) -> Prolog | None:
    if (program := shutil.which(name)) is None:
        return None
    dump = output_if_any(program, "--dump-runtime-variables")
    variables = dict(re.findall(r'^(\w+)="(.*)";$', dump, re.MULTILINE))
    version = int(variables.get("PLVERSION", 0))
    if version < _OLDEST_VERSION or not variables.get("PLLIBSWIPL"):
        return None
    home, library = (Path(variables[key]).resolve() for key in ("PLBASE", "PLLIBSWIPL"))
    return Prolog(Path(program).absolute(), version, home, variables["PLARCH"], library)
