"""The declaration that a method's folder gives as METHOD in its `__init__.py`.

Every declaration is loaded with the settings and with `--help`, so it must import nothing heavy.
The other modules of a folder are loaded when they are needed. docs/architecture.md lists them.
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import NamedTuple


class Method(NamedTuple):
    """What jostle knows of a method before it loads the method's code.

    Attributes
    ----------
    package
        The method's package. The last word of it is the method's name.
    settings
        A frozen dataclass, whose fields become part of `Settings`.
    functions
        The names in functions.py that `jostle` and `jostle.reference` offer.
    figures
        The names in figures.py that `jostle.plot` offers.
    for_loggers
        Whether the method is suggested to a user who analyses a logger's file without it.
    only_by_name
        Whether `--methods all` leaves the method out.
    classes
        The classes in functions.py that the functions return. `jostle` offers them too.
    working_size
        The most memory that step.py needs for a trip, as a multiple of the size of its samples.
    borrows
        The other methods whose settings this one reads.
    why_not_live
        The reason why `Live` refuses the method, if it neither streams nor has a live.py.
    takes_linear
        Whether `Live` can run the method on `linear` alone.
    """

    package: str
    settings: type | None = None
    functions: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    for_loggers: bool = False
    only_by_name: bool = False
    classes: tuple[str, ...] = ()
    working_size: float = 3
    borrows: tuple[str, ...] = ()
    why_not_live: str = "it takes a trip's streams whole"
    takes_linear: bool = False

    @property
    def name(self) -> str:
        return self.package.rpartition(".")[2]

    def has(self, part: str) -> bool:
        """Return whether the method's folder has a module of this name."""
        return _module_exists(f"{self.package}.{part}")

    def part(self, name: str) -> ModuleType | None:
        """Import a module of the method's folder, or return None if there is no such module."""
        return import_module(f"{self.package}.{name}") if self.has(name) else None


@cache
def _module_exists(module: str) -> bool:
    return find_spec(module) is not None
