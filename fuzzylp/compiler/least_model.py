"""A formula as goals that find its degree in the least model, where that differs from resolution.

Calls read tables (`tables.pl`). Each operand that survives bottom is also taken as bottom, which
leaves its variables free, so tests must mind those (`free.pl`).
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace

from fuzzylp.compiler.builtins import CRISP, ORDER_TESTS, SENSITIVE, TYPE_TESTS
from fuzzylp.compiler.clauses import Clause, has_cut
from fuzzylp.compiler.controls import Translator
from fuzzylp.compiler.dispatcher import DISPATCHER
from fuzzylp.compiler.emitter import Attempt, Context, Steps, Value, goals_of
from fuzzylp.compiler.goals import COMPARISONS, conjunction, either, if_then_else
from fuzzylp.compiler.variants import Variant, Variants
from fuzzylp.plain_prolog.source import mentioned
from fuzzylp.syntax.substitution import with_variables
from fuzzylp.syntax.tree import (
    AGGREGATES,
    NOWHERE,
    Atom,
    Connective,
    Control,
    Degree,
    Escape,
    Formula,
    Operator,
    Predicate,
    Span,
    own_terms,
    parts,
    variables,
    walk,
)
from fuzzylp.terms import Struct, Term, Var, struct

FINAL = "final"
_ANY = Var("_")
_COUNTING = ("findall", "aggregate_all", "proportion", "most", "few")


@dataclass
class _Scope:
    """A body, or a goal inside it whose answers must be final. `run` is as in `tables.pl`."""

    run: Term
    may_count: bool = False
    pending: list[Term] = field(default_factory=list)


class LeastModelTranslator(Translator):
    """`run` is the argument that a tabled clause takes before its degree."""

    best = True

    def __init__(self, program: Variants, source: Clause, *, is_goal: bool = False) -> None:
        super().__init__(program, source)
        self.run: Term = FINAL if is_goal else self.emit.fresh()
        self._head = source.head
        self._counted: dict[int, tuple[Formula, Counter[Var]]] = {}
        self._uses = self._occurrences(source.body) + Counter(variables(*source.head.args))
        self._scope = _Scope(self.run, may_count=source.head.predicate == DISPATCHER)
        self._last_calls = program.recursion.last_recursive_calls(source)
        # The variables of the operand in hand that are also used outside it.
        self._leaving: list[Term] = []
        self._left_free: list[Term] = []
        self._hidden: set[Term] = set()
        self._before_cut = _before_cut(source.body)

    def whole(self, body: Formula, context: Context, steps: Steps) -> Value:
        return self._decided(self.formula(body, context, steps), [*self._head.args], steps)

    def _decided(self, value: Value, visible: list[Term], steps: Steps) -> Value:
        if self._scope.pending:
            value = self.emit.evaluated(value, steps)
            steps.append(struct("malp_decided", self._scope.pending, visible, value))
        return value

    def formula(self, formula: Formula, context: Context, steps: Steps) -> Value:
        if isinstance(formula, Degree) and formula.value in self._left_free:
            self._bound([formula.value], "this use as a degree or a goal", formula.span, steps)
        return super().formula(formula, context, steps)

    # Calls

    def called(self, atom: Atom, name: str, variant: Variant, degree: Var, steps: Steps) -> Term:
        program, predicate = self.program, atom.predicate
        if predicate in program.with_cut or self._is_sensitive(predicate):
            name_in_error = f"{predicate}, which has a cut or a test,"
            self._bound(list(atom.args), name_in_error, atom.span, steps)
        run = self._run_of(atom)
        store = program.layout.stores.get(predicate) if self._scope.may_count else None
        row = [] if store is None else [run, Atom(store, atom.args).term, degree]
        if not variant.best:
            return struct("malp_row", *row) if row else struct(name, *atom.args, degree)
        place = "last" if id(atom) in self._last_calls else "inner"
        goal = struct("malp_tabled", run, place, Atom(name, atom.args).term, degree)
        if not row:
            return goal
        first = struct("malp_first_row", *row[:-1])
        return either([first, goal], [struct("malp_repeated_row", *row)])

    def dispatched(self, goal: Term, formula: Formula, steps: Steps) -> Value:
        name, _ = self.program.callee(DISPATCHER, Variant(best=True))
        degree = self.emit.fresh()
        steps.append(Attempt(struct(name, goal, self._run_of(formula), degree)))
        return degree

    def _run_of(self, call: Formula) -> Term:
        return FINAL if id(call) in self._before_cut else self._scope.run

    # Connectives

    def operand(self, connective: Connective, position: int, pruned: bool, steps: Steps) -> Value:
        place = connective.operator, len(connective.operands), position
        formula, laws = connective.operands[position], self.laws
        if not laws.is_monotone(*place):
            site = self.program.site(connective.span, str(connective.operator))
            self._hide(formula)
            return self._exact("malp_exact", formula, site, steps)
        if laws.is_chain and not laws.is_surely_monotone(*place) and self._can_be_final(formula):
            return self._exact("malp_exact", formula, "monotone", steps)
        if laws.absorbs(*place):
            return self.formula(formula, Context(pruned), steps)
        return self.surviving(formula, steps)

    def applied(self, connective: Connective, operands: list[Value], steps: Steps) -> Value:
        value = super().applied(connective, operands, steps)
        places = [(connective.operator, len(operands), at) for at in range(len(operands))]
        if all(self.laws.absorbs(*at) and self.laws.is_surely_monotone(*at) for at in places):
            return value
        # An answer of bottom with free variables would only trouble the goals after it.
        value = self.emit.evaluated(value, steps)
        test: Steps = []
        self.emit.above_bottom(value, test)
        steps.append(Attempt(conjunction(goals_of(test))))
        return value

    def surviving(self, formula: Formula, steps: Steps) -> Value:
        """Bottom is an answer too, unless a better one leaves the same variables free."""
        inner: Steps = []
        waiting, shared = len(self._scope.pending), self._shared(formula)
        outer, self._leaving = self._leaving, shared
        value = self.formula(formula, Context(), inner)
        self._leaving = outer
        first = next((i for i, step in enumerate(inner) if isinstance(step, Attempt)), len(inner))
        steps += inner[:first]
        if first == len(inner):
            return value
        degree, result = self.emit.evaluated(value, inner), self.emit.fresh()
        self._left_free += shared
        found = [*goals_of(inner[first:]), struct("=", result, degree)]
        bottom, mark = struct("=", result, self.lattice.bottom), struct("malp_left_free", shared)
        if self.always_offers_bottom(formula) or len(self._scope.pending) > waiting:
            steps.append(either(found, [if_then_else([mark], [], []), bottom]))
        else:
            tried = [either(found, [mark, bottom])] if shared else found
            steps.append(if_then_else(tried, [], [bottom], "*->"))
        return result

    def always_offers_bottom(self, operand: Formula) -> bool:
        return self._has_cut(operand)

    def _can_be_final(self, formula: Formula) -> bool:
        is_recursive = self.program.recursion.is_recursive(self._head.predicate, formula)
        return not (is_recursive or self._has_cut(formula) or self._is_crisp(formula))

    # Goals that need final degrees

    def answers(self, control: Control, formula: Formula) -> tuple[list[Term], Term]:
        counts = control.name in _COUNTING and formula is control.goals[0]
        steps: Steps = []
        self._bound(self._shared(formula), control.name, control.span, steps)
        has_escape = any(isinstance(part, Escape) for part in walk(formula))
        is_plain = self._is_crisp(formula) and (has_escape or not counts)
        if is_plain or (counts and self._only_joins_rows(formula)):
            goal, _, degree = self._final(formula)
            return [*goals_of(steps), goal], degree
        if control.name != "+":
            formula = with_variables(formula, lambda v: self.emit.fresh() if v == _ANY else v)
        goal, named, derived = self._final(formula, counts=counts)
        steps.append(struct("malp_least", goal, named, derived, degree := self.emit.fresh()))
        return goals_of(steps), degree

    def _only_joins_rows(self, formula: Formula) -> bool:
        """Whether each derivation is an answer of its own, so that none needs looking up."""
        match formula:
            case Connective(Operator("&"), operands):
                return all(map(self._only_joins_rows, operands))
            case Atom(name, (_, _)) if name in (*COMPARISONS, "is", "=", "==", "\\=", "\\=="):
                return self._is_crisp(formula)
            case Atom() if self.laws.is_chain and not self.program.checked.similarity.pairs:
                return formula.predicate in self.program.layout.only_rows
        return False

    def negation(self, control: Control, steps: Steps) -> None:
        [formula] = control.goals
        shared = self._shared(formula)
        self._hide(formula)
        goal, _, _ = self._final(formula)
        if isinstance(formula, Degree):  # A goal in a variable may hold a `_` of its own.
            self._bound(shared, "\\+", control.span, steps)
            shared = []
        if shared:
            steps.append(Attempt(self._check(struct("absent", goal, shared), "\\+", control.span)))
        else:
            steps.append(Attempt(struct("\\+", goal)))

    def _hide(self, negated: Formula) -> None:
        """A variable that only this has is like `_`: its best value counts, and is no answer."""
        self._hidden |= self._occurrences(negated).keys() - set(self._shared(negated))

    def _aggregate(self, control: Control, steps: Steps) -> Value:
        """The last of its terms is the result. With no terms, the result is its degree."""
        self.seen.update(variables(*control.terms))
        arguments = list(control.terms[:-1])
        for formula in control.goals:
            goals, degree = self.answers(control, formula)
            arguments.append(struct("-", conjunction(goals), degree))
        site, result = self.program.site(control.span, control.name), self.emit.fresh()
        group: list[Term] = [*self._occurrences(replace(control, terms=control.terms[:-1]))]
        found = struct("malp_aggregate", struct(control.name, *arguments), group, site, result)
        if not control.terms:
            steps.append(Attempt(found))
            return result
        steps.append(Attempt(conjunction([found, struct("=", control.terms[-1], result)])))
        return self.lattice.top

    def control(self, control: Control, steps: Steps) -> Value:
        if control.predicate in AGGREGATES:
            return self._aggregate(control, steps)
        is_on = control.name in ("on", "truth_degree")
        if not is_on or any(each in self._leaving for each in variables(*control.terms)):
            return super().control(control, steps)
        # It never fails, but it binds variables, which an operand taken as bottom must leave free.
        inner: Steps = []
        value = super().control(control, inner)
        steps.append(Attempt(conjunction(goals_of(inner))))
        return value

    def degree_of(self, control: Control, steps: Steps) -> Value:
        [formula] = control.goals
        if isinstance(formula, Control) and formula.name == "findall":
            # Its one derivation is final, and still gives the list where its degree is bottom.
            self._bound(self._shared(formula), formula.name, formula.span, steps)
            inner: Steps = []
            return self.emit.recovered(self.formula(formula, Context(), inner), inner, steps)
        site = self.program.site(control.span, control.name)
        return self._exact("malp_on", formula, site, steps)

    def _exact(self, runner: str, formula: Formula, site: Term, steps: Steps) -> Value:
        shared, degree, pending = self._shared(formula), self.emit.fresh(), self.emit.fresh()
        goal, named, derived = self._final(formula)
        steps.append(struct(runner, goal, named, derived, shared, site, degree, pending))
        self._scope.pending += [pending] if shared else []
        return degree

    def _final(self, formula: Formula, *, counts: bool = False) -> tuple[Term, list[Term], Term]:
        """A goal for the derivations above bottom, the variables of an answer, and its degree."""
        run, repeats = self.emit.fresh(), self.emit.fresh()
        steps: Steps = [struct("=", run, struct("counting", []))] if counts else []
        outer, self._scope = self._scope, _Scope(run if counts else FINAL, may_count=counts)
        degree = self.emit.above_bottom(self.formula(formula, Context(), steps), steps)
        named: list[Term] = [v for v in self._occurrences(formula) if v not in self._hidden]
        self._decided(degree, named, steps)
        self._scope = outer
        if counts:
            steps.append(struct("malp_repeats", run, repeats))
            named = [repeats, *named]
        goal = conjunction(goals_of(steps))
        # The run-time takes a goal's module for the one that holds the lattice.
        is_qualified = isinstance(goal, Struct) and goal.name == ":"
        return struct("call", goal) if is_qualified else goal, named, degree

    # Tests

    def tested(self, atom: Atom, test: Term, steps: Steps) -> Term:
        predicate, arguments = atom.predicate, list(atom.args)
        decided: Term
        if predicate == ("member", 2) and self._scope.may_count:
            return struct("malp_item", self._run_of(atom), *arguments)
        if predicate in (("\\=", 2), ("\\~", 2)):
            assert isinstance(test, Struct)
            match = test.args[0] if test.name == "\\+" else struct("=", *arguments)
            check = self._check(struct("absent", match, self._shared(atom)), atom.name, atom.span)
            return if_then_else([struct("ground", arguments)], [test], [check])
        if predicate in (("==", 2), ("\\==", 2)):
            decided = struct("?=", *arguments)
        elif predicate in ORDER_TESTS:
            decided = struct("ground", arguments)
        elif predicate in TYPE_TESTS:
            decided = struct("malp_unmarked", arguments)
            if atom.name not in ("ground", "is_list"):
                decided = either([struct("nonvar", *arguments)], [decided])
        else:
            if predicate in SENSITIVE:
                self._bound(arguments, str(predicate), atom.span, steps)
            return test
        check = self._check(struct("test", decided, test), atom.name, atom.span)
        return if_then_else([decided], [test], [check])

    def escaped(self, escape: Escape, steps: Steps) -> Term:
        is_users = escape.goal != "!" and escape.span is not NOWHERE
        if is_users and any(map(self._is_sensitive, mentioned(escape.goal))):
            self._bound(self._shared(escape), "the test in this escape", escape.span, steps)
        return escape.goal

    def _is_sensitive(self, predicate: Predicate) -> bool:
        """Whether some plain Prolog may give another answer once its variables are bound."""
        checked = self.program.checked
        if predicate in checked.escaped or predicate in self.program.plain_predicates:
            return self.program.has_sensitive_prolog
        return predicate in SENSITIVE and predicate not in checked.predicates

    def _check(self, check: Term, name: str, span: Span) -> Term:
        self._scope.pending.append(pending := self.emit.fresh())
        return struct("malp_check", check, self.program.site(span, name), pending)

    def _bound(self, terms: list[Term], name: str, span: Span, steps: Steps) -> None:
        if variables(*terms):
            steps.append(struct("malp_bound", terms, self.program.site(span, name)))

    def _shared(self, formula: Formula) -> list[Term]:
        """The variables of a formula that stand elsewhere in its clause too."""
        uses = self._occurrences(formula)
        return [each for each in uses if self._uses[each] > uses[each]]

    def _occurrences(self, formula: Formula) -> Counter[Var]:
        """Kept for each part, since connectives may nest a thousand deep."""
        if id(formula) not in self._counted:
            own = Counter(each for each in variables(*own_terms(formula)) if each != _ANY)
            self._counted[id(formula)] = formula, sum(map(self._occurrences, parts(formula)), own)
        return self._counted[id(formula)][1]

    def _has_cut(self, formula: Formula) -> bool:
        return bool(self._before_cut) and has_cut(formula)

    def _is_crisp(self, formula: Formula) -> bool:
        def is_crisp(part: Formula) -> bool:
            if isinstance(part, Atom):
                return part.predicate in CRISP and part.predicate not in known
            if isinstance(part, Connective):
                return part.operator.sign == "&"
            return not isinstance(part, Degree)

        known = self.program.checked.predicates
        return all(map(is_crisp, walk(formula)))


class DerivationTranslator(Translator):
    """Resolution, but for an aggregate, which always ranges over the least model."""

    def control(self, control: Control, steps: Steps) -> Value:
        if control.predicate not in AGGREGATES:
            return super().control(control, steps)
        inner = LeastModelTranslator(self.program, self.source, is_goal=True)
        inner.emit, inner.seen, inner.degrees = self.emit, self.seen, self.degrees
        return inner.control(control, steps)


def _before_cut(body: Formula) -> set[int]:
    """The parts of a body that a cut could commit to. They must see all the answers there are."""
    in_order = list(walk(body))
    cuts = [at for at, part in enumerate(in_order) if isinstance(part, Escape) and has_cut(part)]
    return set(map(id, in_order[: max(cuts, default=0)]))
