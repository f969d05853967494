"""A cache of derived files in the user's cache folder.

An entry is named by a digest of all that it was made from, so it cannot be stale, and starts
with a digest of itself, so damage shows. A cache that cannot be read or written only costs time.
Entries are unpickled or run, so they count only if nobody but the user could have written them.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path

from fuzzylp.support.user_folders import prepare, require_private, user_folder

_DIGEST_SIZE = 16


def cache_folder() -> Path:
    """Raises `RuntimeError` if the user has no home folder."""
    is_windows = sys.platform == "win32" and "XDG_CACHE_HOME" not in os.environ
    under_home = "Library/Caches" if sys.platform == "darwin" else ".cache"
    return user_folder("LOCALAPPDATA" if is_windows else "XDG_CACHE_HOME", under_home)


def why_cache_is_unused() -> str | None:
    """A sentence for the user, or None if entries are both read and written."""
    try:
        prepare(folder := cache_folder())
    except RuntimeError:
        return "there is no home folder, and XDG_CACHE_HOME names no absolute path"
    except OSError as error:
        return f"{error.filename} cannot be made: {error.strerror}" if error.errno else str(error)
    return None if os.access(folder, os.W_OK) else f"{folder} cannot be written"


def cached(kind: str, sources: list[bytes], make: Callable[[], bytes]) -> bytes:
    """What `make` returns, which must depend on `sources` alone."""
    key = _digest(b"".join(map(_digest, [sys.version.encode(), *sources])))
    try:
        prepare(folder := cache_folder())
    except (OSError, RuntimeError):
        return make()
    entry = folder / f"{kind}-{key.hex()}"
    with suppress(OSError), entry.open("rb") as file:
        # The open file is judged, since its name could lead elsewhere a moment later.
        require_private(entry, os.fstat(file.fileno()))
        stored = file.read()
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
    draft = entry.with_name(f"{entry.name}.{os.urandom(6).hex()}")
    try:
        draft.touch(0o600, exist_ok=False)
        draft.write_bytes(content)
        draft.replace(entry)
    finally:
        draft.unlink(missing_ok=True)
