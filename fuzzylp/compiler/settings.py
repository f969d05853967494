"""How a program is compiled: the caller's options, and the program's own flags."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import FuzzyLPError, InputError, suggestion
from fuzzylp.lattice import Lattice
from fuzzylp.plain_prolog.source import indicated
from fuzzylp.syntax.tree import Directive, Predicate
from fuzzylp.terms import Struct, Term

_SWITCHES = ("failure_steps", "weak_unification", "occurs_check")
_ON_UNKNOWN = ("error", "warning", "fail")
_FLAGS = (*_SWITCHES, "lambda_unification", "unknown")


@dataclass(frozen=True)
class Settings:
    """`plain` is FLOPER's translation: a call for each connective, and no optimisation.

    `trust_degrees` takes a variable in a body for a degree, without looking at what it holds.
    The rest are the flags of `set_fasill_flag/2`, and the predicates declared `dynamic`.
    """

    plain: bool = False
    trust_degrees: bool = False
    failure_steps: bool = True
    weak_unification: bool = True
    lambda_unification: Term | None = None
    occurs_check: bool = False
    unknown: str = "error"
    dynamic: tuple[Predicate, ...] = ()


def apply_directives(
    settings: Settings,
    directives: Iterable[Directive],
    lattice: Lattice,
    problems: list[FuzzyLPError],
    warnings: list[InputError],
) -> Settings:
    """A flag holds for the whole program. A caller's `failure_steps=False` overrules it."""
    allows_failure_steps = settings.failure_steps
    for directive in directives:
        match directive.goal:
            case Struct("set_fasill_flag", (str(flag), value)) if flag in _FLAGS:
                try:
                    settings = _flagged(settings, flag, value, lattice)
                except ValueError as wanted:
                    message = f"the flag {flag} takes {wanted}, not {write_term(value)}"
                    problems.append(directive.span.problem(message))
            case Struct("set_fasill_flag", (flag, _)):
                name = write_term(flag)
                message = f"the flag {name} has no effect here{suggestion(name, _FLAGS)}"
                warnings.append(directive.span.problem(message))
            case Struct("dynamic", args) if declared := indicated(*args):
                settings = replace(settings, dynamic=(*settings.dynamic, *declared))
            case Struct("discontiguous", _) | Struct("op", (_, _, _)):
                pass
            case _:
                message = "a directive is set_fasill_flag/2, op/3 or dynamic; put others in $ signs"
                problems.append(directive.span.problem(message))
    return replace(settings, failure_steps=settings.failure_steps and allows_failure_steps)


def _flagged(settings: Settings, flag: str, value: Term, lattice: Lattice) -> Settings:
    if flag == "lambda_unification":
        if lattice.degree(value) not in lattice:
            raise ValueError(f"a degree of the lattice {lattice.name}")
        return replace(settings, lambda_unification=lattice.degree(value))
    if flag == "unknown":
        if value not in _ON_UNKNOWN:
            raise ValueError("error, warning or fail")
        return replace(settings, unknown=str(value))
    if value not in ("true", "false"):
        raise ValueError("true or false")
    switch: dict[str, Any] = {flag: value == "true"}
    return replace(settings, **switch)
