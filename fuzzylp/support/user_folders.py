"""Where a user's own files are kept between runs, and whether they can be trusted there."""

import os
import stat
import sys
from pathlib import Path


def user_folder(variable: str, under_home: str) -> Path:
    """Our folder under the one that a variable names. XDG has a relative name ignored."""
    named = Path(os.environ.get(variable, ""))
    return (named if named.is_absolute() else Path.home() / under_home) / "fuzzylp"


def prepare(folder: Path) -> None:
    """Make the folder if need be. Raises `OSError` unless the user alone can write there."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    require_private(folder, folder.stat())


def require_private(path: Path, found: os.stat_result) -> None:
    if sys.platform == "win32":  # Its modes say nothing of who may write.
        return
    if found.st_uid != os.geteuid():
        raise PermissionError(f"{path} belongs to another user")
    if found.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
        raise PermissionError(f"{path} can be written by others (chmod go-w mends that)")
