"""The modules in C. They are optional: without them, Python does their work."""

import sys
from pathlib import Path

import lxml
from setuptools import Extension, setup

sys.path.insert(0, str(Path(__file__).parent))

from build_support.prolog import installed_prolog


def extension(
    source: str, *, include: tuple[Path, ...] = (), link: tuple[Path, ...] = ()
) -> Extension:
    return Extension(
        source.removesuffix(".c").replace("/", "."),
        [source],
        depends=["xpath_frontend/model/lxml_api.h"],
        include_dirs=[*map(str, include), *lxml.get_include()],
        extra_link_args=[*map(str, link)],
        optional=True,
    )


modules = [extension("xpath_frontend/model/_shortcuts.c")]
if prolog := installed_prolog():
    headers = prolog.home / "include"
    modules += [
        extension("xpath_frontend/store/_native.c", include=(headers,), link=(prolog.library,))
    ]

setup(ext_modules=modules)
