"""MALP text to syntax trees."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from fuzzylp.bridge.operators import MALP, Operators
from fuzzylp.errors import FuzzyLPError, InputError, LimitError, Place, raise_problems
from fuzzylp.limits import MAX_QUERY_BYTES, current_limits, deep_recursion
from fuzzylp.support.bulk import collector_paused
from fuzzylp.syntax.declarations import with_declared
from fuzzylp.syntax.mistakes import advice_at
from fuzzylp.syntax.plain_facts import plain_fact
from fuzzylp.syntax.reader import Node, read_tokens
from fuzzylp.syntax.sentences import Scanner, Sentence
from fuzzylp.syntax.tokens import Token, tokens_of
from fuzzylp.syntax.tree import (
    AGGREGATES,
    CONTROLS,
    DEFAULT_IMPLICATION,
    Atom,
    Connective,
    Control,
    Degree,
    Directive,
    Escape,
    Formula,
    Goal,
    Guarded,
    Operator,
    Predicate,
    PrologText,
    Rule,
    Script,
    Source,
    Span,
    Statement,
    UnknownDegree,
)
from fuzzylp.terms import Struct, Term, Var

_SENTENCES_BETWEEN_LIMIT_CHECKS = 4096
_Notes = list[InputError]


@deep_recursion()
@collector_paused()
def parse_program(*sources: Source) -> Script:
    """Parse the files of one program. Raises one error that lists every syntax error."""
    statements: list[Statement] = []
    problems: list[FuzzyLPError] = []
    warnings: list[InputError] = []
    number, operators = 1, MALP
    for source in sources:
        regroupings: list[InputError] = []
        is_flopers = False
        scanner = Scanner(source)
        while found := plain_fact(scanner, number) or scanner.sentence():
            if len(statements) % _SENTENCES_BETWEEN_LIMIT_CHECKS == 0:
                current_limits().check()
            try:
                statement: Statement | Sentence = found
                if isinstance(statement, Sentence):
                    statement = _statement(statement, operators, number, warnings, regroupings)
                match statement:
                    case Directive(Struct("op", (_, _, _)) as declaration, span):
                        operators = with_declared(operators, declaration, span)
            except (InputError, LimitError) as problem:
                problems.append(problem)
                continue
            statements.append(statement)
            if isinstance(statement, Rule):
                number += 1
                is_flopers |= bool(statement.implication and statement.implication.label)
        if is_flopers:
            warnings += regroupings
    raise_problems(problems)
    return Script(tuple(statements), tuple(warnings), operators)


@deep_recursion()
def parse_goal(text: str, name: str = "<goal>", operators: Operators = MALP) -> Goal:
    """A formula; its full stop, and a `?-` before it, may be left out."""
    if len(text.encode(errors="replace")) > MAX_QUERY_BYTES:
        message = f"the goal is longer than the limit of {MAX_QUERY_BYTES // 1024} KB"
        raise LimitError(message, Place(name))
    prompt = re.match(r"\s*(\?-)?", text)
    node, occurrences = _read_all(Source(name, text), prompt.end() if prompt else 0, operators)
    names = dict.fromkeys(found.term.name for found in occurrences if isinstance(found.term, Var))
    return Goal(formula_of(node), tuple(name for name in names if not name.startswith("_")))


def parse_term(text: str, name: str = "<term>") -> Term:
    return _read_all(Source(name, text), 0, MALP)[0].term


def _read_all(source: Source, start: int, operators: Operators) -> tuple[Node, list[Node]]:
    return read_tokens(tokens_of(Scanner(source, start).rest()), source, operators)


def read_last(
    tokens: Sequence[Token], sentence: Sentence, known: Operators = MALP, *, is_rule: bool = False
) -> tuple[Node, list[Node]]:
    """Read the tokens that end a file's sentence. Without its full stop it may be cut short."""
    source, _, end = sentence.span
    if not tokens:
        raise Span(source, end - 1, end - 1).problem("expected a term")
    node, occurrences = read_tokens(tokens, source, known, is_rule=is_rule)
    if sentence.leaves[-1].type != "END":
        after = Span(source, node.span.end, node.span.end)
        raise after.problem(f"expected a full stop{advice_at(after)}")
    return node, occurrences


def _statement(
    sentence: Sentence, known: Operators, number: int, warnings: _Notes, regroupings: _Notes
) -> Statement:
    source, start, end = sentence.span
    if sentence.is_escape:
        return PrologText(source.text[start + 1 : end - 1], Span(source, start + 1, end - 1))
    node, occurrences = read_last(tokens_of(sentence), sentence, known, is_rule=True)
    match node.term:
        case Struct(":-" | "<-", (goal,)):
            return Directive(goal, sentence.span)
    rule = _rule(node, number, sentence.span)
    warnings.extend(_singletons(occurrences))
    regroupings.extend(_regroupings(node))
    return rule


def _rule(node: Node, number: int, sentence: Span) -> Rule:
    head, body, weight, implication = None, None, None, None
    if node.form == "infix" and isinstance(node.term, Struct):
        neck = node.term.name
        implication = DEFAULT_IMPLICATION if neck in ("<-", ":-") else Operator.named(neck)
        if implication and implication.sign == "<":
            head, node = node.children
        else:
            implication = None
    if node.form == "infix" and isinstance(node.term, Struct) and node.term.name == "with":
        node, weight_node = node.children
        weight = degree_of(weight_node)
    if head is None:
        head = node
    else:
        body = formula_of(node)
    return Rule(_head(head), implication, body, weight, number, sentence)


def _head(node: Node) -> Atom:
    match node.term, formula_of(node):
        case _, (Atom() as atom) | Control(if_defined=Atom() as atom):
            return atom
        case Struct("{}", args), _:
            return Atom("{}", args, node.span)
        case _, Control(predicate=predicate):
            raise node.span.problem(f"{predicate} is built in, and cannot be defined")
    raise node.span.problem("a rule starts with an atom, such as p(X)")


def formula_of(node: Node) -> Formula:
    """The formula that a term stands for in a body."""
    term, span = node.term, node.span
    if node.form == "parenthesised":
        return formula_of(node.children[0])
    if node.form == "guarded":
        first, second = map(formula_of, node.children)
        if isinstance(first, Escape):
            return Guarded(first, second, True, span)
        assert isinstance(second, Escape)
        return Guarded(second, first, False, span)
    if isinstance(term, str):
        return Escape(term, span) if term == "!" else Atom(term, (), span)
    if not isinstance(term, Struct) or not node.children:
        return degree_of(node)
    predicate = Predicate(term.name, len(term.args))
    if predicate == ("{}", 1) and span.source.text[span.start] == "{":
        return Escape(term.args[0], span)
    operator = Operator("&") if predicate == (",", 2) else Operator.named(term.name)
    if operator and operator.sign != "<":
        return Connective(operator, tuple(map(formula_of, node.children)), node.pivot)
    atom = Atom(term.name, term.args, span)
    if shape := CONTROLS.get(predicate):
        arguments = list(zip(shape, node.children, strict=True))
        goals = tuple(formula_of(child) for letter, child in arguments if letter == "g")
        terms = tuple(child.term for letter, child in arguments if letter == "t")
        return Control(term.name, goals, terms, span, atom if predicate in AGGREGATES else None)
    return atom


def degree_of(node: Node) -> Degree | UnknownDegree:
    match node.term:
        case Struct("#", (str(name),)):
            return UnknownDegree(name, node.span)
    return Degree(node.term, node.span)


def _singletons(occurrences: list[Node]) -> Iterator[InputError]:
    counts = Counter(node.term for node in occurrences)
    for node in occurrences:
        if isinstance(node.term, Var) and counts[node.term] == 1 and node.term.name[0] != "_":
            name = node.term.name
            yield node.span.problem(f"{name} is used only once; if that is meant, write _{name}")


def _regroupings(node: Node) -> Iterator[InputError]:
    """Where FLOPER, which groups every connective to the right, reads a body otherwise."""
    pending = [node]
    while pending:
        node = pending.pop()
        pending.extend(reversed(node.children))
        inner = _infix_connective(node.children[0]) if node.children else None
        if inner and (outer := _infix_connective(node)):
            yield node.pivot.problem(
                f"a {inner} b {outer} c is read as (a {inner} b) {outer} c, but FLOPER reads "
                f"a {inner} (b {outer} c); add parentheses"
            )


def _infix_connective(node: Node) -> str | None:
    name = node.term.name if node.form == "infix" and isinstance(node.term, Struct) else ""
    return name if name == ";" or (Operator.named(name) and "<" not in name) else None
