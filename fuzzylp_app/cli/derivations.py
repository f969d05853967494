"""`trace --xpath`: the derivations of a query's best answers."""

import sys
from typing import Any

from fuzzylp.errors import InputError
from fuzzylp.support.degrees import format_degree
from fuzzylp.tracing import reasons
from fuzzylp_app.cli.options import Reading
from fuzzylp_app.cli.rule_options import XmlFile
from fuzzylp_app.cli.xml_files import report_hints, sources_of
from fuzzylp_app.support import status
from xpath_frontend.answers.writers import write_answers
from xpath_frontend.loading.sources import Replay
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.derivations import DerivedXPath
from xpath_frontend.xpath.query import XPath


def trace_query(text: str, file: XmlFile, top: int, output_format: str, **settings: Any) -> int:
    query = DerivedXPath(text, **settings)
    if query.syntax.debug is not None:
        raise InputError("DEBUG lists queries, which have no derivation: leave it out")
    source, *others = sources_of([str(file.name)], Reading(*file[1:]))
    if others:
        raise InputError("--xml takes one file, not a folder")
    replay = Replay(source)
    tree = Tree.read(replay.source)
    answers = query.run(tree, query.cut(top))
    for warning in [*query.rule_warnings, *tree.warnings, *answers.warnings]:
        status.warn(warning)
    if output_format in ("text", "jsonl"):
        write_answers(answers, output_format, sys.stdout)
    else:
        derived = list(map(_derived, answers))
        is_dot = output_format == "dot"
        sys.stdout.write(reasons.as_dot(derived) if is_dot else reasons.as_html(text, derived))
    if not answers:
        report_hints(XPath(text, **settings), [replay.again()], None)
    return status.FOUND if answers else status.NOTHING_FOUND


def _derived(answer: Any) -> reasons.Derived:
    share = answer.rsv if isinstance(answer.rsv, float) else None
    label = getattr(answer, "path", answer.text)
    return reasons.Derived(format_degree(answer.rsv), label, answer.factors, share)
