"""What a method's folder declares, as METHOD in its `__init__.py`.

Declarations load with every setting and with `--help`, so they import nothing heavy. The rest of a
folder loads when it is needed; docs/architecture.md lists those parts.
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import NamedTuple


class Method(NamedTuple):
    package: str  # whose last word is the method's name
    settings: type | None = None  # a frozen dataclass; its fields join `Settings`
    functions: tuple[str, ...] = ()  # of functions.py, for `jostle` and `jostle.reference`
    figures: tuple[str, ...] = ()  # of figures.py, for `jostle.plot`
    for_loggers: bool = False  # suggested to whoever analyses a wearable logger's file without it
    only_by_name: bool = False  # `all` leaves it out
    classes: tuple[str, ...] = ()  # of functions.py: what the functions return, for `jostle`
    working_size: float = 3  # the most memory that a trip takes in its step, in times its samples
    borrows: tuple[str, ...] = ()  # the other methods whose settings it reads

    @property
    def name(self) -> str:
        return self.package.rpartition(".")[2]

    def has(self, part: str) -> bool:
        return _exists(f"{self.package}.{part}")

    def part(self, name: str) -> ModuleType | None:
        """A module of the folder, if it has that one."""
        return import_module(f"{self.package}.{name}") if self.has(name) else None


@cache
def _exists(module: str) -> bool:
    return find_spec(module) is not None
