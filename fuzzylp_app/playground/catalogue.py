"""The page's menus: examples with questions to try, and lattices. All of it ships with us."""

import re
import tomllib
from collections.abc import Sequence

from fuzzylp.lattice import shipped_lattices
from fuzzylp.lattice.definition import shipped_text
from fuzzylp.output.display import shortened
from fuzzylp.support.files import read_text
from fuzzylp.support.resources import resource
from fuzzylp_app.playground.protocol import Json
from fuzzylp_app.support.example_programs import Example, ExampleGoal, shipped_examples

_LOGICS = {"Gödel": "godel", "product": "prod", "Łukasiewicz": "luka"}
_DEFAULT_CONNECTIVE = re.compile(r"^(tnorm|tconorm)\(\w+\)", re.MULTILINE)
# The page has an editor for these settings of an example, and for no others.
_FIELDS = {"lattice": "lattice", "sim": "similarity", "xml": "xml"}
# The end of a program's opening comment, which the page turns into controls.
_SETTINGS_AND_GOALS = re.compile(r"^%\n% (?:\w+: |\?- ).*\n(?:%.*\n)*", re.MULTILINE)
_GOAL_WIDTH = 45


def catalogue() -> Json:
    programs = [
        each for each in shipped_examples() if each.goals and each.settings.keys() <= _FIELDS.keys()
    ]
    return {
        "rules": [*_lessons("rules"), *map(_program, programs)],
        "xml": _lessons("xml"),
        "lattices": _lattices(),
    }


def _lattices() -> list[Json]:
    """`unit` comes first, once with each classic pair of default connectives."""
    texts = {
        f"unit, {name}": _DEFAULT_CONNECTIVE.sub(rf"\1({label})", shipped_text("unit"))
        for name, label in _LOGICS.items()
    }
    texts |= {name: shipped_text(name) for name in shipped_lattices() if name != "unit"}
    return [{"name": name, "text": text} for name, text in texts.items()]


def _example_file(name: str) -> str:
    return read_text(resource("fuzzylp_app.examples", name))


def _example_text(name: str) -> str:
    text = _example_file(name)
    return _SETTINGS_AND_GOALS.sub("", text, 1) if name.endswith(".fpl") else text


def _lessons(half: str) -> list[Json]:
    lessons = tomllib.loads(read_text(resource(__package__, f"lessons/{half}.toml")))["lessons"]
    return [_lesson(**lesson) for lesson in lessons]


def _lesson(
    name: str,
    title: str,
    questions: Sequence[Json] = (),
    files: Json | None = None,
    group: str = "Lessons",
    **fields: object,
) -> Json:
    fields |= {field: _example_text(file) for field, file in (files or {}).items()}
    asked = [_question(**each) for each in questions]
    return {"name": name, "title": title, "group": group, "fields": fields, "questions": asked}


def _question(title: str, note: str, view: str = "", **fields: object) -> Json:
    """`view` is the tab to show below the answers."""
    return {"title": title, "note": note, "view": view, "fields": fields}


def _program(example: Example) -> Json:
    fields = {"program": _example_text(example.path.name)}
    for setting, name in example.settings.items():
        is_shipped_lattice = setting == "lattice" and name in shipped_lattices()
        fields[_FIELDS[setting]] = shipped_text(name) if is_shipped_lattice else _example_file(name)
    questions = [_goal(goal, example.title) for goal in example.goals]
    return {
        "name": example.path.name,
        "group": "Example programs",
        "title": f"{example.path.name}: {example.title}",
        "fields": fields,
        "questions": questions,
    }


def _goal(example: ExampleGoal, note: str) -> Json:
    goal, flags = example.goal, example.flags
    title = shortened(goal, _GOAL_WIDTH)
    threshold = flags[flags.index("--threshold") + 1] if "--threshold" in flags else ""
    return _question(
        title, note, goal=goal, best=bool({"--best", "--top"} & {*flags}), threshold=threshold
    )
