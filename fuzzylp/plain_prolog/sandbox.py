"""Keeping a user's Prolog from files, processes, the network and Python.

Rules alone can reach none of these, so only lattices and escapes need care. They are loaded
without running anything, and then `sandbox.pl` checks every call that they could make.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from fuzzylp.bridge import engine
from fuzzylp.bridge.operators import PROLOG
from fuzzylp.errors import InputError, raise_problems
from fuzzylp.plain_prolog.source import PrologSentence, load_prolog
from fuzzylp.syntax.tree import Escape, Predicate, Span
from fuzzylp.terms import Struct, Term

_LIBRARIES = ("aggregate", "apply", "assoc", "lists", "ordsets", "pairs", "ugraphs", "yall")
_DECLARATIONS = ("dynamic", "discontiguous", "table")
_NOT_HEADS = ("term_expansion", "goal_expansion", "attr_unify_hook", "portray")
# A quasi-quotation is run as it is read.
_PREAMBLE = ":- set_prolog_flag(quasi_quotations, false)."


def silence(module: engine.Module, sentences: Iterable[PrologSentence]) -> None:
    """Have a new module print nothing. `sentences` are all that will be loaded there."""
    engine.use("malp/sandbox")
    own = [list(predicate) for each in sentences for predicate in each.defined]
    engine.call("malp_sandbox", "silence", module.name, own)


def load_safely(
    module: engine.Module,
    texts: Sequence[Span],
    sentences: Sequence[PrologSentence],
    *,
    is_lattice: bool = False,
) -> list[InputError]:
    """Load texts that hold only declarations, and clauses that are known to be safe."""
    raise_problems([each.span.problem(why) for each in sentences if (why := _objection(each))])
    warnings = load_prolog(module, texts, sentences, preamble=_PREAMBLE, is_lattice=is_lattice)
    first_clauses: dict[Predicate, Span] = {}
    for sentence in sentences:
        for predicate in sentence.defined if sentence.directive is None else ():
            first_clauses.setdefault(predicate, sentence.span)
    _refuse(
        (span, engine.call("malp_sandbox", "predicate_refusal", module.name, *predicate))
        for predicate, span in first_clauses.items()
    )
    return warnings


def verify(module: engine.Module, escapes: Iterable[Escape]) -> None:
    """Refuse the goals that are not known to be safe."""
    _refuse(
        (
            each.span,
            engine.call("malp_sandbox", "goal_refusal", module.name, engine.as_term(each.goal)),
        )
        for each in escapes
    )


def _refuse(reasons: Iterable[tuple[Span, str | None]]) -> None:
    raise_problems(
        [span.problem(f"the sandbox does not allow this: {why}") for span, why in reasons if why]
    )


def _objection(sentence: PrologSentence) -> str | None:
    if sentence.term is None:
        return f"syntax error: {sentence.error.replace('_', ' ')}"
    if (directive := sentence.directive) is not None:
        if _is_declaration(directive):
            return None
        return (
            f"the sandbox allows only the directives {', '.join(_DECLARATIONS)}, op for a new "
            f"operator, and use_module of the libraries {', '.join(_LIBRARIES)}"
        )
    names = [name for name, _ in sentence.defined]
    if names and all(map(_is_plain_name, names)):
        return None
    return "the sandbox does not allow a clause with this head"


def _is_declaration(directive: Term) -> bool:
    match directive:
        case Struct("use_module", (Struct("library", (name,)), *imports)):
            return name in _LIBRARIES and all(map(_are_indicators, imports))
        case Struct("op", (int(), str(), str(name))):
            return name not in PROLOG and name not in ("|", ".", "{}", *_NOT_HEADS)
        case Struct("op", (priority, shape, list(names))):
            return all(_is_declaration(Struct("op", (priority, shape, name))) for name in names)
        case Struct("encoding", (str(),)):
            return True
        case Struct(declaration, (predicates,)):
            return declaration in _DECLARATIONS and _are_indicators(predicates)
    return False


def _are_indicators(term: Term) -> bool:
    match term:
        case Struct("/", (str(name), int())):
            return _is_plain_name(name)
        case Struct(",", parts) | list(parts):
            return all(map(_are_indicators, parts))
    return False


def _is_plain_name(name: str) -> bool:
    return (
        name.isidentifier() and not name.startswith(("malp_", "__aux")) and name not in _NOT_HEADS
    )
