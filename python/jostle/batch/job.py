"""A `Job` says what a batch does with each trip. It is made from keywords and a TOML file."""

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
from jostle.base.rules import build, checked, one_of, rules_by_name, several
from jostle.batch.sources.source import Needs
from jostle.batch.step import Step
from jostle.engine import describe_core, load_core, using
from jostle.errors import SettingError
from jostle.methods import METHODS, batch_methods, register
from jostle.readers.options import ReadOptions
from jostle.settings import Settings
from jostle.storage.fingerprints import fingerprint

PathLike = str | os.PathLike[str]
# These keys of the TOML file are neither settings nor reading options.
NON_ANALYZE_KEYS = ("compress", "compact", "learn_from", "page", "by", "unit", "pair_by")
_ANALYZE_KEYS = "methods engine mode mode_key exclude threads trip_list group_by"
RUN_KEYS = (*_ANALYZE_KEYS.split(), *NON_ANALYZE_KEYS)


def _texts_in(value: Any) -> Iterator[str]:
    """Yield every text in a parsed TOML value, including the keys."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        yield from _texts_in(list(value.items()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _texts_in(item)


def read_config(path: PathLike | None, warnings: list[str]) -> dict[str, Any]:
    """Read and check a TOML file, and return its keys in one flat dict. Add to `warnings`.

    Tables only group the keys, so `[spectra]` may stand above `clip`. A path in the file counts
    from the file's folder.
    """
    if path is None:
        return {}
    import tomllib

    from jostle.readers.lists.typed_text import read_typed

    try:
        typed = read_typed(Path(path))
        document = tomllib.loads(typed.text)
        warnings += typed.doubts(_texts_in(document))
        pairs: list[tuple[str, Any]] = []
        for key, value in document.items():
            pairs += value.items() if isinstance(value, dict) else [(key, value)]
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
    path: PathLike | None, keywords: dict[str, Any], options: dict[str, Any], warnings: list[str]
) -> dict[str, Any]:
    """Return the values of the TOML file, overruled by those of a call that are not None.

    `keywords` holds the function's named parameters, and `options` its other keywords.
    """
    misplaced = options.keys() & (set(NON_ANALYZE_KEYS) - {"compress"})
    split_options({key: options[key] for key in misplaced})  # This refuses them as unknown.
    given = {key: value for key, value in (keywords | options).items() if value is not None}
    return read_config(path, warnings) | given


def split_options(values: dict[str, Any]) -> tuple[Settings, ReadOptions]:
    """Sort keywords into settings and reading options. Raise SettingError for a wrong one."""
    reading = {key: value for key, value in values.items() if key in rules_by_name(ReadOptions)}
    others = {key: value for key, value in values.items() if key not in reading}
    return Settings.of(**others), build(ReadOptions, reading)


@cache
def _packages_fingerprint(packages: tuple[str, ...], compiled: bool) -> int:
    """Hash the Python files of the packages, and also the core if `compiled` is true."""
    state = xxh3_64()
    files = [_core.__file__] if compiled else []
    for folder in (path for name in packages for path in import_module(name).__path__):
        # pathlib takes several times as long over these hundreds of files.
        for parent, _, names in sorted(os.walk(folder)):
            files += [f"{parent}/{name}" for name in sorted(names) if name.endswith(".py")]
    for path in files:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            state.update(file.read())
    return state.intdigest()


def code_fingerprint(*, compiled: bool) -> int:
    """Hash jostle's own code. A version number alone would miss a changed checkout."""
    return _packages_fingerprint(("jostle",), compiled)


def _rebuild_job(packages: list[str], options: dict[str, Any]) -> "Job":
    """Unpickle a job. A Dask worker first has to register the methods from outside jostle."""
    for package in packages:
        register(package)
    return Job.of(**options)


@dataclass(frozen=True)
class Job:
    """The methods, the engine, the settings and the reading options of one analysis."""

    methods: tuple[str, ...]
    engine: str
    settings: Settings
    reading: ReadOptions

    @classmethod
    def of(cls, methods: Any = None, engine: Any = "native", **options: Any) -> "Job":
        """Check the keywords of `analyze`, and return the job that they describe."""
        known = batch_methods()
        given = known[:1] if methods is None else methods
        wanted = checked("methods", several(one_of(*known, "all")), given)
        if "all" in wanted:
            wanted = (*wanted, *(name for name in known if not METHODS[name].only_by_name))
        chosen = tuple(name for name in known if name in wanted)
        engine = checked("engine", one_of("native", "numpy"), engine)
        return cls(chosen, engine, *split_options(options))

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild_job, ([method.package for method in METHODS.values()], self.as_dict())

    @cached_property
    def steps(self) -> dict[str, Step]:
        """The step of each method, by the method's name."""
        with using(self.engine):
            return {name: Step(name, self.settings) for name in self.methods}

    @cached_property
    def needs(self) -> Needs:
        """The parts of a trip that have to be read for these methods."""
        steps = self.steps.values()
        return Needs(all(step.only_linear for step in steps), any(step.location for step in steps))

    @cached_property
    def keeps_signals(self) -> bool:
        """Whether Python has work on a trip's streams or rows, after the core's."""
        return any(step.works_in_python for step in self.steps.values())

    @cached_property
    def order_of_flags(self) -> list[int]:
        """The positions of the steps, in the order in which their flags are stored."""
        steps = list(self.steps.values())
        return sorted(range(len(steps)), key=lambda position: steps[position].flags_last)

    @cached_property
    def pipeline(self) -> _core.Pipeline:
        """The survey and the methods that the core runs."""
        load_core()
        methods = [step.in_core for step in self.steps.values() if step.in_core]
        return _core.Pipeline(methods, self.settings, self.needs.only_linear, self.keeps_signals)

    @property
    def recipe(self) -> int:
        """A hash of everything that a trip's outcome depends on, except the trip itself."""
        libraries = [describe_core(), np.__version__]
        if self.engine == "numpy":
            import scipy

            libraries.append(scipy.__version__)
        packages = (METHODS[name].package for name in self.methods)
        outside = tuple(name for name in packages if not name.startswith("jostle."))
        code = code_fingerprint(compiled=True), _packages_fingerprint(outside, False)
        return fingerprint((self.methods, self.engine, self.settings, code, libraries))

    def as_dict(self) -> dict[str, Any]:
        """Return the keywords from which `of` makes this job again."""
        options = asdict(self.settings) | asdict(self.reading)
        return {"methods": self.methods, "engine": self.engine} | options
