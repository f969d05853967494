"""A query's answers in a pasted document. Each text is parsed here, never taken for a path."""

import tomllib
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from lxml import etree

from fuzzylp import Program
from fuzzylp.errors import FuzzyLPError, InputError, LimitError
from fuzzylp.output.display import shortened
from fuzzylp.support.degrees import format_degree
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.tree import Source
from fuzzylp_app.playground.document_tree import DocumentTree
from fuzzylp_app.playground.job import Job
from fuzzylp_app.playground.protocol import MAX_ANSWERS, Json, QueryRequest
from xpath_frontend import Document, Factor, Hit, Results, Value
from xpath_frontend.answers.suggestion import Suggestion
from xpath_frontend.blind.weights import parse_weights
from xpath_frontend.debugger.hints import hints
from xpath_frontend.loading.sources import XmlSource
from xpath_frontend.values.labels import parse_labels
from xpath_frontend.xpath.query import XPath

_MAX_SUGGESTIONS = 5
_MARKUP_WIDTH = 1000


def answers(request: QueryRequest, job: Job) -> Json:
    if request.language not in _LANGUAGES:
        raise InputError(f"the language must be one of {', '.join(_LANGUAGES)}")
    reply: Json = {}
    with job.guarded():
        document, outline = _load(request.document)
        if request.outline:
            reply["outline"] = {"top": outline.top, "cut": outline.is_cut}
        if not request.query.strip():
            return reply
        results = _LANGUAGES[request.language](document, request)
        job.note(map(FuzzyLPError, results.warnings), "warning")
        if request.language == "xpath" and not results:
            reply["hits"] = []
            with suppress(InputError, LimitError):
                results = _suggestions(document, request, job)
        reply |= _records(results, outline)
    return reply


@lru_cache(maxsize=1)
def _load(text: str) -> tuple[Document, DocumentTree]:
    document = Document.from_string(text, name="<document>")
    return document, DocumentTree(document.root)


def _xpath(document: Document, request: QueryRequest) -> Results[Any]:
    options = _xpath_options(request)
    return document.xpath(request.query, threshold=request.threshold, explain=True, **options)


def _suggestions(document: Document, request: QueryRequest, job: Job) -> Results[Suggestion]:
    """The queries near an empty one, unless it is more help to say what stands in its way."""
    options = _xpath_options(request)
    source = XmlSource("the document", etree.tostring(document.root))
    found = hints(XPath(request.query, **options), [source], request.threshold)
    if found and not found[0].offers_query:
        job.note((FuzzyLPError(each.text) for each in found), "hint")
        return Results([])
    return document.suggest(request.query, top=_MAX_SUGGESTIONS, **options)


def _xpath_options(request: QueryRequest) -> dict[str, Any]:
    rules = None
    if request.rules.strip():
        rules = Program(parse_program(Source("<rules>", request.rules)), sandbox=True)
    return {"rules": rules, "labels": _labels(request), "poss": request.poss}


def _xquery(document: Document, request: QueryRequest) -> Results[Any]:
    options = _xpath_options(request)
    return document.xquery(request.query, threshold=request.threshold, read_files=False, **options)


def _search(document: Document, request: QueryRequest) -> Results[Any]:
    return document.search(
        request.query, relevance=request.relevance, threshold=request.threshold, explain=True
    )


def _match(document: Document, request: QueryRequest) -> Results[Any]:
    return document.match(
        request.query,
        weights=parse_weights(request.weights, "<weights>") or None,
        aggregate=request.aggregate,
        matching=request.matching,
        threshold=request.threshold,
        explain=True,
    )


_LANGUAGES: dict[str, Callable[[Document, QueryRequest], Results[Any]]] = {
    "xpath": _xpath,
    "xquery": _xquery,
    "search": _search,
    "match": _match,
}


def _labels(request: QueryRequest) -> dict[str, str]:
    parse_labels(request.labels, "<labels>")  # For its errors, which have lines.
    return tomllib.loads(request.labels)


def _records(results: Results[Any], outline: DocumentTree) -> Json:
    match results:
        case [Value() as value]:
            return {"value": shortened(value.text)}
        case [Suggestion(), *_]:
            return {"suggestions": [each.record() | _degree(each.cd) for each in results]}
    hits = [_hit_record(answer, outline) for answer in results[:MAX_ANSWERS]]
    return {"hits": hits, "total": len(results)}


def _hit_record(answer: Any, outline: DocumentTree) -> Json:
    """`nodes` light up in the tree, and `witnesses` show too when the answer is chosen."""
    record = answer.record()
    sources = [answer] if isinstance(answer, Hit) else answer.sources
    landings = [each["path"] for each in record.get("landings", ())]
    markup = answer.xml()
    return _degree(answer.rsv) | {
        "name": record.get("name") or "node",
        "text": shortened(record.get("context") or record["text"]),
        "path": shortened(record.get("path") or ""),
        "nodes": [outline.number(source.target) for source in sources],
        "witnesses": [outline.numbers_by_path.get(path) for path in landings],
        "factors": list(map(_factor_record, answer.factors)),
        "facts": _facts(record, [] if isinstance(answer, Hit) else sources),
        "markup": markup if len(markup) <= _MARKUP_WIDTH else f"{markup[:_MARKUP_WIDTH]}…",
    }


def _facts(record: Json, sources: list[Hit]) -> list[tuple[str, str]]:
    facts = [("made from", source.path) for source in sources]
    if "keywords" in record:
        kind = "all keywords" if record["complete"] else "some keywords"
        facts.append((kind, ", ".join(record["keywords"])))
    landings = record.get("landings", ())
    return facts + [("not found", each["pattern"]) for each in landings if not each["path"]]


def _factor_record(factor: Factor) -> Json:
    parts = list(map(_factor_record, factor.parts))
    return _degree(factor.degree) | {"label": shortened(factor.label), "parts": parts}


def _degree(degree: float) -> Json:
    return {"rsv": degree, "degree": format_degree(degree)}
