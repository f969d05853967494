"""Fuzzy logic programming: multi-adjoint (MALP) rules, compiled to SWI-Prolog."""

from typing import TYPE_CHECKING

from fuzzylp.exports import lazy_exports

if TYPE_CHECKING:
    from fuzzylp.answers import Answer, Answers
    from fuzzylp.errors import FuzzyLPError
    from fuzzylp.lattice import Lattice
    from fuzzylp.program import Program

__all__ = ["Answer", "Answers", "FuzzyLPError", "Lattice", "Program"]

if not TYPE_CHECKING:
    __getattr__ = lazy_exports(
        __name__,
        {
            "Answer": "answers",
            "Answers": "answers",
            "FuzzyLPError": "errors",
            "Lattice": "lattice",
            "Program": "program",
        },
    )
