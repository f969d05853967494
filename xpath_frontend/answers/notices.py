"""Warnings that are given once for a whole run, however many files and batches it has."""

from collections.abc import Iterable
from typing import Self


class Notice(str):
    """A warning of some `kind`. A blank one says that the others of its kind are mistaken.

    One that `is_error` ends the run, unless it is withdrawn in that way.
    """

    kind: object
    is_error: bool

    def __new__(cls, text: str, kind: object = None, *, is_error: bool = False) -> Self:
        notice = super().__new__(cls, text)
        notice.kind, notice.is_error = kind, is_error
        return notice


def merged(warnings: Iterable[str]) -> list[str]:
    """The first of each kind, or its withdrawal. A plain text is a kind of its own."""
    kept: dict[object, str] = {}
    for warning in warnings:
        kind = (warning.kind,) if isinstance(warning, Notice) else warning
        if kind not in kept or not warning:
            kept[kind] = warning
    return list(kept.values())


def in_file(file: str, warnings: Iterable[str]) -> list[str]:
    """Each with the file's name before it, to be told of the first file that earns it."""
    return [Notice(each and f"{file}: {each}", getattr(each, "kind", each)) for each in warnings]
