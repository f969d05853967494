"""Laying out the bundle: an SWI-Prolog home with janus inside, which works wherever it is put.

`fuzzylp/bridge/bundle.py` is the other half, which finds it at run time.
"""

import re
import shutil
import sys
from pathlib import Path

from build_support.prolog import Prolog
from build_support.tools import output_if_any, run

NAME = "_fuzzylp_swipl"

_HOME_FILES = ("boot.prc", "swipl.home", "ABI")
# The other janus, which embeds Python in Prolog; the GUI; and SWI-Prolog's tests of itself.
_UNWANTED = ("swipy", "janus.*", "pl2xpce.so", "test_*.so", "libswipl*")
# These load at every start, or at many; compiled, they load ten times faster.
_PRECOMPILED = """
    janus lists apply option debug yall predicate_options dialect/swi/syspred_options
    apply_macros error assoc pairs ordsets aggregate solution_sequences prolog_code terms
"""
_PRECOMPILE = """
import sys
sys.path.insert(0, sys.argv[1])
import janus_swi
for library in sys.argv[2:]:
    assert janus_swi.query_once(f"qcompile(library({library}))")["truth"], library
"""


def lay_out(bundle: Path, prolog: Prolog, janus: Path) -> list[Path]:
    """Fill `bundle`, and return the files of SWI-Prolog that went into it."""
    originals = _copy_prolog(prolog, bundle)
    _copy_janus(janus, bundle)
    (bundle / "__init__.py").write_text('"""The SWI-Prolog and the janus of fuzzylp."""\n')
    _relocate(bundle, prolog)
    _precompile(bundle, linked_libraries(originals))
    return originals


def linked_libraries(files: list[Path]) -> dict[str, Path]:
    """The shared libraries that any of `files` needs, by the name that it asks for."""
    listing = "".join(output_if_any("ldd", file) for file in files if ".so" in file.suffixes)
    return {name: Path(path) for name, path in re.findall(r"(\S+) => (/.*) \(0x", listing)}


def search_path(libraries: dict[str, Path]) -> str:
    """Where the copies, which have lost their run paths, find those libraries."""
    return ":".join(dict.fromkeys(str(file.parent) for file in libraries.values()))


def soname(prolog: Prolog) -> str:
    return _patchelf("--print-soname", prolog.library).strip()


def _copy_prolog(prolog: Prolog, bundle: Path) -> list[Path]:
    foreign = [file for file in (prolog.home / prolog.foreign_folder).glob("*.so") if _loads(file)]
    library = prolog.home / "library"
    files = [*(prolog.home / name for name in _HOME_FILES), *library.rglob("*"), *foreign]
    places = {file: file.relative_to(prolog.home) for file in files if file.is_file()}
    places = {file: place for file, place in places.items() if _is_wanted(place)}
    places[prolog.library] = prolog.foreign_folder / soname(prolog)
    for file, place in places.items():
        (bundle / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, bundle / place)
    _mark_compiled_as_current(bundle)
    return [file.resolve() for file in places]


def _is_wanted(place: Path) -> bool:
    return not any(Path(part).match(pattern) for part in place.parts for pattern in _UNWANTED)


def _loads(foreign_library: Path) -> bool:
    """One that lacks a library here is of no use here either. libswipl is always loaded first."""
    lacking = re.findall(r"(\S+) => not found", output_if_any("ldd", foreign_library))
    return all(name.startswith("libswipl") for name in lacking)


def _mark_compiled_as_current(bundle: Path) -> None:
    for compiled in bundle.rglob("*.qlf"):
        compiled.touch()


def _copy_janus(janus: Path, bundle: Path) -> None:
    shutil.copytree(janus / "janus_swi", bundle / "janus_swi", ignore=shutil.ignore_patterns("*.c"))
    # `fuzzylp doctor` reads the version from here; installers look only at the top level.
    (metadata,) = janus.glob("*.dist-info/METADATA")
    (bundle / metadata.parent.name).mkdir()
    shutil.copyfile(metadata, bundle / metadata.relative_to(janus))


def _relocate(bundle: Path, prolog: Prolog) -> None:
    """Replace the run paths, which name folders of the machine that built each library."""
    for library in (bundle / prolog.foreign_folder).iterdir():
        _patchelf("--remove-rpath", library)
    (extension,) = bundle.glob("janus_swi/_swipl*.so")
    _patchelf("--set-rpath", f"$ORIGIN/../{prolog.foreign_folder}", extension)


def _precompile(bundle: Path, libraries: dict[str, Path]) -> None:
    run(
        *(sys.executable, "-B", "-c", _PRECOMPILE, str(bundle), *_PRECOMPILED.split()),
        failure="the copy of SWI-Prolog for the wheel does not start",
        SWI_HOME_DIR=str(bundle),
        LD_LIBRARY_PATH=search_path(libraries),
    )
    compiled = sorted(file.relative_to(bundle) for file in bundle.rglob("*.qlf"))
    (bundle / "compiled.txt").write_text("".join(f"{file}\n" for file in compiled))


def _patchelf(*arguments: str | Path) -> str:
    return run("patchelf", *arguments, failure=f"patchelf cannot handle {arguments[-1]}")
