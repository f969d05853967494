"""Where a document's bytes come from: a file, a stream or a string, gzipped or not."""

import io
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from fuzzylp.errors import InputError, Place
from fuzzylp.files import FilePath, unreadable
from fuzzylp.limits import current_limits

CHUNK_SIZE = 2**20
_GZIP_MARK = b"\x1f\x8b"
_XML_SUFFIXES = {".xml", ".xhtml", ".svg", ".rss", ".atom", ".xsd", ".xsl", ".xslt", ".tei"}
_HTML_SUFFIXES = {".html", ".htm", ".xhtml"}


@dataclass(frozen=True)
class Source:
    """A document not yet read. `encoding` overrides whatever the bytes declare."""

    name: str
    content: Path | bytes | IO[bytes]
    html: bool = False
    encoding: str | None = None

    @classmethod
    def of_file(cls, path: FilePath, *, html: bool = False) -> "Source":
        return cls(os.fspath(path), Path(path), html)

    @classmethod
    def of_string(cls, text: str | bytes, *, name: str, html: bool = False) -> "Source":
        if isinstance(text, bytes):
            return cls(name, text, html)
        return cls(name, text.encode("utf-8", "surrogatepass"), html, "utf-8")

    @property
    def folder(self) -> Path | None:
        """The one folder from which this document may take a DTD."""
        return self.content.absolute().parent if isinstance(self.content, Path) else None

    def chunks(self) -> Iterator[bytes]:
        try:
            with ExitStack() as opened:
                stream = self._open(opened)
                while chunk := stream.read(CHUNK_SIZE):
                    current_limits().check()
                    yield chunk
        except (EOFError, zlib.error) as error:
            raise InputError(f"this gzip file is damaged: {error}", Place(self.name)) from None
        except OSError as error:
            raise unreadable(self.name, error) from None

    def _open(self, opened: ExitStack) -> IO[bytes] | io.BufferedIOBase:
        stream: IO[bytes]
        if isinstance(self.content, Path):
            stream = opened.enter_context(self.content.open("rb"))
        elif isinstance(self.content, bytes):
            stream = io.BufferedReader(io.BytesIO(self.content))
        else:
            stream = self.content
        if isinstance(stream, io.BufferedReader) and stream.peek(2).startswith(_GZIP_MARK):
            import gzip

            return opened.enter_context(gzip.GzipFile(fileobj=stream))
        return stream


def find_files(paths: Iterable[FilePath], *, html: bool = False) -> list[str]:
    """The named files, with each folder replaced by the documents below it, sorted by name."""
    files: list[str] = []
    for path in paths:
        name = os.fspath(path)
        files += _documents_below(name, html) if Path(name).is_dir() else [name]
    return files


def _documents_below(folder: str, html: bool) -> list[str]:
    suffixes = _HTML_SUFFIXES if html else _XML_SUFFIXES
    found = [
        str(path)
        for path in sorted(Path(folder).rglob("*"))
        if Path(path.name.lower().removesuffix(".gz")).suffix in suffixes
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not path.is_dir()
    ]
    if not found:
        raise InputError(f"this folder holds no {'HTML' if html else 'XML'} files", Place(folder))
    return found
