"""Where a document's bytes come from: a file, a stream or a string, gzipped or not."""

import io
import os
import stat
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

from fuzzylp.errors import InputError, Place
from fuzzylp.limits import current_limits
from fuzzylp.support.files import FilePath, unreadable

CHUNK_SIZE = 2**20
# How much of a source is worth reading a second time, for a hint.
OPENING_CHUNKS = 2
_OWN_DESCRIPTORS = ("/dev/fd/", "/dev/stdin", "/proc/self/")
_GZIP_MARK = b"\x1f\x8b"
_ZIP_MARK = b"PK\x03\x04"
_ZIP_ADVICE = (
    "this is a zip archive, as .docx, .xlsx, .epub and .kmz files are;"
    " unpack it, or pipe in one of its files with unzip -p"
)

# Told of each chunk, and of how many bytes of the file, packed or not, have been read.
Observer = Callable[[bytes, int], None]


@dataclass(frozen=True)
class XmlSource:
    """A document not yet read. `encoding` overrides whatever the bytes declare.

    With `recover`, ill-formed XML is mended as far as it can be, with a warning.
    """

    name: str
    content: Path | bytes | IO[bytes]
    html: bool = False
    encoding: str | None = None
    observers: tuple[Observer, ...] = ()
    recover: bool = False

    @classmethod
    def of_file(cls, path: FilePath, **reading: Any) -> "XmlSource":
        return cls(os.fspath(path), Path(path), **reading)

    @classmethod
    def of_string(cls, text: str | bytes, *, name: str, html: bool = False) -> "XmlSource":
        if isinstance(text, bytes):
            return cls(name, text, html)
        return cls(name, text.encode("utf-8", "surrogatepass"), html, "utf-8")

    @property
    def folder(self) -> Path | None:
        """The one folder from which this document may take a DTD."""
        return self.content.absolute().parent if isinstance(self.content, Path) else None

    @property
    def size(self) -> int | None:
        """The size in bytes, if it can be told without reading."""
        if isinstance(content := self.content, bytes):
            return len(content)
        with suppress(OSError, ValueError):
            found = content.stat() if isinstance(content, Path) else os.fstat(content.fileno())
            return found.st_size if stat.S_ISREG(found.st_mode) else None
        return None

    def is_at_most(self, most: float) -> bool:
        """Whether it is known, without reading it, to unpack to no more than so many bytes."""
        if (size := self.size) is None or size > most or self.is_stream:
            return False
        with suppress(OSError), ExitStack() as opened:
            return self._open(opened).read(len(_GZIP_MARK)) != _GZIP_MARK
        return False

    @property
    def is_stream(self) -> bool:
        """Whether it can be read only once, and only by this process."""
        if not isinstance(content := self.content, Path):
            return not isinstance(content, bytes)
        is_special = self.size is None and os.access(content, os.F_OK)
        return is_special or str(content).startswith(_OWN_DESCRIPTORS)

    def rereadable(self) -> "XmlSource":
        """The source itself, or if it is a stream, its bytes."""
        return replace(self, content=b"".join(self.chunks())) if self.is_stream else self

    def observed(self, observer: Observer) -> "XmlSource":
        return replace(self, observers=(*self.observers, observer))

    def chunks(self) -> Iterator[bytes]:
        try:
            with ExitStack() as opened:
                stored = self._open(opened)
                stream = _unpacked(stored, opened)
                done = 0
                while chunk := stream.read(CHUNK_SIZE):
                    if not done and chunk.startswith(_ZIP_MARK):
                        raise InputError(_ZIP_ADVICE, Place(self.name))
                    current_limits().check()
                    done = (
                        stored.tell() if self.observers and stored.seekable() else done + len(chunk)
                    )
                    for observer in self.observers:
                        observer(chunk, done)
                    yield chunk
        except (EOFError, zlib.error) as error:
            raise InputError(f"this gzip file is damaged: {error}", Place(self.name)) from None
        except OSError as error:
            raise unreadable(self.name, error) from None

    def _open(self, opened: ExitStack) -> IO[bytes]:
        if isinstance(self.content, Path):
            return opened.enter_context(self.content.open("rb"))
        if isinstance(self.content, bytes):
            return io.BufferedReader(io.BytesIO(self.content))
        return self.content


def _unpacked(stream: IO[bytes], opened: ExitStack) -> IO[bytes] | io.BufferedIOBase:
    if isinstance(stream, io.BufferedReader) and stream.peek(2).startswith(_GZIP_MARK):
        import gzip

        return opened.enter_context(gzip.GzipFile(fileobj=stream))
    return stream


class Replay:
    """Reading `source` keeps the opening chunks of a stream, so that `again` can give them."""

    def __init__(self, source: XmlSource) -> None:
        self._original = source
        self._opening: list[bytes] = []
        self.source = source.observed(self._keep) if source.is_stream else source

    def _keep(self, chunk: bytes, _done: int) -> None:
        if len(self._opening) < OPENING_CHUNKS:
            self._opening.append(chunk)

    def again(self) -> XmlSource:
        if self.source is self._original:
            return self.source
        return replace(self._original, content=b"".join(self._opening))
