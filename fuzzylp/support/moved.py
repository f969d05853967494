"""Modules that an earlier release had under another name. That name still imports them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType


def _moved_into(folder: str, names: str) -> dict[str, str]:
    package = folder.partition(".")[0]
    return {f"{package}.{name}": f"{folder}.{name}" for name in names.split()}


NEW_NAMES = {
    **_moved_into("fuzzylp.bridge", "engine operators swipl writer"),
    **_moved_into("fuzzylp.data", "facts tables"),
    **_moved_into("fuzzylp.output", "display graphviz spreadsheets terminal"),
    **_moved_into("fuzzylp.support", "bulk cache degrees exports files grammars resources"),
    "fuzzylp.lattice_check": "fuzzylp.lattice.check",
    "fuzzylp.lattice_fit": "fuzzylp.lattice.fit",
    "fuzzylp.prolog_source": "fuzzylp.plain_prolog.source",
    "fuzzylp.similarity": "fuzzylp.lattice.similarity",
    "fuzzylp.tracing.search": "fuzzylp.tracing.tree",
    "fuzzylp.tuning.search": "fuzzylp.tuning.choices",
    **_moved_into("xpath_frontend.answers", "hits markup ranking results suggestion tv writers"),
    **_moved_into("xpath_frontend.model", "nodes paths possibilities"),
    **_moved_into("xpath_frontend.store", "projection services tree view"),
    "xpath_frontend.fuzzy_sets": "xpath_frontend.values",
    "xpath_frontend.fuzzy_sets.labels": "xpath_frontend.values.labels",
    "xpath_frontend.fuzzy_sets.shapes": "fuzzylp.values.fuzzy_sets",
    "xpath_frontend.xquery.results": "xpath_frontend.answers.constructed",
    **_moved_into("fuzzylp_app.support", "example_programs status"),
    **_moved_into("fuzzylp_app.workers", "cluster jobs"),
}


class OldNames:
    """For `sys.meta_path`: finds an old name, and loads it as the very module that has the new."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in NEW_NAMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(NEW_NAMES[module.__name__])
