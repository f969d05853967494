"""Finding the SWI-Prolog that janus was built against, without starting it.

SWI-Prolog aborts the whole process when it cannot find its home, or finds another release's.
So the library that janus links to is inspected first, and its home is worked out from there.
"""

import ctypes
import locale
import os
import sys
from dataclasses import dataclass
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path

from fuzzylp.bridge.bundle import find_bundle
from fuzzylp.errors import PrologUnavailableError

OLDEST_VERSION = 90112
_PL_VERSION_SYSTEM = 1
_BOOT_FILE = "boot.prc"
_NO_JANUS = "the Python package janus-swi is not installed"

_ADVICE_WITH_BUNDLE = """\
fuzzylp carries its own SWI-Prolog, and this copy is damaged. Install fuzzylp again."""
_ADVICE_WITHOUT = """\
fuzzylp needs SWI-Prolog 9.1.12 or later, and janus-swi built against it.
Install the current stable SWI-Prolog, put its swipl on the PATH, and run
  pip install --force-reinstall --no-cache-dir janus-swi"""


@dataclass(frozen=True)
class Installation:
    version: int
    library: Path
    home: Path


def version_text(version: int) -> str:
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}"


def unavailable(cause: str) -> PrologUnavailableError:
    advice = _ADVICE_WITH_BUNDLE if find_bundle() else _ADVICE_WITHOUT
    return PrologUnavailableError(f"{cause}\n{advice}")


def is_running() -> bool:
    """Whether Python has imported a janus, or is itself running inside SWI-Prolog."""
    return "janus_swi" in sys.modules or "_swipl" in sys.modules


def find_janus() -> ModuleSpec:
    """The janus in the bundle if there is a bundle, and else the one that is installed."""
    bundle = find_bundle()
    spec = PathFinder.find_spec("janus_swi", [str(bundle)]) if bundle else find_spec("janus_swi")
    if spec is None:
        raise unavailable(_NO_JANUS)
    return spec


def find_installation(janus: ModuleSpec) -> Installation | None:
    """The SWI-Prolog behind janus; None on Windows, where janus finds it by itself."""
    extension = _extension_of(janus)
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
    return Installation(version, library, home_of(library, version))


def start_variables(installation: Installation | None, *paths: str) -> dict[str, str]:
    """The environment in which SWI-Prolog finds its home, and can name that and `paths`."""
    if installation is None:
        return {}
    home = str(installation.home)
    variables = {"SWI_HOME_DIR": home}
    # SWI-Prolog decodes file names by the locale, and aborts if it cannot decode its home.
    if not all(as_prolog_path(path).isascii() for path in (home, *paths)) and not _in_utf8_locale():
        variables["LC_ALL" if os.environ.get("LC_ALL") else "LC_CTYPE"] = "C.UTF-8"
    return variables


def as_prolog_path(path: str) -> str:
    """A path's characters, even if Python took its bytes for ASCII and escaped the others."""
    try:
        return os.fsencode(path).decode()
    except UnicodeDecodeError:
        raise PrologUnavailableError(
            f"SWI-Prolog cannot start from {path!a}; install fuzzylp under a path that is UTF-8"
        ) from None


def _in_utf8_locale() -> bool:
    return locale.getencoding().upper() == "UTF-8"


def _extension_of(janus: ModuleSpec) -> Path:
    if janus.origin is not None:
        for suffix in EXTENSION_SUFFIXES:
            if (extension := Path(janus.origin).with_name(f"_swipl{suffix}")).exists():
                return extension
    raise unavailable(_NO_JANUS)


def _file_holding(function: object) -> Path:
    """Ask the dynamic loader which library a C function came from."""
    dl_info = (ctypes.c_char_p * 4)()
    ctypes.CDLL(None).dladdr(function, dl_info)
    return Path(os.fsdecode(dl_info[0] or b"")).resolve()


def home_of(library: Path, version: int) -> Path:
    """The home lies above the library, or beside it in the layouts of system packages."""
    above = library.parents[:3]
    versioned = f"swipl-{version_text(version)}"
    names = (
        versioned,
        f"lib/{versioned}",  # The library may be in lib64.
        "swi-prolog",
        "swipl",
        "Resources/swipl",  # In a macOS framework or application.
    )
    for home in (*above, *(folder / name for folder in above[:2] for name in names)):
        if (home / _BOOT_FILE).is_file():
            return home
    if (named := os.environ.get("SWI_HOME_DIR")) and Path(named, _BOOT_FILE).is_file():
        return Path(named)
    raise unavailable(
        f"the SWI-Prolog at {library} is incomplete: no {_BOOT_FILE} is near it "
        "(if it is elsewhere, name its folder in SWI_HOME_DIR)"
    )
