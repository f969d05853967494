"""Fuzzy logic programming: multi-adjoint (MALP) rules, compiled to SWI-Prolog."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fuzzylp.answers import Answer, Answers
    from fuzzylp.errors import FuzzyLPError
    from fuzzylp.lattice import Lattice
    from fuzzylp.program import Program

__all__ = ["Answer", "Answers", "FuzzyLPError", "Lattice", "Program"]

# Importing one module of the package should not cost the import of the compiler.
_HOMES = {
    "Answer": "answers",
    "Answers": "answers",
    "FuzzyLPError": "errors",
    "Lattice": "lattice",
    "Program": "program",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
