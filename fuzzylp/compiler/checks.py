"""Checking a program against a lattice, and settling what the parser could not.

In a checked formula every connective has its label, a comma is the default conjunction, and
an atom that names a member of the lattice has become a `Degree`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from fuzzylp.bridge.writer import write_term
from fuzzylp.compiler.builtins import AS_DEGREE, BUILTINS, GRADED, RESERVED
from fuzzylp.compiler.hints import about_unknown_operator, call_hint, folded_means
from fuzzylp.compiler.laws import laws_of
from fuzzylp.compiler.settings import Settings, apply_directives
from fuzzylp.errors import FuzzyLPError, InputError, raise_problems
from fuzzylp.lattice import Lattice
from fuzzylp.lattice.similarity import NO_SIMILARITY, Similarity
from fuzzylp.plain_prolog.source import PrologSentence, functor, read_sentences
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Control,
    Degree,
    Escape,
    Formula,
    Operator,
    Predicate,
    PrologText,
    Rule,
    Script,
    Span,
    UnknownDegree,
    variables,
    with_parts,
)
from fuzzylp.terms import Struct

_UNTUNED = "is left for tuning: give it a value, or let `fuzzylp tune` choose one"


@dataclass(frozen=True)
class CheckedProgram:
    """`predicates` are all that a goal may call, bar built-ins; `escaped` are those of them that
    `$ ... $` defines in Prolog, with the degree as one more argument."""

    rules: list[Rule]
    lattice: Lattice
    similarity: Similarity
    settings: Settings
    predicates: dict[Predicate, None]
    escaped: frozenset[Predicate]
    escapes: list[Span]
    sentences: list[PrologSentence]
    warnings: list[InputError] = field(default_factory=list)


def check_program(
    script: Script,
    lattice: Lattice,
    settings: Settings | None = None,
    similarity: Similarity = NO_SIMILARITY,
    supplied: Iterable[Predicate] = (),
) -> CheckedProgram:
    """Raises one error that lists every problem. `supplied` predicates are defined elsewhere."""
    problems: list[FuzzyLPError] = []
    warnings = [*script.warnings, *similarity.warnings]
    directives = script.directives
    # Prolog is told of operators too, to read escapes and to write answers.
    escapes = [each.span for each in directives if functor(each.goal) == ("op", 3)]
    escapes += [each.span for each in script.statements if isinstance(each, PrologText)]
    settings = apply_directives(settings or Settings(), directives, lattice, problems, warnings)
    if not settings.weak_unification:
        similarity = NO_SIMILARITY
    elif settings.lambda_unification is not None:
        similarity = similarity.cut_at(settings.lambda_unification, lattice)

    rules, sentences = script.rules, _sentences(escapes, lattice)
    heads = dict.fromkeys([(rule.head.name, len(rule.head.args)) for rule in rules])
    predicates = dict.fromkeys([*map(Predicate._make, heads), *settings.dynamic, *supplied])
    for predicate in list(predicates):
        predicates.update(dict.fromkeys(similarity.partners(predicate)))
    in_prolog = {
        Predicate(name, arity - 1) for each in sentences for name, arity in each.defined if arity
    }
    for each in sentences:
        for name in lattice.predicates.keys() & each.defined:
            problem = each.span.problem(f"{name} belongs to the lattice; choose another name")
            problems.append(problem)
    escaped = frozenset(in_prolog.difference(predicates, RESERVED))

    checker = _Checker(lattice, predicates.keys() | escaped, settings.unknown, problems, warnings)
    rules = [checker.rule(rule) for rule in rules]
    checker.finish()
    warnings += (found for rule in rules if rule.body for found in folded_means(rule.body))
    predicates.update(dict.fromkeys(sorted(escaped)))
    return CheckedProgram(
        rules, lattice, similarity, settings, predicates, escaped, escapes, sentences, warnings
    )


def _sentences(escapes: list[Span], lattice: Lattice) -> list[PrologSentence]:
    """Escapes are read as they will be loaded: after the lattice's operators."""
    directives = [each.span for each in lattice.sentences if each.directive and escapes]
    return read_sentences(*directives, *escapes)[len(directives) :]


def check_goal(goal: Formula, program: CheckedProgram) -> Formula:
    checker = _Checker(program.lattice, program.predicates, program.settings.unknown, [], [])
    checked = checker.formula(goal)
    checker.finish()
    return checked


@dataclass
class _Checker:
    _lattice: Lattice
    _predicates: Collection[Predicate]
    _on_unknown: str
    _problems: list[FuzzyLPError]
    _warnings: list[InputError]
    _constants: list[Degree] = field(default_factory=list)

    def finish(self) -> None:
        """Constants are checked last, all in one call to Prolog."""
        for index in self._lattice.non_members([degree.value for degree in self._constants]):
            constant = self._constants[index]
            text, name = write_term(constant.value), self._lattice.name
            self._report(constant.span, f"{text} is not a degree of the lattice {name}")
        self._problems.sort(key=_position)
        raise_problems(self._problems)

    def rule(self, rule: Rule) -> Rule:
        implication, weight = rule.implication, rule.weight
        if implication and (implication.label or weight):
            self._operator(implication, 2, rule.neck)
        body = rule.body and self.formula(rule.body)
        if weight is not None:
            weight = self._degree(weight)
        if body is rule.body and weight is rule.weight:
            return rule
        return replace(rule, body=body, weight=weight)

    def formula(self, formula: Formula) -> Formula:
        match formula:
            case Degree() | UnknownDegree():
                return self._degree(formula)
            case Atom():
                return self._atom(formula)
            case Connective():
                return self._connective(formula)
            case Escape(goal) if ("{}", 1) in self._predicates and goal != "!":
                return Atom("{}", (goal,), formula.span)  # FASILL has no escapes.
            case Control(if_defined=Atom() as atom):
                if atom.predicate in self._predicates or self._is_degree(atom):
                    return self._atom(atom)
                if atom.name not in ("aggregate_all", "forall"):
                    self._needs_fractions(atom)
            case Control("+", (Atom(name, ()),)) if Struct("+", (name,)) in self._lattice:
                return Degree(Struct("+", (name,)), formula.span)
            case Control("findall", _, (connective, *terms)) if len(terms) == 2:
                operator = Operator.named(connective) if isinstance(connective, str) else None
                if operator is None:
                    self._report(formula.span, "findall/4 starts with a connective, such as &prod")
                else:
                    name = str(self._operator(operator, 2, formula.span))
                    formula = replace(formula, terms=(name, *terms))
        return with_parts(formula, self.formula)

    def _degree(self, degree: Degree | UnknownDegree) -> Degree | UnknownDegree:
        if isinstance(degree, UnknownDegree):
            self._report(degree.span, f"#{degree.name} {_UNTUNED}")
            return degree
        if not isinstance(degree.value, float):
            if variables(degree.value):
                return degree
            degree = Degree(self._lattice.degree(degree.value), degree.span)
        self._constants.append(degree)
        return degree

    def _atom(self, atom: Atom) -> Formula:
        predicate = atom.predicate
        if predicate in self._predicates:
            return atom
        if atom.term in ("top", "bot") or self._is_degree(atom):
            return self._degree(Degree(atom.term, atom.span))
        if predicate in GRADED:
            self._needs_fractions(atom)
        if predicate in BUILTINS:
            return atom
        if predicate == AS_DEGREE:
            return self._degree(Degree(atom.args[0], atom.span))
        if self._on_unknown != "fail":
            hint = call_hint(atom, self._predicates)
            found = self._problems if self._on_unknown == "error" else self._warnings
            found.append(atom.span.problem(f"unknown predicate {predicate}{hint}"))
        return Atom("fail", (), atom.span)

    def _needs_fractions(self, goal: Atom) -> None:
        if not laws_of(self._lattice).has_fractions:
            message = f"{goal.predicate} needs degrees from 0 to 1, and the lattice"
            self._report(goal.span, f"{message} {self._lattice.name} has others")

    def _is_degree(self, atom: Atom) -> bool:
        """A term shaped like a member is meant as one, even with variables or a wrong number."""
        lattice = self._lattice
        if atom.predicate in RESERVED and atom.args:
            return False
        shapes = map(functor, [lattice.top, lattice.bottom, *lattice.members])
        return atom.predicate in shapes or (not variables(atom.term) and atom.term in lattice)

    def _connective(self, connective: Connective) -> Formula:
        operands, span = connective.operands, connective.span
        arity = len(operands)
        operator = self._lattice.labelled(connective.operator)
        known = self._lattice.connectives
        # Any number of operands folds a binary conjunction or disjunction.
        if arity > 2 and operator.sign != "@" and (operator, arity) not in known:
            rest = replace(connective, operands=operands[1:])
            return self._connective(replace(connective, operands=(operands[0], rest)))
        if (operator, arity) not in known and (nested := _nested_mean(connective)):
            return self._connective(nested)
        operator = self._operator(connective.operator, arity, span)
        checked = [
            operand
            if isinstance(operand, Degree)
            and isinstance(operand.value, int | float)
            and self._is_parameter(operator, arity, position)
            else self.formula(operand)
            for position, operand in enumerate(operands)
        ]
        return Connective(operator, tuple(checked), span)

    def _is_parameter(self, operator: Operator, arity: int, position: int) -> bool:
        """Any number may be meant as one, under an aggregator that is not known."""
        if (operator, arity) not in self._lattice.connectives:
            return operator.sign == "@"
        return laws_of(self._lattice).is_parameter(operator, arity, position)

    def _operator(self, written: Operator, arity: int, span: Span) -> Operator:
        lattice = self._lattice
        operator = lattice.labelled(written)
        if written.unknown:
            self._report(span, f"{written} {_UNTUNED}")
        elif (operator, arity) in lattice.connectives:
            pass
        elif written.sign in "&|" and any(name == written.label for name, _ in self._predicates):
            advice = f"to call {written.label}, put a space before it"
            self._report(span, f"{written} is read as a connective; {advice}")
        else:
            self._report(span, about_unknown_operator(written, operator, arity, lattice))
        return operator

    def _report(self, span: Span, message: str) -> None:
        self._problems.append(span.problem(message))


def _nested_mean(mean: Connective) -> Connective | None:
    """`@wavg` of more than two pairs, as that of the first pair and all the rest."""
    operands = mean.operands
    values = [each.value if isinstance(each, Degree) else None for each in operands[2::2]]
    weights = [each for each in values if isinstance(each, int | float) and each >= 0]
    is_pairs = len(operands) == 2 + 2 * len(weights) and len(weights) > 1
    if mean.operator != Operator("@", "wavg") or not is_pairs:
        return None
    others = operands[2:]
    if not any(weights):  # They count for nothing, but their own mean must not divide by 0.
        others = (Degree(1, mean.span), *others[1:])
    rest = Degree(sum(weights), mean.span), replace(mean, operands=others)
    return replace(mean, operands=(*operands[:2], *rest))


def _position(problem: FuzzyLPError) -> tuple[str, int, int]:
    place = problem.place
    return (place.file, place.line or 0, place.column or 0) if place else ("", 0, 0)
