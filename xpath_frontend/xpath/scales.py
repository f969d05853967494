"""A query's lattice: the rules of fuzzyXPath compiled for it, and how its answers are ranked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from fuzzylp.bridge import engine
from fuzzylp.errors import EvaluationError, FuzzyLPError, InputError, Place
from fuzzylp.support.cache import cached
from fuzzylp.support.degrees import WrittenDegree
from fuzzylp.support.files import FilePath
from fuzzylp.support.resources import resource
from fuzzylp.terms import Term, decode, struct
from xpath_frontend.answers.ranking import Cut, GradedT, rank

if TYPE_CHECKING:
    from fuzzylp.lattice import Lattice
    from fuzzylp.syntax.tree import Source

_DIALECTS = ("and_godel", "and_prod", "and_luka", "or_godel", "or_prod", "or_luka", "agr_aver")


def scale_of(given: Lattice | FilePath, *, sandbox: bool = False) -> Scale:
    if given == "unit":
        return UNIT
    from fuzzylp.lattice import load_lattice

    try:
        lattice = load_lattice(given, sandbox=sandbox)
    except InputError:
        # A file may give only the connectives that differ from those of `unit`.
        lattice = load_lattice(given, sandbox=sandbox, base=load_lattice("unit"))
    return _scale_of(lattice)


@lru_cache(maxsize=8)
def _scale_of(lattice: Lattice) -> Scale:
    from fuzzylp.lattice import load_lattice

    if lattice is (unit := load_lattice("unit")):
        return UNIT
    are_numbers = all(isinstance(member, int | float) for member in lattice.members)
    if not (lattice.is_unit_interval and are_numbers):
        return LatticeScale(lattice)
    if unit.predicates.keys() - lattice.predicates:
        lattice = load_lattice(lattice, sandbox=lattice.is_safe, base=unit)
    for name in _DIALECTS:
        if (value := lattice.value(name, 0.25, 0.5)) not in lattice:
            raise InputError(f"{name}(0.25, 0.5) gives {value}, no degree", Place(lattice.name))
    return Scale(lattice)


class Scale:
    """Numbers from 0 to 1, with the connectives of some lattice; by default, of `unit`."""

    # Its degrees are numbers, by which a search can be pruned.
    is_numeric = True

    def __init__(self, lattice: Lattice | None = None) -> None:
        self._given = lattice
        # The lattice that is compiled into the rules, unless they are the same for all.
        self._base = lattice if self.is_numeric else None
        kind = "unit" if self.is_numeric else "lattice"
        self._file = resource("fuzzylp.prolog", f"xpath/{kind}_scale.pl")
        self.rules = cache(self._rules)

    @property
    def lattice(self) -> Lattice:
        from fuzzylp.lattice import load_lattice

        return self._given or load_lattice("unit")

    def _rules(self, *languages: str) -> engine.Module:
        """The module that answers the goals of these languages."""
        if self._base is not None:
            return self.module_of(*rule_sources(languages))
        # Compiling takes longer than a query.
        text = cached(
            f"fuzzy{languages[-1]}_{self._file.stem}",
            _made_from(languages),
            lambda: self._compiled(rule_sources(languages)).encode(),
        )
        return self._loaded(text.decode())

    def module_of(self, *sources: Source) -> engine.Module:
        return self._loaded(self._compiled(sources))

    def _compiled(self, sources: Sequence[Source]) -> str:
        from fuzzylp.compiler.output import compile_program
        from fuzzylp.compiler.settings import Settings
        from fuzzylp.lattice import Lattice
        from fuzzylp.syntax.tree import Source

        base = self.lattice if self.is_numeric else None
        if self._base is not None and self._base.is_safe:
            base = _at_arms_length(self._base)
        lattice = Lattice(self._file.read_text("utf-8"), base.name if base else "scale", base=base)
        source = Source("fuzzyXPath", "\n".join(each.text for each in sources))
        settings = Settings(failure_steps=False, trust_degrees=True, plain=not self.is_numeric)
        return compile_program(source, lattice, settings)

    def _loaded(self, text: str) -> engine.Module:
        engine.use("xpath/answers")
        module = engine.Module()
        for message in module.load(text):
            if message.kind == "error":
                raise FuzzyLPError(f"the rules of fuzzyXPath do not load: {message.text}")
        return module

    def lack_of(self, predicate: str, arity: int) -> str | None:
        """What to say if the lattice has no such predicate for one of the dialect's connectives."""
        return None

    @property
    def takes_labels(self) -> bool:
        return False

    def cut(
        self, top: int | None, threshold: float | str | None, least: float | None = None
    ) -> Cut:
        """What the user asked for, with the `least` of the query's own FILTER."""
        try:
            cut = Cut.of(top, None if threshold is None else float(threshold))
        except ValueError:
            raise InputError(f"a threshold must be between 0 and 1, not {threshold}") from None
        return replace(cut, threshold=max(cut.threshold, least or 0.0))

    def shown(self, degree: Any) -> Any:
        """A degree from the rules, as users get it."""
        return float(degree)

    def joined(self, degree: Any, other: Any) -> Any:
        return max(degree, other)

    def rank(self, answers: Iterable[GradedT], cut: Cut) -> list[GradedT]:
        return rank(answers, cut.top, cut.threshold)


UNIT = Scale()


class LatticeScale(Scale):
    """Any lattice that says what a number from 0 to 1 is in it; see `lattice_scale.pl`."""

    is_numeric = False

    def __init__(self, lattice: Lattice) -> None:
        from fuzzylp.lattice import connective_name
        from fuzzylp.syntax.tree import Operator

        super().__init__(lattice)
        self.shown = lru_cache(maxsize=4096)(self._shown)  # type: ignore[method-assign]
        conjunction, disjunction = (lattice.labelled(Operator(sign)) for sign in "&|")
        self._defaults = connective_name(conjunction), connective_name(disjunction)
        if conjunction.label is None:
            raise self._refusal("a conjunction, such as and_prod/3")
        try:
            none, half, whole = map(self._from_unit, (0.0, 0.5, 1.0))
        except EvaluationError as error:
            lack = f"a from_unit/2 that takes every number from 0 to 1 ({error.message})"
            raise self._refusal(lack) from None
        if lattice.non_members([none, half, whole]):
            raise self._refusal("from_unit/2, which makes a degree of a number from 0 to 1")
        if not (lattice.leq(none, lattice.bottom) and lattice.leq(lattice.top, whole)):
            raise self._refusal("from_unit/2, which makes bottom of 0 and top of 1")

    def _refusal(self, lack: str) -> InputError:
        return InputError(
            f"the lattice {self.lattice.name} cannot serve XML queries: it lacks {lack}"
        )

    def _from_unit(self, number: float) -> Term:
        has_own = ("from_unit", 2) in self.lattice.predicates
        return self.lattice.value("from_unit", number) if has_own else number

    def _loaded(self, text: str) -> engine.Module:
        from fuzzylp.bridge.writer import write_clause

        fact = struct("scale", self.lattice.module.name, self.lattice.name, *self._defaults)
        return super()._loaded(f"{text}\n{write_clause(fact)}\n")

    def lack_of(self, predicate: str, arity: int) -> str | None:
        if (predicate, arity) in self.lattice.predicates:
            return None
        own = " ".join(dict.fromkeys(str(each) for each, _ in self.lattice.connectives))
        lack = f"the lattice {self.lattice.name} lacks {predicate}/{arity}"
        return f"{lack}, which this connective needs; it has {own}"

    @property
    def takes_labels(self) -> bool:
        return ("from_condition", 3) in self.lattice.predicates

    def cut(
        self, top: int | None, threshold: float | str | None, least: float | None = None
    ) -> Cut:
        """A threshold is a degree, as for rules. FILTER is a number, like DEEP."""
        floors = [] if least is None else [self._from_unit(least)]
        if threshold is not None:
            floors.append(self.lattice.read_degree(threshold, "threshold"))
        return replace(Cut.of(top, None), floors=tuple(floors))

    def _shown(self, degree: Any) -> WrittenDegree:
        from fuzzylp.answers import Answer

        term, text = self._ask("term", degree)
        answer = Answer(decode(term), {}, [text])
        return WrittenDegree.of(answer.degree, answer.written_degree, answer.portable_degree)

    def joined(self, degree: Any, other: Any) -> Any:
        return self._ask("supremum", degree, other)

    def _ask(self, *question: Any) -> Any:
        return engine.call(
            "xpath_degrees", "scale_answer", self.rules("xpath").name, list(question)
        )

    def rank(self, answers: Iterable[GradedT], cut: Cut) -> list[GradedT]:
        lattice, found = self.lattice, list(answers)
        terms = [getattr(each.rsv, "term", lattice.top) for each in found]
        wanted = lattice.reaching(terms, cut.floors)
        ranking = lattice.ranking([terms[at] for at in wanted])
        return [found[wanted[at]] for at in ranking[: cut.top]]


def _at_arms_length(lattice: Lattice) -> Lattice:
    """Calls of a sandboxed lattice's connectives. Beside our rules, its clauses could use them."""
    from fuzzylp.bridge.writer import write_clause
    from fuzzylp.compiler.clauses import open_atom
    from fuzzylp.lattice import Lattice, connective_name, load_lattice

    clauses = []
    for operator, arity in lattice.connectives:
        head = open_atom(connective_name(operator), arity + 1)
        # No clause may call into a temporary module directly.
        call = struct("call", struct(":", lattice.module.name, head.name), *head.args)
        clauses.append(struct(":-", head.term, call))
    return Lattice("\n".join(map(write_clause, clauses)), lattice.name, base=load_lattice("unit"))


def rule_sources(languages: Sequence[str]) -> list[Source]:
    from fuzzylp.syntax.tree import Source

    folder = resource("fuzzylp.prolog")
    files = sorted(file for name in languages for file in (folder / name).glob("*.fpl"))
    return [Source(file.name, file.read_text("utf-8")) for file in files]


def _made_from(languages: Sequence[str]) -> list[bytes]:
    compiler = [resource("fuzzylp", part) for part in ("bridge", "compiler", "lattice", "syntax")]
    folders = [*compiler, *(resource("fuzzylp.prolog", part) for part in ("malp", *languages))]
    files = [file for folder in folders for file in sorted(folder.glob("*.*"))]
    return [file.read_bytes() for file in (*files, resource("fuzzylp.lattices", "unit.pl"))]
