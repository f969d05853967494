"""Writing the answers to a goal, each as soon as it is found."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TextIO

from fuzzylp.limits import deep_recursion
from fuzzylp.output.controls import printable
from fuzzylp.output.json_lines import json_text
from fuzzylp.output.proofs import Proof, proof_lines
from fuzzylp.output.spreadsheets import write_csv_columns
from fuzzylp.syntax.literals import unquoted

if TYPE_CHECKING:
    from fuzzylp.answers import AnswerBlock

FORMATS = ("text", "jsonl", "csv")

# As wide as 0.666667, so that the bindings of most answers line up.
_DEGREE_WIDTH = 8
_QUOTED = re.compile(r"""(['"])(?:\\(?:x[0-9A-Fa-f]+\\|[0-7]+\\|.)|[^\\])*?\1""")


def write_answers(
    blocks: Iterable[AnswerBlock], variables: Sequence[str], output_format: str, out: TextIO
) -> None:
    if output_format == "csv":
        write_csv_columns(out, ["degree", *variables], map(_csv_columns, blocks))
        return
    for block in blocks:
        out.write(_json_lines(block) if output_format == "jsonl" else _text_lines(block))


def without_quotes(block: AnswerBlock) -> AnswerBlock:
    bare = partial(_QUOTED.sub, lambda quoted: unquoted(quoted[0]))
    columns = block.written_bindings.items()
    return replace(block, written_bindings={name: [*map(bare, texts)] for name, texts in columns})


def _csv_columns(block: AnswerBlock) -> list[Sequence[str]]:
    proof = [] if block.proof is None else [[_json_proof(block.proof)]]
    return [list(block.portable_degrees), *block.written_bindings.values(), *proof]


@deep_recursion()
def _json_proof(proof: Sequence[Proof]) -> str:
    return json_text([each.record() for each in proof])


def _json_lines(block: AnswerBlock) -> str:
    bindings = ", ".join(f"{json_text(name)}: %s" for name in block.written_bindings)
    proof = "" if block.proof is None else f', "proof": {_json_proof(block.proof)}'
    template = f'{{"degree": %s, "bindings": {{{bindings}}}{proof.replace("%", "%%")}}}\n'
    degrees = (
        block.portable_degrees if block.are_numbers else map(json_text, block.portable_degrees)
    )
    columns = (map(json_text, each) for each in block.written_bindings.values())
    return "".join(map(template.__mod__, zip(degrees, *columns, strict=True)))


def _text_lines(block: AnswerBlock) -> str:
    bindings = ", ".join(f"{name} = %s" for name in block.written_bindings)
    template = f"%-{_DEGREE_WIDTH}s  {bindings}\n" if bindings else "%s\n"
    rows = zip(block.written_degrees, *block.written_bindings.values(), strict=True)
    proof = (f"{line}\n" for line in proof_lines(block.proof or (), "    "))
    return printable("".join([*map(template.__mod__, rows), *proof]))
