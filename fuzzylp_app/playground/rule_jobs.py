"""A goal's answers and its derivation tree, from texts that are never trusted."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import islice
from typing import Any

from fuzzylp import Answer, Lattice, Program
from fuzzylp.answers import Answers
from fuzzylp.errors import EvaluationError, InputError
from fuzzylp.lattice import load_lattice, shipped_lattices
from fuzzylp.lattice.definition import shipped_text
from fuzzylp.output.display import shortened
from fuzzylp.output.proofs import Proof
from fuzzylp.support.degrees import format_degree
from fuzzylp.tracing import State, trace
from fuzzylp.tracing.writers import labeller
from fuzzylp_app.playground.charts import charts_of
from fuzzylp_app.playground.job import Job
from fuzzylp_app.playground.protocol import MAX_ANSWERS, GoalRequest, Json
from xpath_frontend import Document

_MAX_STATES = 1500
_MAX_DEPTH = 500
_MAX_MEMBERS = 30
_MAX_PROOF_LINES, _MAX_PROOF_DEPTH = 1500, 100


def answers(request: GoalRequest, job: Job) -> Json:
    """The answers found before any error, best first, and the program as Prolog."""
    reply: Json = {}
    found: list[tuple[Answer, Json]] = []
    with job.guarded():
        program = _program(request, job)
        job.note(program.warnings, "warning")
        reply["sets"] = charts_of(program)
        try:
            reply["prolog"] = program.to_prolog()
        except InputError as refusal:
            reply["prolog"] = f"% {refusal.message}"
        if not request.goal.strip():
            return reply
        with _asked(program, request) as query:
            job.note(query.warnings, "warning")
            reply |= {"variables": query.variables, "answers": [], "more": False}
            for number, answer in enumerate(query, 1):
                if number > MAX_ANSWERS:
                    reply["more"] = True
                    break
                found.append((answer, _answer_record(number, answer)))
        job.note([] if found else program.hints(request.goal), "hint")
    if found:
        with job.guarded():
            reply["answers"] = _ranked(program.lattice, found)
    return reply


def derivation(request: GoalRequest, job: Job) -> Json:
    if not 1 <= request.depth <= _MAX_DEPTH:
        raise InputError(f"the depth must be between 1 and {_MAX_DEPTH}")
    with job.guarded():
        tree = trace(
            _program(request, job),
            request.goal,
            depth=request.depth,
            steps=request.steps,
            max_states=_MAX_STATES,
        )
        if tree.error:
            job.note([EvaluationError(tree.error)])
        label = labeller(tree)
        return {"states": [_state_record(state, label(state)) for state in tree.states]}
    return {}


def proof(request: GoalRequest, job: Job) -> Json:
    if not 1 <= request.answer <= MAX_ANSWERS:
        raise InputError(f"the answer must be between 1 and {MAX_ANSWERS}")
    with job.guarded(), _asked(_program(request, job), request, explain=True) as query:
        for answer in islice(query, request.answer - 1, request.answer):
            room = iter(range(_MAX_PROOF_LINES))
            records = _proof_records(answer.proof or (), room, _MAX_PROOF_DEPTH)
            return {"proof": records, "cut": next(room, None) is None}
    return {}


def _proof_records(proofs: Sequence[Proof], room: Iterator[int], depth: int) -> list[Json]:
    """Each line uses up some of the `room`, and all of it goes at the greatest depth."""
    if proofs and not depth:
        deque(room, maxlen=0)
    return [
        {
            "degree": shortened(each.written_degree),
            "text": shortened(f"{each.atom} <- {each.formula}" if each.formula else each.atom),
            "line": each.line,
            "note": each.note,
            "parts": _proof_records(each.parts, room, depth - 1),
        }
        for each, _ in zip(proofs, room, strict=False)
    ]


def _asked(program: Program, request: GoalRequest, *, explain: bool = False) -> Answers:
    threshold = request.threshold.strip() or None
    return program.query(request.goal, best=request.best, threshold=threshold, explain=explain)


def _program(request: GoalRequest, job: Job) -> Program:
    # Built anew each time, since an escape may assert facts that the next goal must not see.
    similarity = request.similarity if request.similarity.strip() else None
    document = Document.from_string(request.xml, name="<xml>") if request.xml.strip() else None
    return Program(
        request.program,
        _lattice(request.lattice),
        similarity=similarity,
        functions=None if document is None else document.predicates(job.warn),
        sandbox=True,
        plain=request.plain,
    )


def _lattice(text: str) -> Lattice:
    name = _shipped_names().get(text) if text.strip() else "unit"
    return Lattice(text, sandbox=True) if name is None else load_lattice(name)


@cache
def _shipped_names() -> dict[str, str]:
    return {shipped_text(name): name for name in shipped_lattices()}


def _answer_record(number: int, answer: Answer) -> Json:
    values = [shortened(text) for text in answer.written_bindings.values()]
    return {"number": number, "degree": shortened(answer.written_degree), "values": values}


def _ranked(lattice: Lattice, found: list[tuple[Answer, Json]]) -> list[Json]:
    ranked = [found[index] for index in lattice.ranking([answer.degree for answer, _ in found])]
    return [record | {"bar": _bar(lattice, answer.degree)} for answer, record in ranked]


def _bar(lattice: Lattice, degree: Any) -> list[float] | None:
    """How far a bar is full, and how far it is hatched, which shows an interval's doubt."""
    match lattice.bottom, lattice.top, degree:
        case 0, 1, int() | float():
            ends = [degree, degree]
        case [0, 0], [1, 1], [int() | float(), int() | float()]:
            ends = degree
        case _:
            ends = [_height(lattice, degree)] * 2
    return ends if all(0 <= end <= 1 for end in ends) else None


def _height(lattice: Lattice, degree: Any) -> float:
    """From 0 to 1: by the lattice's distance, or else by how many of its members lie below."""
    # A lattice of the user's own may define these in any way, and a bar is not worth an error.
    with suppress(EvaluationError):
        if ("distance", 3) in lattice.predicates:
            match [lattice.value("distance", lattice.bottom, end) for end in (degree, lattice.top)]:
                case [int() | float() as part, int() | float() as whole] if 0 < whole < math.inf:
                    return part / whole
        if 1 < len(lattice.members) <= _MAX_MEMBERS:
            reached = sum(lattice.leq(member, degree) for member in lattice.members)
            return (reached - 1) / (len(lattice.members) - 1)
    return math.nan


def _state_record(state: State, label: str) -> Json:
    degree = state.degree
    return {
        "parent": state.parent,
        "step": state.step,
        "label": label,
        "line": state.place and state.place.line,
        "goal": shortened(state.goal),
        "substitution": {name: shortened(text) for name, text in state.substitution.items()},
        "ending": state.ending,
        "degree": format_degree(degree) if isinstance(degree, float) else degree,
    }
