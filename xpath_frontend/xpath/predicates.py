"""XPath for rules: the predicates that `run --xml` adds to a program."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from fuzzylp.errors import EvaluationError
from fuzzylp.runtime import Function
from fuzzylp.terms import String, Struct, Term, Var, struct
from fuzzylp.writer import write_term
from xpath_frontend import nodes
from xpath_frontend.hits import Value
from xpath_frontend.tree import Tree
from xpath_frontend.xpath.evaluation import Cut
from xpath_frontend.xpath.query import XPath

_NUMBER = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)")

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


def _typed(text: str) -> Term:
    """A number where the text is one, whole if it can be, or else an atom."""
    text = nodes.normalised(text)
    if not _NUMBER.fullmatch(text):
        return text
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _shown(term: Term) -> str:
    return "an unbound variable" if isinstance(term, Var) else write_term(term)
