"""Making a wheel self-contained: the bundle, the libraries that it needs, and their licences."""

import re
import sys
import sysconfig
from pathlib import Path

from build_support import bundle, licences
from build_support.prolog import Prolog
from build_support.tools import run_module


def self_contained(wheel: Path, prolog: Prolog, janus: Path, work: Path) -> Path:
    """A copy of `wheel`, somewhere in `work`, that needs nothing but Python and its packages."""
    tree = _unpack(wheel, work / "plain")
    originals = bundle.lay_out(tree / bundle.NAME, prolog, janus)
    libraries = bundle.linked_libraries(originals)
    _tag_for_this_python(tree)
    tree = _unpack(_repair(_pack(tree), prolog, libraries, work / "repaired"), work / "final")

    # Debian links a few of SWI-Prolog's files, such as jQuery, to those of other packages.
    borrowed = [file for file in originals if file.is_relative_to("/usr/share/javascript")]
    components = [
        licences.janus_component(janus),
        licences.prolog_component(prolog),
        *map(licences.system_component, [*_grafted(tree, libraries), *borrowed]),
    ]
    licences.write_licences(components, _information(tree) / "licenses" / "bundled")
    return _pack(tree)


def _tag_for_this_python(tree: Path) -> None:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{sysconfig.get_platform().replace('-', '_')}"
    file = _information(tree) / "WHEEL"
    text = file.read_text().replace("Root-Is-Purelib: true", "Root-Is-Purelib: false")
    file.write_text(re.sub(r"(?m)^Tag: .*", f"Tag: {tag}", text))


def _repair(wheel: Path, prolog: Prolog, libraries: dict[str, Path], folder: Path) -> Path:
    """auditwheel adds the libraries that not every Linux has, and picks the widest tag."""
    run_module(
        "auditwheel",
        *("repair", "--plat", "auto", "--wheel-dir", folder, "-z", "0", wheel),
        # Whatever else links to libswipl must get the copy that janus has loaded, not a second.
        *("--exclude", bundle.soname(prolog)),
        failure="auditwheel cannot make the wheel self-contained",
        AUDITWHEEL_LD_LIBRARY_PATH=bundle.search_path(libraries),
    )
    return next(folder.glob("*.whl"))


def _grafted(tree: Path, libraries: dict[str, Path]) -> list[Path]:
    """The originals of what auditwheel added, as libgmp-DIGEST.so.10.4.1 and the like."""
    originals = {file.resolve().name: file.resolve() for file in libraries.values()}
    names = (re.sub(r"-[0-9a-f]{8}(?=\.)", "", file.name) for file in tree.glob("*.libs/*"))
    return [originals.get(name, Path(name)) for name in sorted(names)]


def _information(tree: Path) -> Path:
    return next(tree.glob("*.dist-info"))


def _unpack(wheel: Path, folder: Path) -> Path:
    run_module("wheel", "unpack", "--dest", folder, wheel, failure=f"cannot unpack {wheel.name}")
    return next(folder.iterdir())


def _pack(tree: Path) -> Path:
    run_module("wheel", "pack", "--dest-dir", tree.parent, tree, failure="cannot pack the wheel")
    return next(tree.parent.glob("*.whl"))
