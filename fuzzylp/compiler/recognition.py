"""What the clauses of a lattice show of it, by their form alone."""

from __future__ import annotations

from collections import defaultdict
from functools import cache, cached_property

from fuzzylp.bridge.writer import write_term
from fuzzylp.compiler.goals import COMPARISONS
from fuzzylp.compiler.inlining import Inliner, Template
from fuzzylp.lattice import Lattice, shipped_lattices
from fuzzylp.lattice.definition import shipped_text
from fuzzylp.plain_prolog.source import PrologSentence, mentioned, read_sentences
from fuzzylp.syntax.substitution import substituted
from fuzzylp.syntax.tree import Predicate, Source, Span, subterms, variables
from fuzzylp.terms import Struct, Term, Var, struct

MEMBER, LEQ = Predicate("member", 1), Predicate("leq", 2)

# These have a value for all numbers.
_TOTAL = {("+", 2), ("-", 2), ("*", 2), ("min", 2), ("max", 2), ("-", 1), ("abs", 1), ("float", 1)}
_X, _Y = Var("X"), Var("Y")


class Recognition:
    def __init__(self, lattice: Lattice) -> None:
        self._lattice = lattice
        self._inliner = Inliner(lattice)
        self._clauses = _clauses(lattice.sentences)

    @cached_property
    def origin(self) -> str | None:
        """The shipped lattice that has the same members, in the same words."""
        lattice = self._lattice
        if lattice.name in shipped_lattices() and lattice.source.text == shipped_text(lattice.name):
            return lattice.name
        own = _definition(MEMBER, self._clauses)
        usual_first = sorted(shipped_lattices(), key=lambda name: name != "unit")
        return next((n for n in usual_first if _definition(MEMBER, _shipped(n)) == own), None)

    def is_shipped(self, predicate: Predicate) -> bool:
        """Whether a predicate is defined as in that lattice, whatever its variables are called."""
        return self.origin is not None and _definition(predicate, self._clauses) == _definition(
            predicate, _shipped(self.origin)
        )

    @cached_property
    def direction(self) -> str | None:
        """`rising` or `falling`, if the order is that of numbers."""
        template = self._inliner.template(LEQ)
        if template is None or not isinstance(body := _in_x_and_y(template.body, template), Struct):
            return None
        rising = body in (struct("=<", _X, _Y), struct(">=", _Y, _X))
        falling = body in (struct(">=", _X, _Y), struct("=<", _Y, _X))
        return "rising" if rising else "falling" if falling else None

    def is_associative(self, name: str) -> bool:
        predicate, lattice = Predicate(name, 3), self._lattice
        if self.is_shipped(predicate):
            return self.origin != "tv"  # Its conjunctions nest their operands' trees.
        template = self._inliner.template(predicate)
        if template is None or template.expression is None or self.direction is None:
            return False
        match _in_x_and_y(template.expression, template):
            case Struct("*" | "+" | "min" | "max", operands) if operands in ((_X, _Y), (_Y, _X)):
                return True
            case Struct("max", (first, second)) if self.direction == "rising":
                sums = struct("+", _X, _Y), struct("+", _Y, _X)
                lukasiewicz = [struct("-", each, lattice.top) for each in sums]
                return any(
                    cut == lattice.bottom and rest in lukasiewicz
                    for cut, rest in ((first, second), (second, first))
                )
        return False

    def vanishes(self, predicate: Predicate, position: int) -> bool:
        """Whether a connective is 0, the bottom, whenever this operand is."""
        template = self._inliner.template(predicate)
        if template is None or self._lattice.bottom != 0 or self.direction != "rising":
            return False
        return _vanishes(template.expression, template.parameters[position], template)

    def raises_no_error(self, predicate: Predicate) -> bool:
        """Whether a predicate can be compiled inline with no error of its own going unnamed."""
        if self.is_shipped(predicate):
            return True
        template = self._inliner.template(predicate)
        if template is None or self.direction is None:
            return False
        known = set(template.parameters if predicate in (MEMBER, LEQ) else template.parameters[:-1])
        for goal in subterms(template.body):
            match goal:
                case Struct("is" | "=", (result, value)) if _is_total(value, known):
                    known.update(variables(result))
                case Struct(name, sides) if name == "is" or name in COMPARISONS:
                    if name == "is" or not all(_is_total(side, known) for side in sides):
                        return False
        return True


def _in_x_and_y(term: Term, template: Template) -> Term:
    return substituted(term, dict(zip(template.parameters, (_X, _Y), strict=False)))


def _vanishes(expression: Term | None, operand: Var, template: Template) -> bool:
    match expression:
        case Struct("*", factors):
            return any(_vanishes(factor, operand, template) for factor in factors)
        case Struct("min", parts) if all(part in template.parameters for part in parts):
            return operand in parts
        case Struct("sqrt" | "float", (inner,)) | Struct("/", (inner, _)):
            return _vanishes(inner, operand, template)
        case Struct("**" | "^", (base, int() | float() as power)) if power > 0:
            return _vanishes(base, operand, template)
    return expression == operand


def _is_total(expression: Term, known: set[Var]) -> bool:
    match expression:
        case Struct("/", (dividend, int() | float() as divisor)) if divisor:
            return _is_total(dividend, known)
        case Struct(name, parts) if (name, len(parts)) in _TOTAL:
            return all(_is_total(part, known) for part in parts)
        case Var():
            return expression in known
    return isinstance(expression, int | float)


_Clauses = dict[Predicate, list[Term]]


def _clauses(sentences: list[PrologSentence]) -> _Clauses:
    clauses: _Clauses = defaultdict(list)
    for sentence in sentences:
        for predicate in sentence.defined if sentence.term is not None else ():
            clauses[predicate].append(sentence.term or "")
    return dict(clauses)


@cache
def _shipped(name: str) -> _Clauses:
    text = shipped_text(name)
    return _clauses(read_sentences(Span(Source(name, text), 0, len(text))))


def _definition(predicate: Predicate, clauses: _Clauses) -> list[str]:
    """The clauses of a predicate, and of all that it calls. The reader numbers their variables."""
    reached = [predicate]
    texts: list[str] = []
    for each in reached:
        own = clauses.get(each, [])
        texts += map(write_term, own)
        reached += sorted((mentioned(*own) & clauses.keys()).difference(reached))
    return texts
