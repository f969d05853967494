"""The shipped rule programs, and the goals that their comments carry.

    % A title, on the first line.
    %
    % lattice: cost
    %
    % ?- route(ashford, Town). --best
    %    12  Town = brook

A setting is an option of `fuzzylp run` (lattice, sim, facts, xml), or the tests of a program
that must first be tuned (tests) or learnt (learn). Its files lie beside the program. Under each
goal are its answers, indented, as `run` prints them.
"""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from fuzzylp.support.files import read_text
from fuzzylp.support.resources import resource

_SETTING = re.compile(r"^% (lattice|sim|facts|xml|tests|learn): (.+)$", re.MULTILINE)
_GOAL = re.compile(r"^% \?- (.+?)\.(?: +(--.+))?\n((?:%  .*\n)*)", re.MULTILINE)


@dataclass(frozen=True)
class ExampleGoal:
    """`flags` are those of `fuzzylp run`, such as `("--top", "3")`."""

    goal: str
    flags: tuple[str, ...]
    answers: tuple[str, ...]


@dataclass(frozen=True)
class Example:
    path: Path
    title: str
    text: str
    settings: dict[str, str]
    goals: tuple[ExampleGoal, ...]


def shipped_examples() -> list[Example]:
    return list(map(read_example, sorted(resource("fuzzylp_app.examples").glob("*.fpl"))))


def read_example(path: Path) -> Example:
    text = read_text(path)
    goals = tuple(
        ExampleGoal(
            goal, tuple(shlex.split(flags)), tuple(line[1:].strip() for line in lines.splitlines())
        )
        for goal, flags, lines in _GOAL.findall(text)
    )
    title = text.partition("\n")[0].lstrip("% ")
    return Example(path, title, text, dict(_SETTING.findall(text)), goals)
