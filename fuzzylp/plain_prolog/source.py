"""Plain Prolog that users write, in lattices and escapes: reading it, and loading it."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fuzzylp.bridge import engine
from fuzzylp.errors import FuzzyLPError, InputError, raise_problems
from fuzzylp.syntax.sources import blanked
from fuzzylp.syntax.tree import Predicate, Span, subterms
from fuzzylp.terms import String, Struct, Term, decode

_INDENTING_TABS = re.compile(r"^\t+", re.MULTILINE)
_DECLARATIONS = ("dynamic", "discontiguous", "table")


@dataclass(frozen=True)
class PrologSentence:
    """A clause or a directive. `term` is None where Prolog's reader refused it, with `error`."""

    term: Term | None
    span: Span
    error: str = ""

    @property
    def directive(self) -> Term | None:
        match self.term:
            case Struct(":-" | "?-", (goal,)):
                return goal
        return None

    @property
    def clause(self) -> tuple[Term, Term] | None:
        """The head and the body, if this is a fact or a plain rule."""
        match self.term:
            case None | Struct(":-" | "?-", (_,)) | Struct("-->" | "=>", (_, _)):
                return None
            case Struct(":-", (head, body)):
                return head, body
            case head:
                return head, "true"

    @property
    def defined(self) -> list[Predicate]:
        """The predicates that this defines or declares."""
        match self.term:
            case Struct(":-", (Struct(declaration, args),)) if declaration in _DECLARATIONS:
                return indicated(*args)
            case Struct("-->" | "=>" as neck, (Struct(",", (head, _)) | head, _)):
                found = functor(head)
                return [found._replace(arity=found.arity + 2 * (neck == "-->"))] if found else []
        return [found] if self.clause and (found := functor(self.clause[0])) else []


def functor(term: Term) -> Predicate | None:
    if isinstance(term, Struct):
        return Predicate(term.name, len(term.args))
    return Predicate(term, 0) if isinstance(term, str) else None


def indicated(*terms: Term) -> list[Predicate]:
    """The `name/arity` indicators within terms."""
    found = []
    for term in subterms(*terms):
        match term:
            case Struct("/", (str(name), int(arity))):
                found.append(Predicate(name, arity))
    return found


def mentioned(*terms: Term) -> set[Predicate]:
    """Every functor within terms: all that they could call, and more."""
    return {found for term in subterms(*terms) if (found := functor(term))}


def prologs_own(question: str, candidates: Iterable[Predicate]) -> list[Predicate]:
    """Those that are SWI-Prolog's `reserved_names`, or its `library_names`."""
    listed = list(map(list, candidates))
    return [*map(Predicate._make, engine.call("malp_source", question, listed) if listed else [])]


def read_sentences(*texts: Span) -> list[PrologSentence]:
    """The sentences of Prolog texts, none of which is run."""
    if not texts:
        return []
    engine.use("malp/source")
    scratch, sentences = engine.Module(), []
    for source, offset, end in texts:
        text = String(source.text[offset:end])
        for start, stop, kind, data in engine.call(
            "malp_source", "source_terms", scratch.name, text
        ):
            span = Span(source, offset + start, offset + stop)
            sentences.append(
                PrologSentence(decode(data), span)
                if kind == "term"
                else PrologSentence(None, span, data)
            )
    return sentences


def load_prolog(
    module: engine.Module,
    texts: Sequence[Span],
    sentences: Sequence[PrologSentence],
    *,
    preamble: str = "",
    is_lattice: bool = False,
) -> list[InputError]:
    """Consult a user's texts as one file. Errors are raised, and warnings returned, with places."""
    if not texts:
        return []
    content, starts = f":- style_check(-discontiguous). {preamble}\n", []
    encodings = [each.span for each in sentences if functor(each.directive or 0) == ("encoding", 1)]
    for source, start, end in texts:
        starts.append(len(content))
        own = source.text[start:end]
        for span in encodings:  # The text is already decoded.
            if span.source is source and start <= span.start < end:
                own = blanked(own, span.start - start, span.end - start)
        # Prolog counts a tab as several columns.
        content += _INDENTING_TABS.sub(lambda match: " " * len(match[0]), own) + "\n"
    errors: list[FuzzyLPError] = []
    warnings: list[InputError] = []
    for message in module.load(content, optimise=False, keeps_frames=is_lattice):
        lines_before = content.split("\n")[: (message.line or 1) - 1]
        offset = sum(len(line) + 1 for line in lines_before) + (message.column or 1) - 1
        index = max(0, bisect_right(starts, offset) - 1)
        source, start, end = texts[index]
        position = min(start + max(0, offset - starts[index]), end)
        problem = Span(source, position, position).problem(message.text)
        (errors if message.kind == "error" else warnings).append(problem)
    raise_problems(errors)
    return warnings
