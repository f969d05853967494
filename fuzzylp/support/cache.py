"""A cache of derived files in the user's cache folder.

An entry is named by a digest of all that it was made from, so it cannot be stale, and starts
with a digest of itself, so damage shows. A cache that cannot be read or written only costs time.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path

_DIGEST_SIZE = 16


def cache_folder() -> Path:
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base, "fuzzylp")
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "fuzzylp"


def cached(kind: str, sources: list[bytes], make: Callable[[], bytes]) -> bytes:
    """What `make` returns, which must depend on `sources` alone."""
    key = _digest(b"".join(map(_digest, [sys.version.encode(), *sources])))
    try:
        entry = cache_folder() / f"{kind}-{key.hex()}"
    except RuntimeError:  # The user has no home folder.
        return make()
    with suppress(OSError):
        stored = entry.read_bytes()
        if stored[:_DIGEST_SIZE] == _digest(key + stored[_DIGEST_SIZE:]):
            return stored[_DIGEST_SIZE:]
    content = make()
    with suppress(OSError):
        _replace(entry, _digest(key + content) + content)
    return content


def _digest(content: bytes) -> bytes:
    return blake2b(content, digest_size=_DIGEST_SIZE).digest()


def _replace(entry: Path, content: bytes) -> None:
    """Write by renaming, so that a reader never sees half an entry."""
    entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = entry.with_name(f"{entry.name}.{os.urandom(6).hex()}")
    try:
        draft.write_bytes(content)
        draft.replace(entry)
    finally:
        draft.unlink(missing_ok=True)
