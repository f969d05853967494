"""The MALP rules of fuzzyXPath, compiled for a lattice and loaded into a Prolog module."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from fuzzylp.bridge import engine
from fuzzylp.errors import FuzzyLPError, InputError, Place
from fuzzylp.support.cache import cached
from fuzzylp.support.resources import resource

if TYPE_CHECKING:
    from fuzzylp.lattice import Lattice


def rules_module(lattice: Lattice) -> engine.Module:
    """The module that answers fuzzyXPath goals with the connectives of a lattice over [0,1]."""
    return _loaded(_compiled(lattice, ["xpath"]))


@cache
def unit_module(*languages: str) -> engine.Module:
    """The rules of each language's folder. Compiling takes longer than a query, so it is cached."""
    compiler = [resource("fuzzylp", part) for part in ("bridge", "compiler", "lattice", "syntax")]
    folders = [*compiler, *(resource("fuzzylp.prolog", part) for part in ("malp", *languages))]
    made_from = [file for folder in folders for file in sorted(folder.glob("*.*"))]
    sources = [file.read_bytes() for file in (*made_from, resource("fuzzylp.lattices", "unit.pl"))]
    text = cached(f"fuzzy{languages[-1]}", sources, lambda: _compiled(None, languages).encode())
    return _loaded(text.decode())


def _compiled(chosen: Lattice | None, languages: Sequence[str]) -> str:
    from fuzzylp.compiler.output import compile_program
    from fuzzylp.compiler.settings import Settings
    from fuzzylp.lattice import Lattice, load_lattice
    from fuzzylp.syntax.tree import Source

    chosen = chosen or load_lattice("unit")
    if not chosen.is_unit_interval:
        raise InputError("XML queries need a lattice over [0,1]", Place(chosen.name))
    additions = resource("fuzzylp.prolog", "xpath/lattice.pl").read_text("utf-8")
    lattice = Lattice(additions, chosen.name, base=chosen)
    folder = resource("fuzzylp.prolog")
    files = sorted(file for name in languages for file in (folder / name).glob("*.fpl"))
    source = Source("fuzzyXPath", "\n".join(file.read_text("utf-8") for file in files))
    return compile_program(source, lattice, Settings(failure_steps=False, trust_degrees=True))


def _loaded(text: str) -> engine.Module:
    engine.use("xpath/answers")
    module = engine.Module()
    for message in module.load(text):
        if message.kind == "error":
            raise FuzzyLPError(f"the rules of fuzzyXPath do not load: {message.text}")
    return module
