"""Checking that a lattice obeys the laws on which the meaning of rules rests."""

from dataclasses import dataclass

from fuzzylp.bridge import engine
from fuzzylp.lattice.definition import Lattice, connective_name
from fuzzylp.syntax.tree import Operator


@dataclass(frozen=True)
class Finding:
    """One law of `order`, or of a connective such as `&prod/2`, and any case that breaks it."""

    subject: str
    law: str
    counter_example: str | None

    @property
    def is_required(self) -> bool:
        """An aggregator may take a weight or negate, and the compiler allows for that."""
        return not self.subject.startswith("@")


@dataclass(frozen=True)
class Report:
    """`degrees` is how many were tried; `is_exhaustive`, whether that was all, in every way."""

    findings: tuple[Finding, ...]
    degrees: int
    is_exhaustive: bool

    @property
    def is_lawful(self) -> bool:
        return not any(each.counter_example and each.is_required for each in self.findings)


def check_lattice(lattice: Lattice) -> Report:
    """Test the order, its bounds, each connective's laws, and the laws that the file declares."""
    engine.use("lattice/laws")
    connectives = [[str(each), connective_name(each), arity] for each, arity in lattice.connectives]
    degrees, coverage, rows = engine.call(
        "lattice_laws",
        "laws_report",
        lattice.module.name,
        connectives,
        engine.as_term(lattice.declared_laws),
    )
    findings = [Finding(subject, law, example or None) for subject, law, example in rows]
    for sign, name in (("&", "tnorm"), ("|", "tconorm")):
        if (name, 1) in lattice.predicates:
            default = lattice.labelled(Operator(sign))
            missing = f"there is no {connective_name(default)}/3"
            is_defined = (default, 2) in lattice.connectives
            findings.append(Finding("defaults", name, None if is_defined else missing))
    return Report(tuple(findings), degrees, coverage == "all")
