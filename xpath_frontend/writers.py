"""Answers as `xml`, `jsonl`, `csv` or `text`."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TextIO

from fuzzylp.degrees import format_degree
from fuzzylp.errors import InputError
from fuzzylp.spreadsheets import write_csv
from xpath_frontend.hits import Answer, Factor, Hit, Value
from xpath_frontend.nodes import normalised
from xpath_frontend.ranking import level

if TYPE_CHECKING:
    from xpath_frontend.suggestion import Suggestion

_USUAL_FIELDS = ["rsv", "name", "text", "path", "file", "line"]
_TEXT_WIDTH = 200
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_BATCH = 1000

_json = json.JSONEncoder(ensure_ascii=False).encode


def write_answers(answers: Sequence[Answer], output_format: str, out: TextIO) -> None:
    """Write ranked answers. `text` has colour and bars if `out` is a terminal."""
    WRITERS[output_format](answers, out)


def write_suggestions(suggestions: Sequence["Suggestion"], output_format: str, out: TextIO) -> None:
    """Write what the debugger found, in any format that answers have."""
    if output_format == "text":
        _write_suggestions_as_text(suggestions, out)
    elif output_format == "csv":
        _write_csv(suggestions, out, ["cd", "query", "edits", "count"])
    elif output_format == "tv":
        from xpath_frontend.debugger.tv import write_tv

        write_tv(suggestions, out)
    else:
        write_answers(suggestions, output_format, out)


def _write_suggestions_as_text(suggestions: Sequence["Suggestion"], out: TextIO) -> None:
    from fuzzylp.terminal import Palette

    palette = Palette.of(out)
    for each in suggestions:
        degree = palette.degree(f"{format_degree(each.cd):<9}", each.cd)
        out.write(f"{degree} {printable(each.query)}  {palette.faint(printable(each.summary()))}\n")


def _write_xml(answers: Sequence[Answer], out: TextIO) -> None:
    if not answers:
        out.write("<result/>\n")
        return
    out.write("<result>\n")
    for start in range(0, len(answers), _BATCH):
        out.write("".join([_xml_entry(answer) for answer in answers[start : start + _BATCH]]))
    out.write("</result>\n")


def _xml_entry(answer: Answer) -> str:
    if not answer.factors:
        return f"  {answer.xml()}\n"
    why = "".join(f"{line}\n" for line in factor_lines(answer.factors, "    "))
    return f"  {answer.xml()}\n  <!--\n{re.sub('-(?=-)', '- ', printable(why))}  -->\n"


def _write_jsonl(answers: Sequence[Answer], out: TextIO) -> None:
    out.writelines(f"{_json(_record(answer))}\n" for answer in answers)


def _record(answer: Answer) -> dict[str, Any]:
    record = dict(answer.record())
    if "rsv" in record:
        record["rsv"] = level(answer.rsv)
    if answer.factors:
        record["factors"] = [factor.record() for factor in answer.factors]
    return record


def _write_csv(answers: Sequence[Answer], out: TextIO, usual: list[str] = _USUAL_FIELDS) -> None:
    header = list(_record(answers[0])) if answers else usual
    records = map(_record, answers)
    write_csv(out, header, ([_cell(record.get(field)) for field in header] for record in records))


def _cell(value: object) -> str:
    return value if isinstance(value, str) else "" if value is None else _json(value)


def _write_text(answers: Sequence[Answer], out: TextIO) -> None:
    from fuzzylp.terminal import Palette

    palette = Palette.of(out)
    records = [answer.record() for answer in answers]
    several_files = len({record.get("file") for record in records} - {None}) > 1
    for answer, record in zip(answers, records, strict=True):
        if isinstance(answer, Value):
            line = f"{answer.file}: {answer.text}" if several_files else answer.text
            out.write(f"{printable(line)}\n")
        else:
            where = f"{record['file']}:" * several_files + record["path"] if record["path"] else ""
            text = record.get("context") or normalised(record.get("xml") or record["text"])
            shown = printable(_shortened(text))
            degree = palette.degree(f"{format_degree(answer.rsv):<9}", answer.rsv)
            columns = (degree, shown, palette.faint(printable(where)))
            out.write(" ".join([columns[0], "  ".join(filter(None, columns[1:]))]) + "\n")
        for line in factor_lines(answer.factors, "    "):
            out.write(f"{palette.faint(printable(line))}\n")


def factor_lines(factors: Sequence[Factor], indent: str) -> Iterator[str]:
    for factor in factors:
        yield f"{indent}{format_degree(factor.degree):<9} {factor.label}"
        yield from factor_lines(factor.parts, indent + "    ")


def _shortened(text: str) -> str:
    return text if len(text) <= _TEXT_WIDTH else text[: _TEXT_WIDTH - 1] + "…"


def printable(text: str) -> str:
    """A document's control characters must not steer the terminal."""
    return _CONTROL.sub("\ufffd", text)


def _write_tv(answers: Sequence[Answer], out: TextIO) -> None:
    from xpath_frontend.tv import write_tv

    hits = [answer for answer in answers if isinstance(answer, Hit)]
    if len(hits) < len(answers):
        raise InputError("--format tv needs a query that selects nodes")
    write_tv(hits, out)


def _write_dot(answers: Sequence[Answer], out: TextIO) -> None:
    from xpath_frontend.blind.drawing import write_dot

    write_dot(answers, out)


WRITERS: dict[str, Callable[[Sequence[Answer], TextIO], None]] = {
    "tv": _write_tv,
    "dot": _write_dot,
    "xml": _write_xml,
    "jsonl": _write_jsonl,
    "text": _write_text,
    "csv": _write_csv,
}
