"""Prolog terms as Python values, and the form in which they cross janus.

A `str` is an atom. Terms cross as nested lists of data, never as source text, so nothing that
a user wrote is read as Prolog on the way. `bridge.pl` holds the other half.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True, slots=True)
class Var:
    """Within one term, variables of one name are one variable. Each `_` is a fresh one."""

    name: str


@dataclass(frozen=True, slots=True)
class String:
    text: str


@dataclass(frozen=True, slots=True)
class Struct:
    name: str
    args: tuple[Term, ...]


Term: TypeAlias = "str | int | float | Var | String | Struct | list[Term]"


def struct(name: str, *args: Term) -> Struct:
    return Struct(name, args)


def encode(term: Term) -> Any:
    # Comprehensions, unlike `map`, recurse without using the C stack.
    if isinstance(term, Struct):
        return ["compound", term.name, *[encode(arg) for arg in term.args]]
    if isinstance(term, list):
        return ["list", *[encode(item) for item in term]]
    if isinstance(term, Var):
        return ["var", term.name]
    if isinstance(term, String):
        return ["string", term.text]
    return term


def decode(data: Any) -> Term:
    match data:
        case ["compound", name, *args]:
            return Struct(name, tuple(map(decode, args)))
        case ["list", *items]:
            return list(map(decode, items))
        case ["var", name]:
            return Var(name)
        case ["string", text]:
            return String(text)
    atomic: Term = data
    return atomic
