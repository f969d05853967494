"""Suggestions as a TV tree: a row of siblings, whose factors multiply out to each one's degree."""

from collections.abc import Sequence
from typing import TextIO

from fuzzylp.degrees import rounded
from fuzzylp.writer import write_atom, write_term
from xpath_frontend.suggestion import Suggestion


def write_tv(suggestions: Sequence[Suggestion], out: TextIO) -> None:
    if not suggestions:
        out.write("[].\n")
        return
    out.write("tv(1.0, [[], ")
    before = 1.0
    for each in suggestions:
        edits = ", ".join(map(write_atom, each.edits))
        content = f"suggestion({write_atom(each.query)}, [{edits}], {each.count})"
        out.write(f"\n  tv({write_term(rounded(each.cd / before))}, [{content}, [], ")
        before = each.cd
    out.write("[]" + "])" * len(suggestions) + ", []]).\n")
