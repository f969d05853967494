"""The build backend. setuptools does the work; on Linux its wheels then gain the bundle.

An editable wheel gains it too, so a checkout runs on the same Prolog as an installation.
"""

import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import build_meta
from setuptools.build_meta import (
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

from build_support.janus import build_janus, require_compiler
from build_support.prolog import installed_prolog, unpacked_prolog
from build_support.wheels import self_contained

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]

Settings = dict[str, str | list[str] | None] | None


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return _build(
        lambda folder: build_meta.build_wheel(folder, config_settings, metadata_directory),
        wheel_directory,
    )


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    return _build(
        lambda folder: build_meta.build_editable(folder, config_settings, metadata_directory),
        wheel_directory,
    )


def _build(build_plain_wheel: Callable[[str], str], destination: str) -> str:
    if sys.platform != "linux":
        return build_plain_wheel(destination)
    require_compiler()
    with TemporaryDirectory(prefix="fuzzylp-") as folder:
        work = Path(folder).resolve()
        prolog = installed_prolog() or unpacked_prolog(work / "swipl")
        # All that is compiled from here on is compiled against this one.
        os.environ["SWIPL"] = str(prolog.program)
        build_janus(prolog, work / "janus")
        wheel = self_contained(work / build_plain_wheel(folder), prolog, work / "janus", work)
        Path(destination).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(wheel, Path(destination, wheel.name))
        return wheel.name
