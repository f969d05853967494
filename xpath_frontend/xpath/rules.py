"""The MALP rules of fuzzyXPath, compiled for a lattice and loaded into a Prolog module."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from fuzzylp import engine
from fuzzylp.cache import cached
from fuzzylp.errors import FuzzyLPError, InputError, Place
from fuzzylp.files import FilePath
from fuzzylp.resources import resource

if TYPE_CHECKING:
    from fuzzylp.lattice import Lattice


def rules_module(lattice: Lattice | FilePath = "unit") -> engine.Module:
    """The module that answers fuzzyXPath goals with the connectives of a lattice over [0,1]."""
    return unit_module("xpath") if lattice == "unit" else _loaded(_compiled(lattice, ["xpath"]))


@cache
def unit_module(*languages: str) -> engine.Module:
    """The rules of each `LANGUAGE_*.fpl`. Compiling takes longer than a query, so it is cached."""
    made_from = [
        *(file for name in languages for file in resource("fuzzylp.prolog").glob(f"{name}_*")),
        *resource("fuzzylp.prolog").glob("malp_*"),
        resource("fuzzylp.lattices", "unit.pl"),
        *resource("fuzzylp").glob("*.py"),
        *resource("fuzzylp").glob("compiler/*.py"),
        *resource("fuzzylp").glob("syntax/*.*"),
    ]
    sources = [path.read_bytes() for path in sorted(made_from)]
    text = cached(f"fuzzy{languages[-1]}", sources, lambda: _compiled("unit", languages).encode())
    return _loaded(text.decode())


def _compiled(choice: Lattice | FilePath, languages: Sequence[str]) -> str:
    from fuzzylp.compiler.output import compile_program
    from fuzzylp.compiler.settings import Settings
    from fuzzylp.lattice import Lattice, load_lattice
    from fuzzylp.syntax.tree import Source

    chosen = load_lattice(choice, base=load_lattice("unit"))
    if not chosen.is_unit_interval:
        raise InputError("XML queries need a lattice over [0,1]", Place(chosen.name))
    additions = resource("fuzzylp.prolog", "xpath_lattice.pl").read_text("utf-8")
    lattice = Lattice(additions, chosen.name, base=chosen)
    folder = resource("fuzzylp.prolog")
    files = sorted(file for name in languages for file in folder.glob(f"{name}_*.fpl"))
    source = Source("fuzzyXPath", "\n".join(file.read_text("utf-8") for file in files))
    return compile_program(source, lattice, Settings(failure_steps=False, trust_degrees=True))


def _loaded(text: str) -> engine.Module:
    engine.use("xpath_answers")
    module = engine.Module()
    for message in module.load(text):
        if message.kind == "error":
            raise FuzzyLPError(f"the rules of fuzzyXPath do not load: {message.text}")
    return module
