"""The native XML loader. It is optional: without it, the one in Python runs."""

import sys
from pathlib import Path

import lxml
from setuptools import Extension, setup

sys.path.insert(0, str(Path(__file__).parent))

from build_support.prolog import installed_prolog


def native_modules() -> list[Extension]:
    if (prolog := installed_prolog()) is None:
        return []
    loader = Extension(
        "xpath_frontend.store._native",
        ["xpath_frontend/store/_native.c"],
        include_dirs=[str(prolog.home / "include"), *lxml.get_include()],
        extra_link_args=[str(prolog.library)],
        optional=True,
    )
    return [loader]


setup(ext_modules=native_modules())
