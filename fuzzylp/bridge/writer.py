"""The one place that turns terms into Prolog text. Whatever an atom holds, it stays an atom."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from fuzzylp.bridge.operators import ARGUMENT_PRIORITY, PROLOG, TERM_PRIORITY, Operators
from fuzzylp.terms import String, Struct, Term, Var

LIST_CELL = "[|]"

_LINE_WIDTH = 100
_INDENT = "    "
_BARE_ATOM = re.compile(
    r"[a-z][A-Za-z0-9_]*|[!;]|=\.\.|(?!.*/\*)@?[-+*/\\^<>=~:?][-+*/\\^<>=~:?@]*"
)
_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t"}
_BRANCHES = (";", "->", "*->")


def write_term(term: Term, priority: int = TERM_PRIORITY, operators: Operators = PROLOG) -> str:
    """A term as text, in parentheses if its operator binds looser than `priority`."""
    if isinstance(term, str):
        return write_atom(term)
    if isinstance(term, Struct):
        text, own_priority = _compound(term, operators)
        return f"({text})" if own_priority > priority else text
    if isinstance(term, Var):
        return term.name
    if isinstance(term, list):
        return f"[{_arguments(term, operators)}]"
    if isinstance(term, String):
        return _quoted(term.text, '"')
    return _float(term) if isinstance(term, float) else str(term)


@lru_cache(maxsize=4096)
def write_atom(name: str) -> str:
    return name if _BARE_ATOM.fullmatch(name) else _quoted(name, "'")


def write_clause(clause: Term) -> str:
    """A fact, rule or directive with its full stop: on one line if it fits, else a goal a line."""
    if not (isinstance(clause, Struct) and clause.name == ":-"):
        return f"{_operand(clause, TERM_PRIORITY, PROLOG)}."
    *head, body = clause.args
    start = "".join(f"{_operand(term, ARGUMENT_PRIORITY, PROLOG)} " for term in head) + ":-"
    line = f"{start} {_operand(body, TERM_PRIORITY - 1, PROLOG)}."
    if len(line) <= _LINE_WIDTH:
        return line
    return f"{start}\n{_INDENT}{_laid_out(body, _INDENT)}."


def _laid_out(body: Term, indent: str) -> str:
    return f",\n{indent}".join(_goal(goal, indent) for goal in _chain(body, ","))


def _goal(goal: Term, indent: str) -> str:
    line = _operand(goal, ARGUMENT_PRIORITY, PROLOG)
    if len(indent + line) < _LINE_WIDTH or not _is_pair(goal, *_BRANCHES):
        return line
    inner, branches = indent + _INDENT, []
    for branch in _chain(goal, ";"):
        if isinstance(branch, Struct) and _is_pair(branch, "->", "*->"):
            condition, action = (_laid_out(part, inner) for part in branch.args)
            branches.append(f"{condition}\n{indent}{branch.name:<4}{action}")
        else:
            branches.append(_laid_out(branch, inner))
    return "(   " + f"\n{indent};   ".join(branches) + f"\n{indent})"


def _is_pair(term: Term, *names: str) -> bool:
    return isinstance(term, Struct) and term.name in names and len(term.args) == 2


def _chain(term: Term, name: str) -> Iterator[Term]:
    """The members of `a, b, c` or the like."""
    while isinstance(term, Struct) and _is_pair(term, name):
        yield term.args[0]
        term = term.args[1]
    yield term


def _compound(term: Struct, operators: Operators) -> tuple[str, int]:
    name, args = term.name, term.args
    if len(args) == 2:
        if name == LIST_CELL:
            *items, tail = _chain(term, LIST_CELL)
            return f"[{_arguments(items, operators)}|{_arguments([tail], operators)}]", 0
        if binding := operators.infix.get(name):
            *lefts, right = _chain(term, name) if binding.right == binding.priority else args
            texts = [_operand(left, binding.left, operators) for left in lefts]
            texts.append(_operand(right, binding.right, operators))
            return _spaced(name, args).join(texts), binding.priority
    elif len(args) == 1:
        if name == "{}":
            return f"{{{_operand(args[0], TERM_PRIORITY, operators)}}}", 0
        if name in ("\\+", "dynamic", "table") and (binding := operators.prefix.get(name)):
            return f"{name} {_operand(args[0], binding.right, operators)}", binding.priority
    return f"{write_atom(name)}({_arguments(args, operators)})", 0


def _spaced(operator: str, operands: tuple[Term, ...]) -> str:
    match operator, operands:
        case ",", _:
            return ", "
        case "/", (str(name), int(arity)) if arity >= 0 and name[:1].isalpha():
            return "/"
    return f" {operator} "


def _arguments(terms: tuple[Term, ...] | list[Term], operators: Operators) -> str:
    return ", ".join([write_term(term, ARGUMENT_PRIORITY, operators) for term in terms])


def _operand(term: Term, priority: int, operators: Operators) -> str:
    text = write_term(term, priority, operators)
    if isinstance(term, str) and (term in operators or not (text[0].isalpha() or text[0] in "'!")):
        return f"({text})"
    return text


def _quoted(text: str, quote: str) -> str:
    if not text.isprintable() or "\\" in text:
        text = "".join(map(_escaped, text))
    return quote + text.replace(quote, "\\" + quote) + quote


def _escaped(letter: str) -> str:
    # SWI-Prolog 9.2 takes the escapes of some characters past U+FFFF for surrogates.
    is_literal = letter.isprintable() or letter > "\uffff"
    return _ESCAPES.get(letter) or (letter if is_literal else f"\\x{ord(letter):x}\\")


def _float(number: float) -> str:
    if not math.isfinite(number):
        return "1.5NaN" if math.isnan(number) else "1.0Inf" if number > 0 else "-1.0Inf"
    text = repr(number)
    return text if "." in text else text.replace("e", ".0e")
