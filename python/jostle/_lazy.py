"""Names that load on first use, so that `import jostle` and `--help` cost next to nothing."""

from collections.abc import Callable
from importlib import import_module
from types import FunctionType
from typing import Any


def export(
    namespace: dict[str, Any],
    homes: Callable[[], dict[str, str]],
    wrap: Callable[[Any], Any] = lambda value: value,
    modules: tuple[str, ...] = (),
) -> None:
    """Gives a module the names that `homes` maps to other modules, and its own `modules`."""

    def find(name: str) -> object:
        if name == "__all__":
            return sorted(homes())
        if name in modules:
            return import_module(f"{namespace['__name__']}.{name}")
        if name.startswith("_") or not (home := homes().get(name)):
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        found = getattr(import_module(home), name)
        if type(found) is FunctionType:
            found = import_module("jostle._public").public(wrap(found), namespace["__name__"])
        return namespace.setdefault(name, found)

    namespace.update(__getattr__=find, __dir__=lambda: [*homes(), *modules])
