"""The fuzzy sets that `#ling(name)#` names: a TOML file of `young = "fs(left, 20, 25)"`."""

import os
from collections.abc import Mapping

from fuzzylp.errors import InputError
from fuzzylp.support.files import FilePath, read_text
from fuzzylp.values.fuzzy_sets import BadShape, FuzzySet, read_shape
from xpath_frontend.values.toml_files import TomlFile

_ADVICE = 'a label is written young = "fs(left, 20, 25)"'


def load_labels(given: Mapping[str, str] | FilePath) -> dict[str, FuzzySet]:
    if isinstance(given, Mapping):
        return _sets(given, TomlFile("", "labels"))
    return parse_labels(read_text(given), os.fspath(given))


def parse_labels(text: str, name: str) -> dict[str, FuzzySet]:
    file = TomlFile(text, name)
    return _sets(file.entries(_ADVICE), file)


def _sets(written: Mapping[str, object], file: TomlFile) -> dict[str, FuzzySet]:
    sets = {}
    for name, value in written.items():
        try:
            sets[name] = _set(value)
        except BadShape as problem:
            raise InputError(f"label {name}: {problem}", file.place_of(name)) from None
    return sets


def _set(value: object) -> FuzzySet:
    if not isinstance(value, str):
        raise BadShape(f"expected a fuzzy set in quotes; {_ADVICE}")
    shape = read_shape(value)
    if isinstance(shape, str):
        raise BadShape("a label cannot stand for another label")
    return shape
