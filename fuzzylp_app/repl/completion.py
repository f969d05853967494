"""Completing commands, files, lattices, predicates and connectives."""

import re
from collections.abc import Iterable, Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from fuzzylp.bridge.writer import write_atom
from fuzzylp.compiler.builtins import BUILTINS
from fuzzylp.lattice import shipped_lattices
from fuzzylp.syntax.tree import CONTROLS, Predicate
from fuzzylp_app.repl.session import COMMANDS, Session, commands_starting

_LAST_WORD = re.compile(r"[&|@]?\w*$")


class SessionCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        line = document.text_before_cursor.lstrip()
        if not line.startswith(":"):
            yield from self._in_goal(line)
            return
        name, space, argument = line.partition(" ")
        names = commands_starting(name)
        if not space:
            yield from _matching(name, ((each, COMMANDS[each].summary) for each in names))
            return
        takes = COMMANDS[names[0]].takes if len(names) == 1 else ""
        word = argument.rpartition(" ")[2]
        if "GOAL" in takes:
            yield from self._in_goal(argument)
        if "PREDICATE" in takes:
            yield from _matching(word, _described(self._session.workspace.program.predicates))
        if "NAME" in takes:
            yield from _matching(word, ((each, "shipped") for each in shipped_lattices()))
        if "FILE" in takes:
            yield from PathCompleter(expanduser=True).get_completions(Document(word), event)

    def _in_goal(self, text: str) -> Iterator[Completion]:
        program = self._session.workspace.program
        word = next(_LAST_WORD.finditer(text))[0]
        if word.startswith(("&", "|", "@")):
            known = [(str(each), f"{each}/{arity}") for each, arity in program.lattice.connectives]
            return _matching(word, known)
        built_in = sorted(
            each for each in BUILTINS.union(CONTROLS) if word and each.name[0].isalpha()
        )
        return _matching(word, _described([*program.predicates, *built_in]))


def _described(predicates: Iterable[Predicate]) -> Iterator[tuple[str, str]]:
    return ((write_atom(each.name), str(each)) for each in predicates)


def _matching(word: str, candidates: Iterable[tuple[str, str]]) -> Iterator[Completion]:
    """Each text that starts with the word, once, with all its descriptions."""
    descriptions: dict[str, list[str]] = {}
    for text, description in candidates:
        if text.startswith(word):
            descriptions.setdefault(text, []).append(description)
    for text, described in descriptions.items():
        yield Completion(text, -len(word), display_meta=", ".join(dict.fromkeys(described)))
