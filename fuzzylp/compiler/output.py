"""A compiled program as Prolog text."""

from __future__ import annotations

import re
from collections.abc import Iterable

from fuzzylp.bridge.writer import write_clause
from fuzzylp.compiler.checks import check_program
from fuzzylp.compiler.definitions import Compilation
from fuzzylp.compiler.emitter import Emitter, Steps, goals_of
from fuzzylp.compiler.goals import clause, directive
from fuzzylp.compiler.settings import Settings
from fuzzylp.lattice import Lattice
from fuzzylp.limits import deep_recursion
from fuzzylp.support.resources import resource
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.tree import AGGREGATES, Atom, Control, Predicate, Source, walk
from fuzzylp.terms import Term, Var, struct

PREAMBLE = ":- style_check([-singleton, -discontiguous, -no_effect]).\n"
_LIBRARY_CALL = re.compile(r"\b(lists|pairs) ?: ?[a-z]")

# The run-time module that exports each predicate that compiled code may call.
_RUNTIME = {
    "lattice/bounds": "leq",
    "malp/aggregates": "aggregate",
    "malp/builtins": "caught collected extended is_degree must_be_degree unknown",
    "malp/fuzzy_sets": "membership",
    "malp/similarity": "weak",
    "malp/tables": "first_run tabled",
    "malp/least_model": "least",
    "malp/repeats": "first_row item repeated_row repeats row",
    "malp/free": "bound check decided exact left_free on unmarked",
    "malp/threshold": "reaches",
}


@deep_recursion()
def compile_program(source: Source, lattice: Lattice, settings: Settings | None = None) -> str:
    """One text of MALP as Prolog that loads alone. See `standalone`."""
    return standalone(Compilation(check_program(parse_program(source), lattice, settings)))


def standalone(compilation: Compilation, added: Iterable[Term] = ()) -> str:
    """The rules, facts, escapes and lattice of a new compilation, with the run-time they call."""
    checked = compilation.checked
    settings, lattice = checked.settings, checked.lattice
    needs_fuzzylp = {*AGGREGATES, Predicate("similar_text", 2)}.difference(checked.predicates)
    for part in (part for rule in checked.rules for part in walk(rule.body)):
        if isinstance(part, Atom | Control) and part.predicate in needs_fuzzylp:
            message = "needs fuzzylp's own run-time, so this program cannot be compiled to one file"
            raise part.span.problem(f"{part.predicate} {message}")
    definitions = list(compilation.pending())
    dynamic = {compilation.stores[predicate] for predicate in settings.dynamic}
    for store, facts in compilation.stored_facts():
        is_static = facts and store.name not in dynamic
        definitions.append(facts if is_static else [declaration(store), *facts])
    definitions += [list(added), similarity_definitions(compilation)]
    rules = "\n".join(written(terms) for terms in definitions if terms)
    renamed = [
        f"% {predicate} is named {write_clause(name)[:-1]} here.\n"
        for predicate, name in compilation.names.items()
        if name != predicate.name
    ]
    runtime = list(map(_without_header, runtime_modules(rules)))
    libraries = sorted(set(_LIBRARY_CALL.findall("".join([*runtime, rules]))))
    sections = [
        "% Compiled by fuzzylp. The last argument of each predicate is its degree.\n"
        + "".join(renamed),
        PREAMBLE + written(map(_loading, libraries)),
        f"% The lattice\n\n{lattice.source.text.strip()}\n",
        *(
            f"% Plain Prolog\n\n{source.text[start:end].strip()}\n"
            for source, start, end in checked.escapes
        ),
        *runtime,
        "% The rules\n",
        "" if settings.plain else ":- set_prolog_flag(optimise, true).\n",
        ":- set_prolog_flag(occurs_check, true).\n" if settings.occurs_check else "",
        rules,
    ]
    return "\n".join(filter(None, sections))


def _loading(library: str) -> Term:
    """Until it is loaded, `lists:append` would find a program's own `append`."""
    return directive(struct("use_module", struct("library", library), []))


def written(clauses: Iterable[Term]) -> str:
    return "".join([f"{write_clause(each)}\n" for each in clauses])


def runtime_modules(text: str) -> list[str]:
    """The run-time modules that some compiled text may call."""
    called = set(re.findall(r"\bmalp_(\w+)\(", text))
    return [module for module, names in _RUNTIME.items() if not called.isdisjoint(names.split())]


def declaration(store: Predicate) -> Term:
    return directive(struct("dynamic", struct("/", store.name, store.arity + 1)))


def similarity_definitions(compilation: Compilation) -> list[Term]:
    """The closed relation as facts, and the step by which weak unification consults it."""
    checked, similarity = compilation.checked, compilation.checked.similarity
    if not similarity.pairs:
        return []
    emit = Emitter(checked.lattice, compilation.variants.inliner, (), plain=checked.settings.plain)
    symbols = Var("Name"), Var("Other"), Var("Arity")
    before, closeness = Var("Before"), Var("Closeness")
    steps: Steps = [struct("malp_closeness", *symbols, closeness)]
    joined = emit.apply(similarity.conjunction, [before, closeness], steps)
    degree = emit.above_bottom(joined, steps)
    if similarity.floor is not None:
        steps.append(emit.ask("leq", similarity.floor, degree))
    facts = (
        struct("malp_closeness", symbol.name, partner.name, symbol.arity, value)
        for symbol, partners in similarity.pairs.items()
        for partner, value in partners.items()
    )
    return [clause(struct("malp_similar", *symbols, before, degree), goals_of(steps)), *facts]


def _without_header(module: str) -> str:
    """A run-time module's clauses, without its declaration and the comment on the whole."""
    text = resource("fuzzylp.prolog", f"{module}.pl").read_text(encoding="utf-8")
    return "% From fuzzylp's run-time" + text.partition("*/")[2]
