"""Lattices of truth degrees, each defined by a Prolog file."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from fuzzylp.bridge import engine
from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import EvaluationError, InputError, Place, suggestion
from fuzzylp.plain_prolog import sandbox as sandbox_guard
from fuzzylp.plain_prolog.source import PrologSentence, load_prolog, read_sentences
from fuzzylp.support.files import FilePath, normalise_text, read_text
from fuzzylp.support.resources import resource
from fuzzylp.syntax.parser import parse_term
from fuzzylp.syntax.sources import blanked
from fuzzylp.syntax.tree import Operator, Predicate, Source, Span, variables
from fuzzylp.terms import Struct, Term, decode

_PREFIXES = {"&": "and_", "<": "and_", "|": "or_", "@": "agr_"}
_REQUIRED = (Predicate("member", 1), Predicate("bot", 1), Predicate("top", 1), Predicate("leq", 2))
_DEFAULTS = {"&": Predicate("tnorm", 1), "|": Predicate("tconorm", 1)}


def shipped_lattices() -> list[str]:
    return sorted(path.stem for path in resource("fuzzylp.lattices").glob("*.pl"))


def shipped_text(name: str) -> str:
    return read_text(resource("fuzzylp.lattices", f"{name}.pl"))


def load_lattice(
    lattice: Lattice | FilePath = "unit", *, sandbox: bool = False, base: Lattice | None = None
) -> Lattice:
    """A shipped lattice by its name, or a file's. `base` supplies what a file lacks."""
    if isinstance(lattice, Lattice):
        is_fit = base is None and (lattice.is_safe or not sandbox)
        return (
            lattice
            if is_fit
            else Lattice(lattice.source.text, lattice.name, sandbox=sandbox, base=base)
        )
    if lattice in (names := shipped_lattices()):
        return _shipped(lattice)
    name = os.fspath(lattice)
    if name.isidentifier() and not Path(name).exists():
        hint = suggestion(name, names) or f"; give a file, or one of {', '.join(names)}"
        raise InputError(f"there is no lattice named {name}{hint}")
    return Lattice(read_text(name), name, sandbox=sandbox, base=base)


@cache
def _shipped(name: str) -> Lattice:
    lattice = Lattice(shipped_text(name), name)
    lattice.is_safe = True
    return lattice


def connective_name(operator: Operator) -> str:
    """The predicate behind a labelled connective or implication: `and_prod` for `&prod`."""
    return f"{_PREFIXES[operator.sign]}{operator.label}"


class Lattice:
    """A lattice from the text of its file, loaded into the Prolog module `module`.

    With `sandbox`, a text that could reach files, processes or the network is refused.
    Degrees are terms: see `fuzzylp.terms`.
    """

    def __init__(
        self,
        text: str,
        name: str = "<lattice>",
        *,
        sandbox: bool = False,
        base: Lattice | None = None,
    ) -> None:
        self.name = name
        self.is_safe = sandbox
        self.source, self.sentences = _read(Source(name, normalise_text(text)), base)
        self.predicates = dict.fromkeys(found for each in self.sentences for found in each.defined)
        self.module = engine.Module()
        engine.use("lattice/questions")
        whole = Span(self.source, 0, len(self.source.text))
        if sandbox:
            sandbox_guard.silence(self.module, self.sentences)
            sandbox_guard.load_safely(self.module, [whole], self.sentences, is_lattice=True)
        else:
            load_prolog(self.module, [whole], self.sentences, is_lattice=True)
        if missing := [str(needed) for needed in _REQUIRED if needed not in self.predicates]:
            raise InputError(f"a lattice must define {', '.join(missing)}", Place(name))
        self.bottom, self.top = self.value("bot"), self.value("top")

    def __repr__(self) -> str:
        return f"<Lattice {self.name}>"

    @property
    def is_unit_interval(self) -> bool:
        """Whether the degrees run from 0 up to 1, as XML queries and degree bars need."""
        return (self.bottom, self.top) == (0, 1)

    @cached_property
    def connectives(self) -> list[tuple[Operator, int]]:
        """Each connective with its number of operands, in the order of the file."""
        return [
            (Operator(sign, name.removeprefix(_PREFIXES[sign])), arity - 1)
            for name, arity in self.predicates
            for sign in "&|@"
            if name.startswith(_PREFIXES[sign]) and arity > 0
        ]

    @cached_property
    def members(self) -> list[Term]:
        """What `members/1` lists, if the lattice has it."""
        listed = self.value("members") if ("members", 1) in self.predicates else []
        return listed if isinstance(listed, list) else []

    @cached_property
    def declared_laws(self) -> list[Term]:
        """What the facts of `law/1` state, such as `associative(and_prod)`."""
        facts = (each.term for each in self.sentences if ("law", 1) in each.defined)
        return [fact.args[0] for fact in facts if isinstance(fact, Struct) and fact.name == "law"]

    @cached_property
    def _default_labels(self) -> dict[str, str | None]:
        labels = {}
        for sign, named_by in _DEFAULTS.items():
            binary = (op.label for op, arity in self.connectives if op.sign == sign and arity == 2)
            is_named = named_by in self.predicates
            labels[sign] = str(self.value(named_by.name)) if is_named else next(binary, None)
        return labels

    def labelled(self, operator: Operator) -> Operator:
        """The connective that an operator applies: `<prod` gives `&prod`, and `&` the default."""
        sign = "&" if operator.sign == "<" else operator.sign
        return Operator(sign, operator.label or self._default_labels.get(sign))

    def apply(self, operator: Operator, *degrees: Term) -> Term:
        return self.value(connective_name(self.labelled(operator)), *degrees)

    def value(self, name: str, *arguments: Term) -> Term:
        """The last argument of one of the lattice's predicates, such as `distance`."""
        data = self._ask("value", name, engine.as_term(list(arguments)))
        if data is None:
            call = write_term(Struct(name, arguments) if arguments else name)
            raise EvaluationError(f"{call} has no value in this lattice", Place(self.name))
        return decode(data)

    def read_degree(self, given: Term, role: str) -> Term:
        """A degree from its term, or from its text."""
        term = given
        if isinstance(given, str):
            term = parse_term(f"0{given}" if given.startswith(".") else given, f"<{role}>")
        if variables(term) or (degree := self.degree(term)) not in self:
            raise InputError(f"the {role} {given} is not a degree of the lattice {self.name}")
        return degree

    def leq(self, low: Term, high: Term) -> bool:
        return self._ask("is_below", engine.as_term(low), engine.as_term(high)) is not None

    def supremum(self, degree: Term, other: Term) -> Term:
        return decode(self._ask("supremum", engine.as_term(degree), engine.as_term(other)))

    def ranking(self, degrees: Sequence[Term]) -> list[int]:
        """The indexes of some degrees, best first. Equal degrees keep their order."""
        indexes: list[int] = self._ask("ranking", engine.as_term(list(degrees)))
        return indexes

    def reaching(self, degrees: Sequence[Term], floors: Sequence[Term]) -> list[int]:
        """The indexes of the degrees that are above bottom, and at least each of the floors."""
        indexes: list[int] = self._ask(
            "reaching", engine.as_term(list(floors)), engine.as_term(list(degrees))
        )
        return indexes

    def __contains__(self, term: Term) -> bool:
        return not self.non_members([term])

    def non_members(self, terms: Sequence[Term]) -> list[int]:
        """The indexes of the terms that are not members."""
        # A file of facts repeats its weights, so each float is asked about once.
        keys = [term if type(term) is float else str(index) for index, term in enumerate(terms)]
        distinct = dict(zip(keys, terms, strict=True))
        found = self._ask("non_members", engine.as_term(list(distinct.values()))) if terms else []
        refused = set(map(list(distinct).__getitem__, found))
        return [index for index, key in enumerate(keys) if key in refused]

    strangers = non_members  # Its name in release 4ad5340.

    def obeys(self, law: Term, samples: Iterable[Term]) -> bool:
        """Whether a law of `lattice/questions.pl` holds for some degrees."""
        return self._ask("law", engine.as_term(list(samples)), engine.as_term(law)) is not None

    def degree(self, term: Term) -> Term:
        """The degree that a constant names: `top`, `bot`, or itself (1 is 1.0 among floats)."""
        if isinstance(term, int) and isinstance(self.top, float) and abs(term) < 2**53:
            return float(term)
        return self.top if term == "top" else self.bottom if term == "bot" else term

    def claim(self, error: engine.PrologError) -> bool:
        """If one of this lattice's own clauses raised an error, have the error name it."""
        match error.frames:
            case [[name, arity, number, _], *_] if (name, arity) in self.predicates:
                predicate = Predicate(name, arity)
                spans = [
                    s.span for s in self.sentences if predicate in s.defined and not s.directive
                ]
                error.message = f"in the lattice's {predicate}: {error.message}"
                error.place = (
                    spans[min(number, len(spans)) - 1].place if spans else Place(self.name)
                )
                return True
        return False

    def _ask(self, question: str, *arguments: object) -> Any:
        try:
            return engine.call("lattice_questions", question, self.module.name, *arguments)
        except engine.PrologError as error:
            self.claim(error)
            raise


def _read(source: Source, base: Lattice | None) -> tuple[Source, list[PrologSentence]]:
    """A lattice's text as it will be loaded into each program's module, and its sentences."""
    text = source.text
    sentences = read_sentences(Span(source, 0, len(text)))
    for sentence in sentences[:1]:
        if isinstance(header := sentence.directive, Struct) and header.name == "module":
            _, start, end = sentence.span
            text = blanked(text, start, end)
    if base is not None:
        own = {found for sentence in sentences for found in sentence.defined}
        for sign, named_by in _DEFAULTS.items():
            if any(name.startswith(_PREFIXES[sign]) for name, _ in own) and ("top", 1) in own:
                own.add(named_by)
        for sentence in base.sentences:
            if own.isdisjoint(sentence.defined):
                text += f"\n{base.source.text[sentence.span.start : sentence.span.end]}"
    if text == source.text:
        return source, sentences
    return _read(Source(source.name, text), None)
