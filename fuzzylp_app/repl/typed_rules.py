"""Rules that are typed at the prompt, and have no file until they are saved."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fuzzylp.errors import InputError
from fuzzylp.syntax.parser import parse_program
from fuzzylp.syntax.tree import Source, variables


def source_of(rules: Iterable[str]) -> Source:
    return Source("<typed>", "".join(f"{rule}\n" for rule in rules))


def as_sentence(line: str) -> str:
    """At the prompt, the full stop is optional."""
    with suppress(InputError):
        parse_program(source_of([line]))
        return line
    return line if line.endswith(".") else f"{line}."


def is_rule(line: str) -> bool:
    """A bare fact reads as a goal, so only a line with an arrow or a weight is a rule."""
    with suppress(InputError):
        rules = parse_program(source_of([as_sentence(line)])).rules
        return any(rule.implication or rule.weight for rule in rules)
    return " <- " in line


def is_plain_fact(line: str) -> bool:
    """Whether a goal is written just as a fact would be, full stop and all."""
    with suppress(InputError):
        return not any(
            variables(*rule.head.args) for rule in parse_program(source_of([line])).rules
        )
    return False


def save(rules: Iterable[str], file: str) -> None:
    try:
        with Path(file).open("x", encoding="utf-8") as out:
            out.write(source_of(rules).text)
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror}") from None
