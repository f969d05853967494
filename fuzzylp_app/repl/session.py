"""What each line typed at the prompt does. Nothing here needs a terminal."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Callable, Iterator
from contextvars import Context
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from fuzzylp import Answer
from fuzzylp.answers import AnswerBlock
from fuzzylp.errors import FuzzyLPError, InputError, suggestion
from fuzzylp.limits import deep_recursion, limited
from fuzzylp.output.controls import printable
from fuzzylp.syntax.printer import print_statement
from fuzzylp.tracing import trace
from fuzzylp.tracing.writers import as_text
from fuzzylp_app.cli.rule_writers import write_answers
from fuzzylp_app.repl import typed_rules
from fuzzylp_app.repl.workspace import Workspace
from fuzzylp_app.support import status
from xpath_frontend.answers import writers as xml_writers


@dataclass(frozen=True)
class Command:
    """`takes` shows its argument, in brackets if that is optional."""

    takes: str
    summary: str
    run: Callable[[Session, str], None]


class Session:
    """`timeout` and `max_memory` bound each line by itself."""

    def __init__(
        self, workspace: Workspace, timeout: float | None = None, max_memory: int | None = None
    ) -> None:
        self.workspace = workspace
        self.is_over = False
        self._timeout, self._max_memory = timeout, max_memory
        self._answers: Iterator[Answer] | None = None
        self._threshold: str | None = None
        self._warn(set())

    @property
    def has_open_goal(self) -> bool:
        return self._answers is not None

    def execute(self, line: str) -> bool:
        """Do what a line asks, and say whether it went well. No error ends the session."""
        try:
            with limited(self._timeout, self._max_memory):
                self._dispatch(line.strip())
        except KeyboardInterrupt:
            self._answers = None
            print("\ninterrupted", file=sys.stderr)
        except BrokenPipeError:
            raise
        except Exception as error:
            for problem in error.problems if isinstance(error, FuzzyLPError) else ():
                problem.message = problem.message.replace("give --facts", "first give :facts")
            status.report_failure(error)
        else:
            return True
        return False

    def _dispatch(self, line: str) -> None:
        word = line.rstrip(".")
        if line == ";" or (not line and self.has_open_goal):
            self.next("")
        elif line.startswith(":"):
            name, *rest = line.split(maxsplit=1)
            command, argument = _command(name), "".join(rest)
            if (argument and not command.takes) or (not argument and command.takes[:1].isalpha()):
                raise InputError(f"write it as {name} {command.takes}".rstrip())
            command.run(self, argument)
        elif line.startswith("/") and not line.startswith("/*"):
            self.xpath(line)
        elif word in _WORDS and (word, 0) not in self.workspace.program.predicates:
            COMMANDS[_WORDS[word]].run(self, "")
        elif typed_rules.is_rule(line):
            self.add(line)
        elif line and not line.startswith("%"):
            self._ask(line)
            self._show(1, line)
            if not self.has_open_goal and typed_rules.is_plain_fact(line):
                status.report("to state this as a fact, put :add before it", "hint")

    def _ask(self, goal: str, *, best: bool = False, explain: bool = False) -> None:
        def start() -> Iterator[Answer]:
            with limited(max_memory=self._max_memory):
                answers = self.workspace.program.query(
                    goal, best=best, threshold=self._threshold, explain=explain
                )
            for warning in answers.warnings:
                status.warn(warning)
            return answers

        self._answers = None
        # The goal outlives this line, so it must not inherit the line's deadline.
        self._answers = Context().run(start)

    def _show(self, count: int | None, new_goal: str = "") -> None:
        """Print so many answers of the open goal, or all. An error closes the goal."""
        answers, self._answers = self._answers, None
        if answers is None:
            raise InputError("there is no goal with answers left; type one first")
        shown = 0
        for answer in islice(answers, count):
            write_answers([AnswerBlock.of(answer)], (), "text", sys.stdout)
            shown += 1
        if not shown:
            print("no answers" if new_goal else "no more answers")
            for hint in self.workspace.program.hints(new_goal) if new_goal else ():
                status.report(hint, "hint")
        elif shown == count:
            self._answers = answers

    def _change(self, **changes: Any) -> None:
        is_typing = changes.keys() == {"typed"}
        told = set(map(str, self.workspace.program.warnings)) if is_typing else set()
        self.workspace = self.workspace.reloaded(**changes)
        self._answers = None
        self._warn(told)
        if "lattice" in changes and self._threshold is not None:
            self.threshold("")

    def _warn(self, told: set[str]) -> None:
        for warning in self.workspace.program.warnings:
            if str(warning) not in told:
                status.warn(warning)

    def next(self, _: str) -> None:
        self._show(1)

    def all(self, goal: str) -> None:
        if goal:
            self._ask(goal)
        self._show(None, goal)

    def best(self, goal: str) -> None:
        self._ask(goal, best=True)
        self._show(None, goal)

    def why(self, goal: str) -> None:
        self._ask(goal, best=True, explain=True)
        self._show(1, goal)

    def trace(self, goal: str) -> None:
        tree = trace(self.workspace.program, goal, depth=30, max_states=500)
        print(as_text(tree), end="")
        if tree.error:
            raise FuzzyLPError(tree.error)
        if tree.is_cut:
            status.report("this tree is cut off; `fuzzylp trace` can show more", "hint")

    def load(self, files: str) -> None:
        files, _, lattice = files.partition(" --lattice ")
        self._change(paths=_paths(files), **{"lattice": _path(lattice)} if lattice else {})
        self._count_rules()

    def add(self, rule: str) -> None:
        self._change(typed=(*self.workspace.typed, typed_rules.as_sentence(rule)))
        print(f"added R{len(self.workspace.program.script.rules)}")

    def undo(self, _: str) -> None:
        if not (typed := self.workspace.typed):
            raise InputError("no rule has been typed")
        self._change(typed=typed[:-1])
        _say(f"removed {typed[-1]}")

    def save(self, file: str) -> None:
        if not (typed := self.workspace.typed):
            raise InputError("no rule has been typed")
        typed_rules.save(typed, _path(file))
        _say(f"saved the typed rules in {file}")

    def facts(self, assignment: str) -> None:
        name, _, file = (part.strip() for part in assignment.partition("="))
        if not (name and file):
            raise InputError("write it as :facts PRED=FILE")
        given = (*self.workspace.options.get("facts", ()), (name, _path(file)))
        self._change(facts=tuple(dict.fromkeys(given)))
        count = sum(fact.head.name == name for fact in self.workspace.program.added_facts)
        _say(f"{name} has {count:,} row{'s' * (count != 1)}")

    def threshold(self, degree: str) -> None:
        self.workspace.program.query("true", threshold=degree or None).close()  # For its checks.
        self._threshold = degree or None
        _say(f"answers must reach {degree}" if degree else "no threshold")

    def reload(self, _: str) -> None:
        self._change()
        self._count_rules()

    def _count_rules(self) -> None:
        count = len(self.workspace.program.checked.rules)
        print(f"loaded {count} rule{'s' * (count != 1)}")

    @deep_recursion()
    def listing(self, name: str) -> None:
        program = self.workspace.program
        rules = [*program.script.rules, *program.added_facts]
        if name:
            known = {text for rule in rules for text in (rule.head.name, str(rule.head.predicate))}
            if name not in known:
                raise InputError(f"there are no rules for {name}{suggestion(name, known)}")
            rules = [rule for rule in rules if name in (rule.head.name, str(rule.head.predicate))]
        for rule in rules:
            _say(f"{f'R{rule.number}' if rule.number else 'fact':<5} {print_statement(rule)}")
        if not rules:
            print("there are no rules; type one, or :load FILE")

    def lattice(self, name: str) -> None:
        if name:
            self._change(lattice=_path(name))
        lattice = self.workspace.program.lattice
        connectives = dict.fromkeys(str(each) for each, _ in lattice.connectives)
        _say(f"{lattice.name}: {' '.join(connectives)}")

    def sim(self, file: str) -> None:
        self._change(similarity=_path(file) if file else None)
        _say(f"similarity from {file}" if file else "no similarity")

    def xml(self, file: str) -> None:
        self._change(xml=self.workspace.xml._replace(name=_path(file)))
        _say(f"opened {file}")

    def xpath(self, query: str) -> None:
        if self.workspace.document is None:
            raise InputError("open a document first, with :xml FILE")
        rules = self.workspace.program
        if query[0] == query[-1] == "'" and query.count("'") == 2:
            query = query[1:-1]  # As it is typed in a shell.
        hits = self.workspace.document.xpath(query, rules=rules, threshold=self._threshold)
        if not hits:
            print("no answers")
        for warning in hits.warnings:
            status.warn(warning)
        xml_writers.write_answers(hits, "text", sys.stdout)

    def help(self, _: str) -> None:
        print(f"{'GOAL':<22}Show its first answer. Then ; or an empty line shows the next.")
        print(f"{'RULE':<22}Add it, if it has an arrow such as <-, or ends in `with DEGREE`.")
        for name, command in COMMANDS.items():
            print(f"{f'{name} {command.takes}':<22}{command.summary}")

    def quit(self, _: str) -> None:
        self.is_over = True


COMMANDS = {
    ":all": Command(
        "[GOAL]", "Every answer of a goal, or the rest of the last one's.", Session.all
    ),
    ":best": Command("GOAL", "One answer for each binding, best first.", Session.best),
    ":why": Command("GOAL", "Its best answer, with the proof; then ; for the next.", Session.why),
    ":trace": Command("GOAL", "Its derivation tree.", Session.trace),
    ":threshold": Command(
        "[DEGREE]", "Show only answers that reach it, or all.", Session.threshold
    ),
    ":add": Command("RULE", "Add a rule, or a plain fact.", Session.add),
    ":undo": Command("", "Remove the rule that was typed last.", Session.undo),
    ":save": Command("FILE", "Write the typed rules to a new file.", Session.save),
    ":facts": Command("PRED=FILE", "Add the rows of a CSV file as facts.", Session.facts),
    ":load": Command("FILE...", "Make these the program; --lattice NAME may follow.", Session.load),
    ":reload": Command("", "Read every file again.", Session.reload),
    ":list": Command("[PREDICATE]", "The rules, with their numbers.", Session.listing),
    ":lattice": Command("[NAME|FILE]", "Show the lattice, or swap it.", Session.lattice),
    ":sim": Command("[FILE]", "Use these similarity equations, or none.", Session.sim),
    ":xml": Command("FILE", "Open a document, for :xpath and for xpath/2 in goals.", Session.xml),
    ":xpath": Command("QUERY", "Rank the open document's nodes.", Session.xpath),
    ":help": Command("", "This list.", Session.help),
    ":quit": Command("", "Leave; so does Ctrl-D.", Session.quit),
}
_WORDS = {"help": ":help", "halt": ":quit", "quit": ":quit", "exit": ":quit"}
# These start several names, and mean the commonest.
_ABBREVIATIONS = {":a": ":all", ":s": ":sim", ":t": ":trace"}


def _say(line: str) -> None:
    print(printable(line))


def commands_starting(prefix: str) -> list[str]:
    return [name for name in COMMANDS if name.startswith(prefix)]


def _command(name: str) -> Command:
    """A command by its name, or by any start of it that no other shares."""
    match commands_starting(_ABBREVIATIONS.get(name, name)):
        case [only]:
            return COMMANDS[only]
        case []:
            raise InputError(
                f"there is no command {name}{suggestion(name, COMMANDS) or '; see :help'}"
            )
        case several:
            raise InputError(f"{name} could be {' or '.join(several)}")


def _paths(text: str) -> tuple[str, ...]:
    """File names as a shell takes them, or one name with bare spaces."""
    if Path(text).expanduser().is_file():
        return (str(Path(text).expanduser()),)
    try:
        return tuple(str(Path(word).expanduser()) for word in shlex.split(text))
    except ValueError:
        raise InputError("a quote around a file's name is not closed") from None


def _path(text: str) -> str:
    if len(paths := _paths(text)) != 1:
        raise InputError("expected one file; put quotes around a name with spaces")
    return paths[0]
