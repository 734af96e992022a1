"""Spectra, ride comfort, activity and shakes from phone and wearable motion recordings.

`time` is seconds, timedeltas or dates, shape (n,). Vectors are (n, 3), in SI units and with
Android's signs. Quaternions are (n, 4) as x, y, z, w. Bad values raise ValueError.
"""

import lazy_loader

# Each name in __init__.pyi is imported on first use, so that `import jostle` is quick.
_listed, _, _names = lazy_loader.attach_stub(__name__, __file__)


def _registered() -> dict[str, str]:
    """A method from outside jostle brings names that the stub cannot list."""
    from jostle.methods import public_modules

    return public_modules("functions") | public_modules("classes")


def __dir__() -> list[str]:
    return sorted({*_names, *_registered()})


def __getattr__(name: str) -> object:
    if name == "__all__":
        return [each for each in __dir__() if each not in ("plot", "reference")]
    if name in _names or name.startswith("_") or name not in _registered():
        return _listed(name)
    from importlib import import_module

    from jostle.arguments.outside import with_conveniences

    found = getattr(import_module(_registered()[name]), name)
    return globals().setdefault(name, with_conveniences(found, __name__))
