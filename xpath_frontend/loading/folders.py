"""Which files a folder stands for."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from fuzzylp.errors import InputError, Place
from fuzzylp.support.files import FilePath

_XML_SUFFIXES = """
    xml xhtml svg rss atom opml rdf owl xsd xsl xslt wsdl xbrl tei nxml dita ditamap fb2 opf ncx
    gpx kml tcx gml osm graphml gexf xlf xliff tmx musicxml bpmn xmi pom
    csproj vbproj fsproj vcxproj props targets nuspec resx xaml trx
"""
_HTML_SUFFIXES = "html htm xhtml"
_SHOWN_SUFFIXES = 3


def find_files(
    paths: Iterable[FilePath], *, html: bool = False, include: Sequence[str] = ()
) -> tuple[list[str], list[str]]:
    """The named files, each folder replaced by its documents in name order; and any warnings."""
    suffixes = {f".{each}" for each in (_HTML_SUFFIXES if html else _XML_SUFFIXES).split()}
    files: list[str] = []
    warnings = []
    for name in [os.fspath(path) for path in paths]:
        if not (folder := Path(name)).is_dir():
            files.append(name)
            continue
        below = _files_below(folder)
        if include:
            chosen = [path for path in below if _matches(path.relative_to(folder), include)]
            skipped, wanted = "", f"files that match {' or '.join(include)}"
        else:
            chosen = [path for path in below if _suffix(path) in suffixes]
            skipped = _summary([each for each in map(_suffix, below) if each not in suffixes])
            wanted = f"{'HTML' if html else 'XML'} files"
        if not chosen:
            raise InputError(f"this folder holds no {wanted}; {skipped}".strip("; "), Place(name))
        files += map(str, chosen)
        warnings += [f"{name}: {skipped}"] if skipped else []
    return files, warnings


def _files_below(folder: Path) -> list[Path]:
    return [
        path
        for path in sorted(folder.rglob("*"))
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not path.is_dir()
    ]


def _matches(path: Path, globs: Sequence[str]) -> bool:
    return any(fnmatchcase(path.as_posix() if "/" in glob else path.name, glob) for glob in globs)


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _summary(skipped: list[str]) -> str:
    if not skipped:
        return ""
    commonest = [suffix or "no ending" for suffix, _ in Counter(skipped).most_common()]
    kinds = ", ".join(commonest[:_SHOWN_SUFFIXES]) + ", …" * (len(commonest) > _SHOWN_SUFFIXES)
    files = f"{len(skipped):,} file{'s' * (len(skipped) > 1)}"
    return f"skipped {files} ({kinds}); --include GLOB chooses which to read"
