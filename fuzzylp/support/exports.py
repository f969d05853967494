"""A package's public names, imported when first used, so that each command starts quickly."""

from collections.abc import Callable
from importlib import import_module


def lazy_exports(package: str, **homes: str) -> tuple[list[str], Callable[[str], object]]:
    """A package's `__all__`, and a `__getattr__` that finds each name in the submodule given."""

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    return sorted(homes), find
