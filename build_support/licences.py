"""Gathering, from the build machine, the licences of all that the wheel carries."""

import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from string import Template

from build_support.prolog import Prolog
from build_support.tools import output_if_any

_COMMON_LICENCES = Path("/usr/share/common-licenses")


@dataclass(frozen=True)
class Component:
    name: str
    source: str
    licences: tuple[Path, ...]


def janus_component(janus: Path) -> Component:
    (information,) = janus.glob("*.dist-info")
    version = information.stem.rpartition("-")[2]
    source = f"the source distribution of janus-swi {version}"
    return Component("janus-swi", source, tuple(information.rglob("LICENSE*")))


def prolog_component(prolog: Prolog) -> Component:
    """SWI-Prolog's own installer puts the licence in the home; distributions put it beside."""
    beside = ("share/doc/swi-prolog-core*/copyright", "share/licenses/swi-prolog*/*")
    prefixes = prolog.home.parents[1:2]
    licences = [file for prefix in prefixes for name in beside for file in prefix.glob(name)]
    source = f"SWI-Prolog {prolog.version_text}"
    if any(file.name == "copyright" for file in licences):
        source += ", as in Debian's source package swi-prolog"
    return Component("swi-prolog", source, (*prolog.home.glob("LICENSE*"), *sorted(licences)))


def system_component(file: Path) -> Component:
    """The system package that a file came from."""
    unknown = Component(file.name, f"{file.name} of the machine that built this wheel", ())
    return _debian_package(file) or _rpm_package(file) or unknown


def write_licences(components: list[Component], folder: Path) -> None:
    rows = []
    for component in dict.fromkeys(components):
        rows.append(f"{component.name}/\n    Source: {component.source}")
        (folder / component.name).mkdir(parents=True, exist_ok=True)
        for file in component.licences:
            _copy_licence(file, folder / component.name)
        if not component.licences:
            lack = f"no licence was found for {component.name}: do not pass this wheel on"
            print(f"fuzzylp: {lack}", file=sys.stderr)
            rows.append(f"    Warning: {lack}")
    notice = Template(Path(__file__).with_name("notice.txt").read_text(encoding="utf-8"))
    (folder / "NOTICE").write_text(notice.substitute(components="\n".join(rows)), encoding="utf-8")


def _copy_licence(file: Path, folder: Path) -> None:
    if file.name != "copyright":
        shutil.copyfile(file, folder / file.name)
        return
    # Debian calls them all "copyright", and only refers to the texts of well-known licences.
    shutil.copyfile(file, folder / f"{file.parent.name}.copyright")
    text = file.read_text(encoding="utf-8", errors="replace")
    for name in set(re.findall(rf"{_COMMON_LICENCES}/([\w.-]*\w)?", text)):
        # libcrypt's names only the folder, and means the GNU licences.
        for licence in _COMMON_LICENCES.glob(name or "*GPL-*"):
            shutil.copyfile(licence, folder / licence.name)


def _debian_package(file: Path) -> Component | None:
    # dpkg may know a file of /usr/lib by its older name under /lib.
    names = (str(file), str(file).removeprefix("/usr"))
    if not (owner := "".join(output_if_any("dpkg-query", "--search", name) for name in names)):
        return None
    package = owner.partition(": ")[0]
    fields = "${Package} ${source:Package} ${source:Version}"
    name, source, version = output_if_any("dpkg-query", "-W", "-f", fields, package).split()
    licences = tuple(Path("/usr/share/doc", name).glob("copyright"))
    return Component(name, f"apt-get source {source}={version}", licences)


def _rpm_package(file: Path) -> Component | None:
    if not (owner := output_if_any("rpm", "-qf", "--queryformat", "%{NAME} %{SOURCERPM}\n", file)):
        return None
    name, source = owner.split()[:2]
    listed = map(Path, output_if_any("rpm", "-q", "--licensefiles", name).splitlines())
    return Component(name, source, tuple(path for path in listed if path.is_file()))
