"""Fuzzy logic programming: multi-adjoint (MALP) rules, compiled to SWI-Prolog."""

import sys
from typing import TYPE_CHECKING

from fuzzylp.support.exports import lazy_exports
from fuzzylp.support.moved import OldNames

sys.meta_path.insert(0, OldNames())

if TYPE_CHECKING:
    from fuzzylp.answers import Answer as Answer
    from fuzzylp.answers import Answers as Answers
    from fuzzylp.errors import FuzzyLPError as FuzzyLPError
    from fuzzylp.lattice import Lattice as Lattice
    from fuzzylp.output.proofs import Proof as Proof
    from fuzzylp.program import Program as Program
else:
    __all__, __getattr__ = lazy_exports(
        __name__,
        Answer="answers",
        Answers="answers",
        FuzzyLPError="errors",
        Lattice="lattice",
        Program="program",
        Proof="output.proofs",
    )
