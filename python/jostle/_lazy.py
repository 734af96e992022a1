"""Loads the names that the registry of methods declares, when each is first used."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def attach_registry(
    namespace: dict[str, Any],
    list_names: Callable[[], dict[str, str]],
    wrap: Callable[[Any], Any] = lambda value: value,
) -> None:
    """Give the module of `namespace` some names that other modules define.

    `list_names` returns the module of each name. `wrap` is applied to a value when it is first
    used.
    """

    def find(name: str) -> object:
        if name == "__all__":
            return sorted(list_names())
        if name.startswith("_") or name not in list_names():
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        module = import_module(list_names()[name])
        return namespace.setdefault(name, wrap(getattr(module, name)))

    namespace.update(__getattr__=find, __dir__=lambda: list(list_names()))
