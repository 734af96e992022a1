"""Loads what the registry of methods declares, on first use."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def attach_registry(
    namespace: dict[str, Any],
    homes: Callable[[], dict[str, str]],
    wrap: Callable[[Any], Any] = lambda value: value,
) -> None:
    """Gives a module the names that `homes` maps to other modules."""

    def find(name: str) -> object:
        if name == "__all__":
            return sorted(homes())
        if name.startswith("_") or name not in homes():
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        return namespace.setdefault(name, wrap(getattr(import_module(homes()[name]), name)))

    namespace.update(__getattr__=find, __dir__=lambda: list(homes()))
