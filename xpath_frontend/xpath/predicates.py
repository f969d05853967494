"""XPath for rules: the predicates that `run --xml` adds to a program."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from fuzzylp.bridge import engine
from fuzzylp.bridge.writer import write_term
from fuzzylp.errors import EvaluationError
from fuzzylp.runtime import Function
from fuzzylp.terms import String, Struct, Term, Var, struct
from xpath_frontend.answers.hits import Value
from xpath_frontend.answers.ranking import Cut
from xpath_frontend.model import nodes
from xpath_frontend.store.tree import Tree
from xpath_frontend.xpath.query import XPath

Solutions = Iterator[tuple[tuple[Term, ...], Term]]


class DocumentPredicates:
    """To a rule, a node is `node(Path)`: it prints well, and equal nodes unify."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._nodes: dict[str, nodes.Node] = {}
        self._parsed = lru_cache(maxsize=256)(XPath)

    def functions(self) -> dict[tuple[str, int], Function]:
        return {
            ("xpath", 2): self._xpath,
            ("xpath", 3): self._xpath_from,
            ("value", 2): self._value,
        }

    def _xpath(self, query: Term, _node: Term) -> Solutions:
        for answer, rsv in self._answers(query, None):
            yield (query, answer), rsv

    def _xpath_from(self, context: Term, query: Term, _node: Term) -> Solutions:
        for answer, rsv in self._answers(query, self._node(context)):
            yield (context, query, answer), rsv

    def _value(self, node: Term, _value: Term) -> Solutions:
        yield (node, _typed(nodes.string_value(self._node(node)))), 1.0

    def _answers(self, query: Term, context: nodes.Node | None) -> Sequence[tuple[Term, float]]:
        text = query.text if isinstance(query, String) else query
        if not isinstance(text, str):
            raise EvaluationError(f"xpath needs its query as text, not {_shown(query)}")
        parsed = self._parsed(text)
        answers: list[tuple[Term, float]] = []
        for answer in parsed.run(self._tree, parsed.cut(), context):
            if isinstance(answer, Value):
                answers.append((_typed(answer.text), 1.0))
            else:
                self._nodes[path := answer.path] = answer.target
                answers.append((struct("node", path), answer.rsv))
        return answers

    def _node(self, term: Term) -> nodes.Node:
        match term:
            case Struct("node", (str(path),)) if path in self._nodes:
                return self._nodes[path]
            case Struct("node", (str(path),)):
                for hit in self._parsed(path).run(self._tree, Cut(top=1)):
                    if not isinstance(hit, Value):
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
