"""Keeping a user's Prolog from files, processes, the network and Python.

Rules alone can reach none of these, so only lattices and escapes need care. They are loaded
without running anything, and then library(sandbox) follows every call that they could make.
"""

from __future__ import annotations

from collections.abc import Iterable

from fuzzylp.bridge import engine
from fuzzylp.bridge.operators import PROLOG
from fuzzylp.errors import FuzzyLPError, InputError, raise_problems
from fuzzylp.plain_prolog.source import PrologSentence, load_prolog
from fuzzylp.syntax.tree import Span
from fuzzylp.terms import Struct, Term, Var

_LIBRARIES = ("aggregate", "apply", "assoc", "lists", "ordsets", "pairs", "ugraphs", "yall")
_DECLARATIONS = ("dynamic", "discontiguous", "table")
_NOT_HEADS = ("term_expansion", "goal_expansion", "attr_unify_hook", "portray")
_GUARD = ":- use_module(library(sandbox), []), set_prolog_flag(sandboxed_load, true)."


def load_safely(
    module: engine.Module, texts: Iterable[Span], sentences: Iterable[PrologSentence]
) -> list[InputError]:
    """Load texts that hold only clauses and declarations. None may run before `verify`."""
    raise_problems([each.span.problem(why) for each in sentences if (why := _objection(each))])
    return load_prolog(module, *texts, preamble=_GUARD)


def verify(
    module: engine.Module,
    sentences: Iterable[PrologSentence],
    goals: Iterable[tuple[Term, Span]] = (),
) -> None:
    """Refuse the predicates of loaded sentences, and goals, that are not known to be safe."""
    first_clauses: dict[Term, Span] = {}
    for sentence in sentences:
        for name, arity in sentence.defined if sentence.directive is None else ():
            first_clauses.setdefault(
                Struct(name, (Var("_"),) * arity) if arity else name, sentence.span
            )
    problems: list[FuzzyLPError] = []
    for goal, span in [*first_clauses.items(), *goals]:
        engine.use("malp/sandbox")
        if reason := engine.call("malp_sandbox", "refusal", module.name, engine.as_term(goal)):
            problems.append(span.problem(f"the sandbox does not allow this: {reason}"))
    raise_problems(problems)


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
    if names and all(
        name.isidentifier() and not name.startswith("malp_") and name not in _NOT_HEADS
        for name in names
    ):
        return None
    return "the sandbox does not allow a clause with this head"


def _is_declaration(directive: Term) -> bool:
    match directive:
        case Struct("use_module", (Struct("library", (name,)), *_)):
            return name in _LIBRARIES
        case Struct("op", (int(), str(), str(name))):
            return name not in PROLOG and name not in ("|", ".", "{}")
        case Struct("encoding", (str(),)):
            return True
        case Struct(declaration, (predicates,)):
            return declaration in _DECLARATIONS and _are_indicators(predicates)
    return False


def _are_indicators(term: Term) -> bool:
    match term:
        case Struct("/", (str(name), int())):
            return name.isidentifier() and not name.startswith("malp_")
        case Struct(",", parts) | list(parts):
            return all(map(_are_indicators, parts))
    return False
