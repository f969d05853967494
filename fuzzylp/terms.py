"""Prolog terms as Python values, and the form in which they cross janus.

A `str` is an atom. Terms cross as data, never as source text, so nothing that a user wrote is
read as Prolog on the way. The data is flat, since janus converts nested lists by recursing in C,
which a deep term would crash. `bridge/terms.pl` holds the other half.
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


def encode(term: Term) -> list[Any]:
    """A term's parts, each compound or list before its members, and those from last to first."""
    parts: list[Any] = []
    pending = [term]
    while pending:
        part = pending.pop()
        if isinstance(part, Struct):
            parts.append(["compound", part.name, len(part.args)])
            pending += part.args
        elif isinstance(part, list):
            parts.append(["list", len(part)])
            pending += part
        elif isinstance(part, Var):
            parts.append(["var", part.name])
        elif isinstance(part, String):
            parts.append(["string", part.text])
        else:
            parts.append(part)
    return parts


def decode(parts: list[Any]) -> Term:
    built: list[Term] = []
    for part in reversed(parts):
        match part:
            case ["compound", name, arity]:
                built[len(built) - arity :] = [Struct(name, tuple(built[len(built) - arity :]))]
            case ["list", length]:
                built[len(built) - length :] = [built[len(built) - length :]]
            case ["var", name]:
                built.append(Var(name))
            case ["string", text]:
                built.append(String(text))
            case _:
                built.append(part)
    return built[0]
