"""Answers as `xml`, `jsonl`, `csv` or `text`."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from json.encoder import encode_basestring as _quoted
from typing import Any, TextIO

from fuzzylp.errors import InputError
from fuzzylp.output.controls import printable
from fuzzylp.output.display import shortened
from fuzzylp.output.json_lines import json_text, printable_json
from fuzzylp.output.proofs import proof_lines
from fuzzylp.output.spreadsheets import write_csv
from fuzzylp.output.terminal import Palette
from fuzzylp.support.degrees import format_degree, rounded
from xpath_frontend.answers.dot import write_dot
from xpath_frontend.answers.hits import Hit, Value
from xpath_frontend.answers.markup import with_controls_escaped, with_file
from xpath_frontend.answers.ranked import USUAL_FIELDS, Ranked
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.model.nodes import normalised

_TEXT_WIDTH = 200
_BATCH = 1000
# The formats behind --raw and -0, and what ends a value in each.
RAW_ENDS = {"raw": "\n", "raw0": "\0"}


def write_answers(
    answers: Sequence[Ranked], output_format: str, out: TextIO, *, with_files: bool = False
) -> None:
    """Write ranked answers. `text` has colour and bars if `out` is a terminal.

    `with_files` has those formats name each answer's file that otherwise leave it out.
    """
    if output_format in RAW_ENDS:
        _write_raw(answers, RAW_ENDS[output_format], out)
    elif output_format in _WITH_FILES:
        _WITH_FILES[output_format](answers, out, with_files)
    else:
        WRITERS[output_format](answers, out)


def _write_raw(answers: Sequence[Any], end: str, out: TextIO) -> None:
    shown = printable if out.isatty() else str
    out.writelines(shown(answer.raw()) + end for answer in answers)


def write_suggestions(suggestions: Sequence[Suggestion], output_format: str, out: TextIO) -> None:
    """Write what the debugger found, in any format that answers have."""
    if output_format == "text":
        _write_suggestions_as_text(suggestions, out)
    elif output_format in RAW_ENDS:
        out.writelines(each.query + RAW_ENDS[output_format] for each in suggestions)
    elif output_format == "csv":
        _write_csv(suggestions, out, ["cd", "query", "edits", "count"])
    elif output_format == "tv":
        from xpath_frontend.answers.tv import write_suggestions_tv

        write_suggestions_tv(suggestions, out)
    else:
        write_answers(suggestions, output_format, out)


def _write_suggestions_as_text(suggestions: Sequence[Suggestion], out: TextIO) -> None:
    palette = Palette.of(out)
    for each in suggestions:
        degree = palette.degree(f"{format_degree(each.cd):<9}", each.cd)
        out.write(f"{degree} {printable(each.query)}  {palette.faint(printable(each.summary()))}\n")


def _write_xml(answers: Sequence[Ranked], out: TextIO, with_files: bool = False) -> None:
    if not answers:
        out.write("<result/>\n")
        return
    out.write("<result>\n")
    for start in range(0, len(answers), _BATCH):
        entries = "".join(
            [_xml_entry(each, with_files) for each in answers[start : start + _BATCH]]
        )
        xml = with_controls_escaped(entries)
        # What is left is in comments and instructions, which are data but have no escapes.
        out.write(printable(xml) if out.isatty() else xml)
    out.write("</result>\n")


def _xml_entry(answer: Ranked, with_files: bool) -> str:
    xml = answer.xml()
    if with_files and (file := getattr(answer, "file", None)):
        xml = with_file(xml, file)
    if not answer.factors:
        return f"  {xml}\n"
    why = "".join(f"{line}\n" for line in proof_lines(answer.factors, "    "))
    return f"  {xml}\n  <!--\n{re.sub('-(?=-)', '- ', printable(why))}  -->\n"


def _write_jsonl(answers: Sequence[Ranked], out: TextIO) -> None:
    for start in range(0, len(answers), _BATCH):
        lines = "".join(map(_json_line, answers[start : start + _BATCH]))
        out.write(printable_json(lines))


def _json_line(answer: Ranked) -> str:
    """A plain hit is written by a template, since JSON's encoder is slow to start."""
    if type(answer) is not Hit or answer.factors or answer.details:
        return f"{json_text(_record(answer))}\n"
    rsv, name, text, path, file, line = answer.record().values()
    return (
        f'{{"rsv": {_json_degree(rsv)}, "name": {_quoted(name)}, "text": {_quoted(text)}, '
        f'"path": {_quoted(path)}, "file": {_quoted(file)}, "line": {line or "null"}}}\n'
    )


@lru_cache(maxsize=1024)
def _json_degree(rsv: float) -> str:
    return json_text(rounded(rsv))


def _record(answer: Ranked) -> dict[str, Any]:
    record = dict(answer.record())
    if "rsv" in record:
        record["rsv"] = rounded(answer.rsv)
    if answer.factors:
        record["factors"] = [factor.record() for factor in answer.factors]
    return record


def _write_csv(answers: Sequence[Ranked], out: TextIO, usual: list[str] = USUAL_FIELDS) -> None:
    header = list(_record(answers[0])) if answers else usual
    records = map(_record, answers)
    write_csv(out, header, ([_cell(record.get(field)) for field in header] for record in records))


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    # JSON's encoder, which is slow to start, would write these the same.
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return repr(value)
    return "" if value is None else json_text(value)


def _write_text(answers: Sequence[Ranked], out: TextIO, with_files: bool = False) -> None:
    palette = Palette.of(out)
    records = [answer.shown() if isinstance(answer, Hit) else answer.record() for answer in answers]
    several_files = with_files or len({record.get("file") for record in records} - {None}) > 1
    for answer, record in zip(answers, records, strict=True):
        if isinstance(answer, Value):
            line = f"{answer.file}: {answer.text}" if several_files else answer.text
            out.write(f"{printable(line)}\n")
        else:
            where = ":".join(
                filter(None, [record["file"] if several_files else "", record["path"]])
            )
            text = record.get("context") or normalised(record.get("xml") or record["text"])
            shown = printable(shortened(text, _TEXT_WIDTH))
            degree = palette.degree(f"{format_degree(answer.rsv):<9}", answer.rsv)
            columns = (degree, shown, palette.faint(printable(where)))
            out.write(" ".join([columns[0], "  ".join(filter(None, columns[1:]))]) + "\n")
        for line in proof_lines(answer.factors, "    "):
            out.write(f"{palette.faint(printable(line))}\n")


def _write_tv(answers: Sequence[Ranked], out: TextIO, with_files: bool = False) -> None:
    from xpath_frontend.answers.tv import write_tv

    hits = [answer for answer in answers if isinstance(answer, Hit)]
    if len(hits) < len(answers):
        raise InputError("--format tv needs a query that selects nodes")
    if any(isinstance(hit.rsv, str) for hit in hits):
        raise InputError("--format tv needs degrees that are numbers from 0 to 1")
    write_tv(hits, out, with_files)


_WITH_FILES = {"xml": _write_xml, "text": _write_text, "tv": _write_tv}
WRITERS: dict[str, Callable[[Sequence[Ranked], TextIO], None]] = {
    **_WITH_FILES,
    "dot": write_dot,
    "jsonl": _write_jsonl,
    "csv": _write_csv,
}
