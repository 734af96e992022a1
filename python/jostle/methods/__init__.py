"""The registry of methods. Each is a folder here, and a line at the end of this file."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any, Literal

from jostle.methods.method import Method

METHODS: dict[str, Method] = {}


def register(package: str) -> None:
    """Add the METHOD that a package declares. The package may lie outside jostle."""
    method: Method = import_module(package).METHOD
    if method.name == "all" or METHODS.setdefault(method.name, method) != method:
        raise ValueError(f"{package} cannot be registered: the name {method.name} is taken")


def public_modules(part: Literal["functions", "classes", "figures"]) -> dict[str, str]:
    """Return the module that defines each of the methods' public names of one kind."""
    return {
        name: f"{method.package}.{'figures' if part == 'figures' else 'functions'}"
        for method in METHODS.values()
        for name in getattr(method, part)
    }


def batch_methods() -> list[str]:
    """Return the names of the methods that `analyze` can run."""
    return [name for name, method in METHODS.items() if method.has("step")]


def for_loggers() -> list[str]:
    """Return the names of the methods that suit the file of a wearable logger."""
    return [name for name, method in METHODS.items() if method.for_loggers]


def method_attributes(names: Iterable[str], part: str, attribute: str) -> Iterator[Any]:
    """Yield a function or a constant from the module `part` of each named method that has it."""
    for name in names:
        if name in METHODS and (value := getattr(METHODS[name].part(part), attribute, None)):
            yield value


# The results list the methods in this order. The first one is the default.
register("jostle.methods.spectra")
register("jostle.methods.linear")
register("jostle.methods.activity")
register("jostle.methods.features")
register("jostle.methods.shakes")
register("jostle.methods.comfort")
register("jostle.methods.vibration")
register("jostle.methods.counts")
register("jostle.methods.steps")
register("jostle.methods.days")
register("jostle.methods.route")
