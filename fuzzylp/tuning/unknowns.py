"""A program's unknowns, turned into connectives that ask `tuning.pl` for their current value.

The program is then compiled once, and runs with each choice.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from fuzzylp.bridge import engine
from fuzzylp.bridge.writer import write_clause
from fuzzylp.compiler.clauses import open_atom, weighted_body
from fuzzylp.compiler.goals import clause
from fuzzylp.compiler.laws import laws_of
from fuzzylp.lattice import Lattice, connective_name
from fuzzylp.syntax.printer import print_term
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Formula,
    Operator,
    Rule,
    Script,
    Span,
    UnknownDegree,
    subterms,
    with_parts,
)
from fuzzylp.terms import Struct, Term, Var, struct


@dataclass(frozen=True)
class Unknown:
    """`name` is as it was first written. A degree is an aggregator of no operands."""

    number: int
    name: str
    stand_in: Operator
    arity: int
    spans: list[Span] = field(default_factory=list)

    def written(self, value: Term, span: Span) -> str:
        """What replaces the occurrence at `span`. A connective's value is its predicate."""
        if self.arity == 0:
            return print_term(value, 0)
        return span.source.text[span.start + 1] + str(value).partition("_")[2]

    def definition(self, default: Term) -> Term:
        *operands, result = arguments = open_atom("", self.arity + 1).args
        value = Var("Connective") if operands else result
        goals: list[Term] = [struct(":", "tuning", struct("chosen", self.number, default, value))]
        goals += [struct("call", value, *arguments)] if operands else []
        return clause(struct(connective_name(self.stand_in), *arguments), goals)


def holds_unknown(*terms: Term) -> bool:
    return any(isinstance(each, Struct) and each.name.startswith("#") for each in subterms(*terms))


class Unknowns:
    """Gathers the unknowns of the scripts and formulas that it rewrites."""

    def __init__(self, lattice: Lattice) -> None:
        self.base = lattice
        self._found: dict[tuple[str, str | None, int], Unknown] = {}

    @property
    def found(self) -> list[Unknown]:
        return list(self._found.values())

    def script(self, script: Script) -> Script:
        statements = (self._rule(s) if isinstance(s, Rule) else s for s in script.statements)
        return replace(script, statements=tuple(statements))

    def formula(self, formula: Formula) -> Formula:
        match formula:
            case UnknownDegree(name, span):
                return Connective(self.unknown(Operator("@", name), 0, span).stand_in, (), span)
            case Connective(operator, operands, span) if operator.unknown:
                arity = len(operands) if operator.sign == "@" else min(len(operands), 2)
                formula = Connective(self.unknown(operator, arity, span).stand_in, operands, span)
            case Atom("membership", (_, shape), span) if holds_unknown(shape):
                raise span.problem("tune cannot choose the corners of a set; `fuzzylp learn` can")
            case Atom("call", args, span) if holds_unknown(*args):
                raise span.problem("an unknown cannot be tuned inside call; write the goal itself")
        return with_parts(formula, self.formula)

    def candidates(self, unknown: Unknown) -> list[list[Term]]:
        """An unknown's values, in groups whose members are all compiled alike."""
        lattice, laws, arity = self.base, laws_of(self.base), unknown.arity
        groups: dict[object, list[Term]] = defaultdict(list)
        for operator, count in lattice.connectives:
            if arity and (operator.sign, count) == (unknown.stand_in.sign, arity):
                places = [(operator, arity, position) for position in range(arity)]
                traits = tuple((laws.absorbs(*at), laws.is_parameter(*at)) for at in places)
                groups[traits].append(connective_name(operator))
        if arity == 0 and lattice.members:
            groups[()] = lattice.members
        if not groups:
            lacks = f"{unknown.stand_in.sign} connective of arity {arity}" if arity else "members/1"
            message = f"the lattice {lattice.name} has no {lacks} to choose {unknown.name} from"
            raise unknown.spans[0].problem(message)
        return list(groups.values())

    def lattice(self, defaults: list[Term]) -> Lattice:
        """The lattice with the stand-ins, whose laws are those of their defaults."""
        engine.use("tuning/tuning")
        clauses = map(write_clause, map(Unknown.definition, self.found, defaults))
        extended = Lattice("\n".join([self.base.source.text, *clauses]), self.base.name)
        extended.is_safe = self.base.is_safe
        return extended

    def _rule(self, rule: Rule) -> Rule:
        implication, weight = rule.implication, rule.weight
        if implication and implication.unknown:
            stand_in = self.unknown(implication._replace(sign="&"), 2, rule.neck).stand_in
            rule = replace(rule, implication=stand_in._replace(sign="<"))
        rule = replace(rule, body=rule.body and self.formula(rule.body))
        if isinstance(weight, UnknownDegree):
            body = self.formula(weighted_body(rule, self.base))
            return replace(rule, implication=Operator("<"), body=body, weight=None)
        return rule

    def unknown(self, operator: Operator, arity: int, span: Span) -> Unknown:
        key = operator.sign, operator.label, arity
        if key not in self._found:
            number = len(self._found) + 1
            name = span.source.text[span.start : span.end]
            stand_in = Operator(operator.sign, f"unknown_{number}")
            self._found[key] = Unknown(number, name, stand_in, arity)
        self._found[key].spans.append(span)
        return self._found[key]
