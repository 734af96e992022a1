"""Writes what the registry holds as stubs, since a type checker cannot run it: `make stubs`."""

from pathlib import Path

from jostle.engine import load_twin
from jostle.methods import METHODS, public_modules
from jostle.signal import array_functions

FOLDER = Path(__file__).parents[1] / "python/jostle/_typing"
HEAD = "# Written from the registry of methods by `make stubs`.\n"


def _imports(names: dict[str, str]) -> str:
    return "".join(f"from {home} import {name} as {name}\n" for name, home in names.items())


def stubs() -> dict[str, str]:
    twins = {name: each.__module__ for name, each in vars(load_twin()).items()}
    groups = {
        group.__name__: group.__module__ for each in METHODS.values() if (group := each.settings)
    }
    joined = f"class MethodSettings({', '.join(reversed(groups))}): ..."
    texts = {
        "__init__": "",
        "figures": _imports(public_modules("figures")),
        "functions": _imports(array_functions()),
        "kernels": _imports({name: home for name, home in twins.items() if ".methods." in home}),
        "settings": f"{_imports(groups)}\n{joined}\n",
    }
    return {f"{name}.pyi": HEAD + text for name, text in texts.items()}


if __name__ == "__main__":
    for name, text in stubs().items():
        (FOLDER / name).write_text(text)
