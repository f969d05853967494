"""What the page may ask for. Each request is a flat JSON object, and no field is ever a path."""

from dataclasses import dataclass, fields
from typing import Any, get_type_hints

from fuzzylp.errors import FuzzyLPError, InputError, Place
from fuzzylp_app.playground.wording import for_the_page

Json = dict[str, Any]

MAX_REQUEST_BYTES = 4 * 2**20
MAX_REPLY_BYTES = 16 * 2**20
MAX_ANSWERS = 500


@dataclass(frozen=True)
class Budget:
    """What one request may spend: seconds, and bytes of its worker's memory."""

    timeout: float
    max_memory: int


@dataclass(frozen=True)
class GoalRequest:
    """`lattice` is the text of one; left empty, it is `unit`. `xml` is for `xpath/2` to ask."""

    program: str = ""
    lattice: str = ""
    similarity: str = ""
    xml: str = ""
    goal: str = ""
    best: bool = False
    threshold: str = ""
    steps: str = "medium"
    depth: int = 20
    plain: bool = False
    # Which answer to prove, counted in the order in which they are found.
    answer: int = 1


@dataclass(frozen=True)
class QueryRequest:
    """`labels` and `weights` are TOML. `outline` asks for the document's tree too."""

    document: str = ""
    language: str = "xpath"
    query: str = ""
    rules: str = ""
    labels: str = ""
    weights: str = ""
    threshold: float = 0.0
    poss: bool = False
    relevance: bool = False
    aggregate: str = "mean"
    matching: str = "embedding"
    outline: bool = False


@dataclass(frozen=True)
class Upload:
    """A file that the user opened, in base 64, for the editor named `field`."""

    content: str = ""
    field: str = "document"


REQUESTS: dict[str, type[GoalRequest | QueryRequest | Upload]] = {
    "answers": GoalRequest,
    "derivation": GoalRequest,
    "proof": GoalRequest,
    "query": QueryRequest,
    "decode": Upload,
}


def parse_request(job: str, data: object) -> GoalRequest | QueryRequest | Upload:
    if not isinstance(data, dict):
        raise InputError("a request is a JSON object")
    shape = REQUESTS[job]
    types = get_type_hints(shape)
    for name, value in data.items():
        if name not in types:
            known = ", ".join(each.name for each in fields(shape))
            raise InputError(f"unknown field {name!r}; there are {known}")
        if (type(value), types[name]) != (int, float) and type(value) is not types[name]:
            raise InputError(f"the field {name} must be of type {types[name].__name__}")
        if isinstance(value, str) and not _is_text(value):
            raise InputError("this is not text", Place(f"<{name}>"))
    return shape(**data)


def _is_text(value: str) -> bool:
    try:
        return b"\0" not in value.encode()
    except UnicodeEncodeError:
        return False


def problem_record(problem: FuzzyLPError, severity: str = "error") -> Json:
    """A text's name, such as `<goal>`, is that of the field it came from."""
    record: Json = {"severity": severity, "message": for_the_page(problem.message)}
    if (place := problem.place) is not None:
        field = place.file.strip("<>")
        field = "query" if field in ("keywords", "pattern") else field
        record |= {"field": field, "line": place.line, "column": place.column, "width": place.width}
    return record


def failure(error: FuzzyLPError) -> Json:
    return {"problems": [problem_record(problem) for problem in error.problems]}
