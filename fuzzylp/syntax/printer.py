"""Syntax trees back to MALP text, which parses to the same tree."""

import re

from fuzzylp.bridge.operators import ARGUMENT_PRIORITY, MALP, TERM_PRIORITY, Binding
from fuzzylp.bridge.writer import write_term
from fuzzylp.syntax.tree import (
    CONTROLS,
    Atom,
    Connective,
    Control,
    Degree,
    Directive,
    Escape,
    Formula,
    Guarded,
    PrologText,
    Rule,
    Script,
    Statement,
    UnknownDegree,
)
from fuzzylp.terms import Struct, Term

_GUARDED_PRIORITY = 900
# Quoted text, a comma before a space, or the number of a free variable.
_SPACIOUS = re.compile(r"""('(?:\\.|[^'])*'|"(?:\\.|[^"])*")|(,) |\b(_)\d+""")


def print_script(script: Script) -> str:
    return "".join(f"{print_statement(statement)}\n" for statement in script.statements)


def print_statement(statement: Statement) -> str:
    match statement:
        case PrologText(text):
            return f"${text}$"
        case Directive(goal):
            return f":- {print_term(goal, TERM_PRIORITY)}."
        case Rule(head, implication, body, weight):
            text = print_formula(head, 0)
            if body is not None:
                text += f" {implication or '<-'} {print_formula(body)}"
            return f"{text}." if weight is None else f"{text} with {print_formula(weight)}."


def print_term(term: Term, priority: int = ARGUMENT_PRIORITY) -> str:
    return write_term(term, priority, MALP)


def print_formula(formula: Formula, priority: int = TERM_PRIORITY) -> str:
    """A formula, in parentheses if its operator binds looser than `priority`."""
    match formula:
        case Atom("{}", (argument,)):
            return f"'{{}}'({print_term(argument)})"
        case Atom(name, ()) if name in MALP:
            return f"({print_term(name)})"
        case Atom():
            return print_term(formula.term, priority)
        case Degree(value):
            return print_term(value, priority)
        case UnknownDegree(name):
            return f"#{name}"
        case Escape(goal):
            return print_term(Struct("{}", (goal,)))
    text, own_priority = _composite(formula)
    return f"({text})" if own_priority > priority else text


def compact_formula(formula: Formula) -> str:
    """As answers are written: no space after a comma, and no name for a free variable."""
    return _SPACIOUS.sub(r"\1\2\3", print_formula(formula))


def _composite(formula: Connective | Control | Guarded) -> tuple[str, int]:
    match formula:
        case Guarded(escape, inner, escape_first):
            texts = [print_formula(escape), print_formula(inner, _GUARDED_PRIORITY)]
            return " ".join(texts if escape_first else reversed(texts)), _GUARDED_PRIORITY + 1
        case Connective(operator, (left, right)) if operator.sign != "@":
            return _infix(left, str(operator), right, MALP.infix[operator.sign])
        case Connective(operator, operands):
            texts = [print_formula(operand, ARGUMENT_PRIORITY) for operand in operands]
            return f"{operator}({', '.join(texts)})", 0
        case Control(";" | "->" as name, (left, right)):
            return _infix(left, name, right, MALP.infix[name])
        case Control("on", (goal,), (degree,)):
            return _infix(goal, "on", Degree(degree), MALP.infix["on"])
        case Control("\\+", (goal,)):
            binding = MALP.prefix["\\+"]
            return f"\\+ {print_formula(goal, binding.right)}", binding.priority
        case Control(name, goals, terms):
            remaining = {"g": iter(goals), "t": map(Degree, terms)}
            arguments = [next(remaining[letter]) for letter in CONTROLS[formula.predicate]]
            texts = [print_formula(argument, ARGUMENT_PRIORITY) for argument in arguments]
            return f"{name}({', '.join(texts)})", 0


def _infix(left: Formula, name: str, right: Formula, binding: Binding) -> tuple[str, int]:
    # Parentheses around a connective on the left make FLOPER read it as we do.
    left_priority = ARGUMENT_PRIORITY if isinstance(left, Connective) else binding.left
    left_text = print_formula(left, min(left_priority, binding.left))
    return f"{left_text} {name} {print_formula(right, binding.right)}", binding.priority
