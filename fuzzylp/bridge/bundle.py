"""The SWI-Prolog home, with janus inside, that a Linux wheel carries. build_support/ makes it."""

import os
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path


def find_bundle() -> Path | None:
    spec = find_spec("_fuzzylp_swipl")
    return Path(spec.origin).resolve().parent if spec and spec.origin else None


def mark_compiled_as_current(bundle: Path) -> None:
    """An installer writes files in any order, so a compiled library can look older than its source.

    SWI-Prolog would compile that again, unless it cannot write there: then it uses it as it is.
    """
    with suppress(OSError):
        for name in (bundle / "compiled.txt").read_text(encoding="utf-8").splitlines():
            compiled = bundle / name
            if _looks_stale(compiled) and os.access(compiled, os.W_OK):
                os.utime(compiled)


def _looks_stale(compiled: Path) -> bool:
    source = compiled.with_suffix(".pl")
    return source.exists() and source.stat().st_mtime > compiled.stat().st_mtime
