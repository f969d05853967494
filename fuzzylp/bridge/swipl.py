"""Finding the SWI-Prolog that janus was built against, without starting it.

SWI-Prolog aborts the whole process when it cannot find its home, or finds another release's.
So the library that janus links to is inspected first, and its home is worked out from there.
"""

import ctypes
import os
import sys
from dataclasses import dataclass
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

from fuzzylp.errors import PrologUnavailableError

OLDEST_VERSION = 90112
_PL_VERSION_SYSTEM = 1
_BOOT_FILE = "boot.prc"

ADVICE = """\
fuzzylp needs SWI-Prolog 9.1.12 or later, and janus-swi built against it.
On Debian 12 or 13, in a checkout of fuzzylp:
  scripts/install-swipl PREFIX
  SWIPL=PREFIX/bin/swipl pip install --force-reinstall --no-cache-dir janus-swi
Elsewhere, install the current stable SWI-Prolog, put its swipl on the PATH, and run
  pip install --force-reinstall --no-cache-dir janus-swi"""


@dataclass(frozen=True)
class Installation:
    version: int
    library: Path
    home: Path


def version_text(version: int) -> str:
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}"


def unavailable(cause: str) -> PrologUnavailableError:
    return PrologUnavailableError(f"{cause}\n{ADVICE}")


def find_installation() -> Installation | None:
    """The SWI-Prolog behind janus; None on Windows, where janus finds it by itself."""
    extension = _janus_extension()
    if sys.platform == "win32":
        return None
    try:
        # Python's own symbols resolve lazily, so an old library still tells its version.
        version_info = ctypes.CDLL(str(extension), mode=os.RTLD_LAZY).PL_version_info
    except (OSError, AttributeError) as error:
        raise unavailable(
            f"the SWI-Prolog that janus needs is missing or too old: {error}"
        ) from None
    version, library = version_info(_PL_VERSION_SYSTEM), _file_holding(version_info)
    if version < OLDEST_VERSION:
        raise unavailable(f"SWI-Prolog {version_text(version)} ({library}) is too old")
    return Installation(version, library, _home_of(library))


def _janus_extension() -> Path:
    spec = find_spec("janus_swi")
    if spec is not None and spec.origin is not None:
        for suffix in EXTENSION_SUFFIXES:
            if (extension := Path(spec.origin).with_name(f"_swipl{suffix}")).exists():
                return extension
    raise unavailable("the Python package janus-swi is not installed")


def _file_holding(function: object) -> Path:
    """Ask the dynamic loader which library a C function came from."""
    dl_info = (ctypes.c_char_p * 4)()
    ctypes.CDLL(None).dladdr(function, dl_info)
    return Path(os.fsdecode(dl_info[0] or b"")).resolve()


def _home_of(library: Path) -> Path:
    """The home lies above the library, or beside it in the layouts of system packages."""
    above = library.parents[:3]
    beside = [folder / name for folder in above[:2] for name in ("swi-prolog", "swipl")]
    bundled = library.parent.parent / "Resources" / "swipl"
    for home in (*above, *beside, bundled):
        if (home / _BOOT_FILE).is_file():
            return home
    if (named := os.environ.get("SWI_HOME_DIR")) and Path(named, _BOOT_FILE).is_file():
        return Path(named)
    raise unavailable(
        f"the SWI-Prolog at {library} is incomplete: no {_BOOT_FILE} is near it "
        "(if it is elsewhere, name its folder in SWI_HOME_DIR)"
    )
