"""XPath for rules: the predicates that `run --xml` adds to a program."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial

from fuzzylp.bridge import engine
from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import EvaluationError
from fuzzylp.lattice import Lattice
from fuzzylp.runtime import Function
from fuzzylp.terms import String, Struct, Term, Var, struct
from xpath_frontend.answers.hits import Hit, Value
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.model import nodes
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.query import XPath

Solutions = Iterator[tuple[tuple[Term, ...], Term]]


def predicates_of(
    tree: Tree, on_warning: Callable[[str], object]
) -> dict[tuple[str, int], Function]:
    in_lattice = lru_cache(maxsize=1)(partial(_Queries, tree, cache(on_warning)))
    return {
        ("xpath", 2): _Predicate(_Queries.xpath, in_lattice),
        ("xpath", 3): _Predicate(_Queries.xpath_from, in_lattice),
        ("value", 2): _Predicate(_Queries.value, in_lattice),
    }


@dataclass(frozen=True)
class _Predicate:
    method: Callable[..., Solutions]
    in_lattice: Callable[[Lattice | str], "_Queries"]

    def under(self, lattice: Lattice | str) -> Function:
        """A program calls this, so that its own lattice governs the queries."""
        return partial(self.method, self.in_lattice(lattice))

    def __call__(self, *terms: Term) -> Solutions:
        return self.method(self.in_lattice("unit"), *terms)


class _Queries:
    """To a rule, a node is `node(Path)`: it prints well, and equal nodes unify."""

    def __init__(self, tree: Tree, warn: Callable[[str], object], lattice: Lattice | str) -> None:
        self._tree, self._warn = tree, warn
        self._top: Term = 1.0 if isinstance(lattice, str) else lattice.top
        self._nodes: dict[str, nodes.Node] = {}
        self._parsed = lru_cache(maxsize=256)(partial(XPath, lattice=lattice))

    def xpath(self, query: Term, _node: Term) -> Solutions:
        for answer, rsv in self._answers(query, None):
            yield (query, answer), rsv

    def xpath_from(self, context: Term, query: Term, _node: Term) -> Solutions:
        for answer, rsv in self._answers(query, self._node(context)):
            yield (context, query, answer), rsv

    def value(self, node: Term, _value: Term) -> Solutions:
        yield (node, _typed(nodes.string_value(self._node(node)))), self._top

    def _answers(self, query: Term, context: nodes.Node | None) -> Sequence[tuple[Term, Term]]:
        text = query.text if isinstance(query, String) else query
        if not isinstance(text, str):
            raise EvaluationError(f"xpath needs its query as text, not {_shown(query)}")
        parsed = self._parsed(text)
        answers: list[tuple[Term, Term]] = []
        for answer in (results := parsed.run(self._tree, parsed.cut(), context)):
            degree = (
                self._top if isinstance(answer, Value) else getattr(answer.rsv, "term", answer.rsv)
            )
            if isinstance(answer, Hit):
                self._nodes[path := answer.path] = answer.target
            answers.append(
                (struct("node", path) if isinstance(answer, Hit) else _typed(answer.text), degree)
            )
        for warning in results.warnings:
            self._warn(warning)
        return answers

    def _node(self, term: Term) -> nodes.Node:
        match term:
            case Struct("node", (str(path),)) if path in self._nodes:
                return self._nodes[path]
            case Struct("node", (str(path),)):
                for hit in self._parsed(path).run(self._tree, Cut(top=1)):
                    if isinstance(hit, Hit):
                        found: nodes.Node = hit.target
                        return found
        raise EvaluationError(f"expected a node that xpath gave, not {_shown(term)}")


@lru_cache(maxsize=4096)
def _typed(text: str) -> Term:
    """What a rule sees of a text, whether it asks for it or a query passes it in."""
    engine.use("xpath/measures")
    typed: Term = engine.call("xpath_measures", "typed_text", text)
    return typed


def _shown(term: Term) -> str:
    return "an unbound variable" if isinstance(term, Var) else write_term(term)
