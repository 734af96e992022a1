"""What to do with each trip, settled from keywords and a TOML file."""

import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from xxhash import xxh3_64

from jostle import _core
from jostle.base.rules import build, checked, one_of, rules_of, several
from jostle.batch.sources.source import Needs
from jostle.batch.step import Native, Step
from jostle.engine import describe_core
from jostle.errors import SettingError
from jostle.methods import METHODS, batch_methods, register
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.storage.fingerprints import fingerprint

PathLike = str | os.PathLike[str]
# Keys of the TOML file that are neither settings of a method nor options for reading.
OTHERS_KEYS = ("compress", "learn_from", "page", "by", "unit", "pair_by")  # not of `analyze`
RUN_KEYS = (
    *("methods", "engine", "mode", "mode_key", "exclude", "threads", "trip_list", "group_by"),
    *OTHERS_KEYS,
)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | dict):
        for item in value.items() if isinstance(value, dict) else value:
            yield from _texts(list(item) if isinstance(item, tuple) else item)


def read_config(path: PathLike | None, warnings: list[str]) -> dict[str, Any]:
    """Tables only group the keys, so `[spectra]` may stand above `clip`."""
    if path is None:
        return {}
    import tomllib

    from jostle.readers.lists.typed_text import read_typed

    try:
        document = tomllib.loads((typed := read_typed(Path(path))).text)
        warnings += typed.doubts(_texts(document))
        pairs = [
            pair
            for key, value in document.items()
            for pair in (value.items() if isinstance(value, dict) else [(key, value)])
        ]
        values = {key.replace("-", "_"): value for key, value in pairs}
        if len(values) < len(pairs):
            raise SettingError("a key is set twice")
        if values.get("unit") in ("g", "mg", "m/s2"):
            raise SettingError("unit names a tag for compare; did you mean units?")
        split_options({key: value for key, value in values.items() if key not in RUN_KEYS})
    except (OSError, ValueError) as error:
        raise SettingError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    for key in ("mode_key", "trip_list", "learn_from"):
        if isinstance(values.get(key), str):
            values[key] = Path(path).parent / values[key]
    return values


def with_config(
    path: PathLike | None, own: dict[str, Any], options: dict[str, Any], warnings: list[str]
) -> dict[str, Any]:
    """A function's `own` keywords and its `options` overrule the file, unless they are None."""
    split_options({key: options[key] for key in options.keys() & set(OTHERS_KEYS) - {"compress"}})
    given = {key: value for key, value in (own | options).items() if value is not None}
    return read_config(path, warnings) | given


def split_options(values: dict[str, Any]) -> tuple[Settings, ReadOptions]:
    reading = {key: value for key, value in values.items() if key in rules_of(ReadOptions)}
    others = {key: value for key, value in values.items() if key not in reading}
    return Settings.of(**others), build(ReadOptions, reading)


@cache
def _fingerprint_of(packages: tuple[str, ...], compiled: bool) -> int:
    state = xxh3_64()
    folders = (Path(folder) for name in packages for folder in import_module(name).__path__)
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    for file in [*files, *([Path(_core.__file__)] if compiled else [])]:
        state.update(file.read_bytes())
    return state.intdigest()


def code_fingerprint(*, compiled: bool) -> int:
    """A version number alone would miss a changed checkout."""
    return _fingerprint_of(("jostle",), compiled)


def _unpickled(packages: list[str], options: dict[str, Any]) -> "Job":
    """A Dask worker has yet to register the methods from outside jostle."""
    for package in packages:
        register(package)
    return Job.of(**options)


@dataclass(frozen=True)
class Job:
    methods: tuple[str, ...]
    engine: str
    settings: Settings
    reading: ReadOptions

    @classmethod
    def of(cls, methods: Any = None, engine: Any = "native", **options: Any) -> "Job":
        known = batch_methods()
        given = known[:1] if methods is None else methods
        wanted = checked("methods", several(one_of(*known, "all")), given)
        others = [name for name in known if "all" in wanted and not METHODS[name].only_by_name]
        chosen = tuple(name for name in known if name in wanted or name in others)
        return cls(
            chosen, checked("engine", one_of("native", "numpy"), engine), *split_options(options)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, ([method.package for method in METHODS.values()], self.as_dict())

    @cached_property
    def steps(self) -> dict[str, Step]:
        return {name: Step(name, self.settings) for name in self.methods}

    @cached_property
    def needs(self) -> Needs:
        steps = self.steps.values()
        return Needs(all(step.only_linear for step in steps), any(step.location for step in steps))

    @cached_property
    def native(self) -> Native | None:
        """If the core can do the whole job for a plain trip."""
        first, *others = self.steps.values()
        if others or not first.native or self.engine != "native":
            return None
        return first.native(self.settings)

    @property
    def recipe(self) -> int:
        """All that a trip's outcome depends on, but for the trip."""
        libraries = [describe_core(), np.__version__]
        if self.engine == "numpy":
            import scipy

            libraries.append(scipy.__version__)
        packages = (METHODS[name].package for name in self.methods)
        outside = tuple(name for name in packages if not name.startswith("jostle."))
        code = code_fingerprint(compiled=True), _fingerprint_of(outside, False)
        return fingerprint((self.methods, self.engine, self.settings, code, libraries))

    def as_dict(self) -> dict[str, Any]:
        return (
            {"methods": self.methods, "engine": self.engine}
            | asdict(self.settings)
            | asdict(self.reading)
        )
