"""A program's rules as the terms that `trace/search.pl` interprets.

Atoms, connectives and alternatives stay open to view. Built-ins are compiled as for a query.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

from fuzzylp.compiler.clauses import has_cut, weak_clause, weighted_body
from fuzzylp.compiler.laws import laws_of
from fuzzylp.lattice import connective_name
from fuzzylp.program import Program
from fuzzylp.syntax.printer import print_formula
from fuzzylp.syntax.substitution import term_with_variables, with_variables
from fuzzylp.syntax.tree import (
    Atom,
    Connective,
    Control,
    Degree,
    Escape,
    Formula,
    Guarded,
    Operator,
    Predicate,
    Rule,
    formula_variables,
    variables,
)
from fuzzylp.terms import String, Struct, Term, Var, struct

# These terms cross into Prolog as data, so a name that no user can write will do.
CUT = Var("the cut")
_ANY = Var("_")
_HOLE = "\0"
_OPERAND_PRIORITY = 900


class Lowering:
    """Lowers a goal, and then the rules that it can reach."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._checked = program.checked
        self._lattice = program.lattice
        self._laws = laws_of(program.lattice)
        self._conjunction = program.lattice.labelled(Operator("&"))
        self._serial = count()
        self._reached: list[Predicate] = []
        self._written: dict[Predicate, list[Rule]] = defaultdict(list)
        for rule in self._checked.rules:
            self._written[rule.head.predicate].append(rule)

    def rules(self) -> Iterator[Term]:
        """A `rule/5` fact for each clause of the predicates that have been met, in their order."""
        added = self._program.added_facts
        for predicate in self._reached:  # It grows as the bodies are lowered.
            sources = self._sources(predicate)
            written = [rule for source in sources for rule in self._written.get(source, ())]
            for rule in written + [fact for fact in added if fact.head.predicate in sources]:
                yield self._rule(rule, predicate, sources[rule.head.predicate])

    def formula(self, formula: Formula) -> Term:
        return _node(self._form(formula))

    def _sources(self, predicate: Predicate) -> dict[Predicate, Term]:
        return {predicate: self._lattice.top, **self._checked.similarity.partners(predicate)}

    def _rule(self, rule: Rule, called: Predicate, closeness: Term) -> Term:
        head, body = rule.head, weighted_body(rule, self._lattice)
        names = named(variables(*head.args) + formula_variables(body))
        match: Term = "true"
        if self._checked.similarity.pairs:
            weak = weak_clause(head, body, closeness, self._checked.similarity, self._lattice)
            if weak.degrees and isinstance(weak.body, Guarded):
                head, match, closeness = weak.head, weak.body.escape.goal, weak.degrees[0]
        # The body is stated once, and shared with the version that the closeness weakens.
        shared = Var("the body")
        close = _node(self._applied(self._conjunction, [_node(_degree(closeness)), shared]))
        match = struct(",", match, struct("=", shared, self.formula(body)))
        return struct(
            "rule",
            Atom(called.name, head.args).term,
            rule.number,
            names,
            CUT if has_cut(body) else "none",
            struct("match", match, closeness, close, shared),
        )

    def _form(self, formula: Formula) -> Term:
        match formula:
            case Degree(Var() as variable):
                return struct("attempt", struct("variable", variable, *self._compiled(formula)))
            case Degree(value):
                return _degree(value)
            case Atom():
                return struct("attempt", self._atom(formula))
            case Connective(operator, operands):
                lowered = [self._operand(formula, position) for position in range(len(operands))]
                return self._applied(operator, lowered)
            case Guarded(escape, inner, escape_first):
                guard = struct("escape", _pieces(escape), _committing(escape.goal))
                side = "before" if escape_first else "after"
                return struct("guarded", side, guard, self.formula(inner))
            case Escape(goal):
                shown = "builtin", String("cut" if goal == "!" else "escape"), _pieces(formula)
                step = struct("compiled", *shown, _committing(goal), self._lattice.top)
                return struct("firm" if has_cut(formula) else "attempt", step)
        assert isinstance(formula, Control)
        return self._control(formula)

    def _atom(self, atom: Atom) -> Term:
        predicate = atom.predicate
        if predicate not in self._checked.predicates:
            return self._in_one_step(atom, "builtin")
        if not any(source in self._written for source in self._sources(predicate)):
            return self._in_one_step(atom, "admissible")
        if predicate not in self._reached:
            self._reached.append(predicate)
        return struct("atom", atom.term)

    def _control(self, control: Control) -> Term:
        kind = "firm" if has_cut(control) else "attempt"
        match control:
            case Control(";", (Control("->", (condition, then)), otherwise)):
                test, _ = self._compiled(Control("once", (condition,)))
                branches = self.formula(then), self.formula(otherwise)
                return struct(kind, struct("if", _pieces(condition), test, *branches))
            case Control(";", alternatives):
                return struct(kind, struct("either", *map(self.formula, alternatives)))
            case Control("->", (condition, then)):
                operands = [self.formula(Control("once", (condition,))), self.formula(then)]
                return self._applied(self._conjunction, operands)
            case Control("on" | "truth_degree", (goal,), (degree,)):
                return struct("on", self._surviving(goal), self._lattice.degree(degree))
        kind = "firm" if control.name == "+" else "attempt"
        return struct(kind, self._in_one_step(control, "builtin"))

    def _operand(self, connective: Connective, position: int) -> Term:
        place = connective.operator, len(connective.operands), position
        operand = connective.operands[position]
        if isinstance(operand, Degree) and self._laws.is_parameter(*place):
            return _node(_degree(operand.value))
        return self.formula(operand) if self._laws.absorbs(*place) else self._surviving(operand)

    def _surviving(self, formula: Formula) -> Term:
        lowered = self.formula(formula)
        if self._checked.settings.failure_steps:
            return _node(struct("surviving", lowered))
        return lowered

    def _applied(self, operator: Operator, operands: list[Term]) -> Term:
        name = connective_name(operator)
        return struct("connective", String(str(operator)), name, operands, _ANY)

    def _in_one_step(self, formula: Atom | Control, step: str) -> Term:
        subject = String(f"{formula.predicate.name}/{formula.predicate.arity}")
        return struct("compiled", step, subject, _pieces(formula), *self._compiled(formula))

    def _compiled(self, formula: Formula) -> tuple[Term, Term]:
        """A Prolog goal and its degree, with the compiler's own variables kept apart."""
        kept, serial = {_ANY, *formula_variables(formula)}, next(self._serial)

        def apart(variable: Var) -> Var:
            return variable if variable in kept else Var(f"{variable.name} {serial}")

        goal, degree = self._program.runtime.prepare(formula)
        return term_with_variables(goal, apart), term_with_variables(degree, apart)


def named(occurrences: Iterable[Var]) -> list[Term]:
    """`Name = Variable` for each variable that has a name."""
    return [struct("=", each.name, each) for each in dict.fromkeys(occurrences) if each != _ANY]


def _node(form: Term) -> Term:
    return struct("node", form, _ANY)


def _degree(value: Term) -> Term:
    return struct("degree", value)


def _pieces(formula: Formula) -> list[Term]:
    """A formula's text, with a gap for the value of each variable."""
    holed = with_variables(formula, lambda each: Var(f"{_HOLE}{each.name}{_HOLE}"))
    return [
        struct("term", Var(piece), 0) if index % 2 else String(piece)
        for index, piece in enumerate(print_formula(holed, _OPERAND_PRIORITY).split(_HOLE))
    ]


def _committing(goal: Term) -> Term:
    """An escape whose cuts reach the rule that is being interpreted."""
    match goal:
        case "!":
            return struct(":", "trace_search", struct("commit", CUT))
        case Struct("," | ";" as name, (first, second)):
            return struct(name, _committing(first), _committing(second))
        case Struct("->" | "*->" as name, (condition, then)):
            return struct(name, condition, _committing(then))
    return goal
