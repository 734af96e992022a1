"""Chooses what does the per-sample work: the C++ core, or its NumPy twin."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING

from jostle import _core
from jostle.errors import SettingError
from jostle.methods import METHODS
from jostle.methods.method import Method

_active_twin: ContextVar[object] = ContextVar("jostle_twin", default=None)


def _linked_fftw(extension: Path, suffix: str) -> Iterator[str]:
    """Yield the file that holds a pyFFTW module's FFTW: the module itself, or a linked library."""
    import ctypes

    with suppress(OSError, AttributeError):
        function = getattr(ctypes.CDLL(str(extension)), f"fftw{suffix}_execute_dft")
        info = (ctypes.c_char_p * 4)()  # This is a Dl_info. It starts with the file's name.
        if ctypes.CDLL(None).dladdr(ctypes.cast(function, ctypes.c_void_p), info) and info[0]:
            yield os.fsdecode(info[0])


def _fftw_libraries(suffix: str = "") -> Iterator[str]:
    """Yield the files that may hold FFTW. The `suffix` for single precision is "f".

    pyFFTW is not imported, because it is slow and has a planner of its own. The core loads a
    private copy of the file. A copy of a module that is only linked to FFTW would still share
    pyFFTW's planner, which is not thread-safe.
    """
    spec = find_spec("pyfftw")
    name = f"libfftw3{suffix}"
    if spec and spec.origin:
        package = Path(spec.origin).parent
        for folder in ("pyfftw.libs", "pyFFTW.libs"):  # pyFFTW 0.15.0 uses the second name.
            yield from map(str, sorted((package.parent / folder).glob(f"{name}-*")))
        yield from map(str, sorted(package.glob(f".dylibs/{name}.*")))
        for extension in sorted(package.glob("pyfftw*.so")):
            yield from _linked_fftw(extension, suffix)
    yield from (f"{name}.so.3", f"{name}.3.dylib")


def _load_fftw(load: Callable[[str], None], suffix: str) -> None:
    """Call `load` with each possible library until one works."""
    failures = []
    for library in _fftw_libraries(suffix):
        try:
            return load(library)
        except RuntimeError as error:
            failures.append(str(error))
    raise ImportError(f"FFTW was not found; reinstall pyFFTW, which carries it ({failures[0]})")


@cache
def load_core() -> object:
    """Prepare the C++ core on first use, and return it."""
    if path := os.environ.get("JOSTLE_VECTOR_PATH"):
        try:
            _core.select_vector_path(path)
        except ValueError as error:
            raise SettingError(f"JOSTLE_VECTOR_PATH: {error}") from None
    _load_fftw(_core.load_fftw, "")
    return _core


@cache
def load_single_precision() -> None:
    """Give the core the single-precision FFTW, which only `precision="single"` needs."""
    _load_fftw(_core.load_single_fftw, "f")


def describe_core() -> str:
    """Return the vector instructions and the version of FFTW that the core uses."""
    load_core()
    return f"{_core.vector_path()}, {_core.fftw_version()}"


def load_twin() -> object:
    """Return an object with the core's functions and signatures, written in NumPy."""
    return _collect_twins(*METHODS.values())


@cache
def _collect_twins(*methods: Method) -> object:
    """Collect the public functions of `engine.twin` and of each method's twin.py."""
    from pkgutil import iter_modules

    from jostle.engine import twin

    modules = [import_module(f"{twin.__name__}.{m.name}") for m in iter_modules(twin.__path__)]
    modules += filter(None, [method.part("twin") for method in methods])
    functions: dict[str, object] = {}
    for module in modules:
        for name, value in vars(module).items():
            if name.startswith("_") or getattr(value, "__module__", None) != module.__name__:
                continue
            if name in functions:
                raise ImportError(
                    f"both {functions[name].__module__} and {module.__name__} define the twin "
                    f"{name}; rename one, or start its name with _ if it is a helper"
                )
            functions[name] = value
    return SimpleNamespace(**functions)


@contextmanager
def using(engine: str) -> Iterator[None]:
    """Make `kernels` stand for the engine "native" or "numpy", in this thread and block."""
    token = _active_twin.set(load_twin() if engine == "numpy" else None)
    try:
        yield
    finally:
        _active_twin.reset(token)


def uses_twins() -> bool:
    """Return whether the engine "numpy" is in use."""
    return _active_twin.get() is not None


class _Kernels:
    """Looks each kernel up in the engine that is in use."""

    def __getattribute__(self, name: str) -> object:
        return getattr(_active_twin.get() or load_core(), name)


if TYPE_CHECKING:
    kernels = _core
else:
    kernels = _Kernels()
