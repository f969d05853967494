"""What a release offers to programs, as plain data.

At a release, `python -m tests.release.surface > tests/release/COMMIT.json` records it.
"""

import dataclasses
import inspect
import json
from importlib import import_module

import click

from fuzzylp_app import main
from fuzzylp_app.playground.protocol import REQUESTS
from fuzzylp_app.playground.routes import application

# The packages' `__all__`, the names that the docs mention, and the classes that those give back.
PUBLIC = {
    "fuzzylp": "Answer Answers FuzzyLPError Lattice Program Proof",
    "fuzzylp.errors": "InputError EvaluationError LimitError TimeLimitError MemoryLimitError "
    "StackOverflowError PrologUnavailableError ManyErrors Place",
    "fuzzylp.lattice": "load_lattice shipped_lattices",
    "fuzzylp.lattice_check": "check_lattice Finding Report",
    "fuzzylp.lattice_fit": "fit_tnorm Fit",
    "fuzzylp.learning": "learn",
    "fuzzylp.limits": "limited",
    "fuzzylp.syntax.tree": "Operator Predicate",
    "fuzzylp.terms": "String Struct Var struct",
    "fuzzylp.tracing": "State Trace trace",
    "fuzzylp.tracing.writers": "as_dot as_html as_jsonl as_text",
    "fuzzylp.tuning": "StoppedEarly TestResult Tuning tune",
    "fuzzylp.unfolding": "unfold",
    "fuzzylp_app": "load_ipython_extension",
    "fuzzylp_app.main": "main",
    "xpath_frontend": "Collection Constructed Document Factor Hit Results StoredHit Suggestion "
    "Value",
}


def resolve(name):
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(module), attribute)


def parameters(function):
    """Each as `name kind`, or `name kind default`."""
    return [
        " ".join(
            [each.name, each.kind.name, repr(each.default) * (each.default is not each.empty)]
        ).strip()
        for each in inspect.signature(function).parameters.values()
    ]


def members(cls):
    """The parameters of each public method, and None for each field or property."""
    own = [base for base in cls.__mro__ if base.__module__.startswith(("fuzzylp", "xpath"))]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    shown = sorted(n for n in names if not n.startswith("_") or n in ("__init__", "_repr_html_"))
    return {
        name: parameters(found) if inspect.isfunction(found) or inspect.ismethod(found) else None
        for name in shown
        for found in [getattr(cls, name, None)]
    }


def describe(name):
    found = resolve(name)
    home = f"{found.__module__}.{found.__name__}"
    if not inspect.isclass(found):
        return {"home": home, "parameters": parameters(found)}
    bases = [base.__name__ for base in found.__mro__[1:]]
    return {"home": home, "bases": bases, "members": members(found)}


def commands(group=main.fuzzylp, path=""):
    """Each command's flags and arguments, with their choices."""
    context, found = click.Context(group), {}
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        found[path + name] = flags(command)
        if isinstance(command, click.Group):
            found |= commands(command, f"{path}{name} ")
    return found


def flags(command):
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    return {
        f"argument {arguments.index(each) + 1}" if each in arguments else flag: {
            "values": 0 if getattr(each, "is_flag", False) else each.nargs,
            "required": each.required,
            "choices": list(getattr(each.type, "choices", ())),
        }
        for each in command.params
        for flag in each.opts
    }


def magics():
    from fuzzylp_app import magics

    return {each.name: flags(each) for each in (magics._malp, magics._xpath)}


def routes():
    """The page, and each route under /api with the fields of its requests."""
    paths = [route.path for route in application(None)._app.routes]
    return {
        path: {field.name: field.default for field in dataclasses.fields(REQUESTS[job])}
        if (job := path.removeprefix("/api/")) in REQUESTS
        else {}
        for path in paths
        if path == "/" or path.startswith("/api/")
    }


def surface():
    names = [f"{module}.{name}" for module, listed in PUBLIC.items() for name in listed.split()]
    return {
        "names": {name: describe(name) for name in names},
        "commands": commands() | magics(),
        "routes": routes(),
    }


def written(part, indent=""):
    """JSON with a line for each name, member or flag."""
    if not isinstance(part, dict) or not any(isinstance(v, dict | list) for v in part.values()):
        return json.dumps(part)
    if "choices" in part:
        return json.dumps(part)
    lines = [f"{indent} {json.dumps(k)}: {written(v, indent + ' ')}" for k, v in part.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    print(written(surface()))
