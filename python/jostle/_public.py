"""What every public function does for a caller in Python, so that no function has to itself."""

import inspect
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from functools import wraps
from typing import Any

from numpy.typing import ArrayLike

from jostle._unused_settings import read_by, unused_by_function, unused_by_methods
from jostle.base.keywords import KeywordWording
from jostle.base.showing import ShownTable
from jostle.engine.times import SharedAxis
from jostle.errors import (
    InputError,
    MissingStreamError,
    NothingDoneError,
    OutputError,
    SettingError,
)
from jostle.settings import Settings, implausible
from jostle.signal.slips import warn
from jostle.trip import Trip

_TIMES = ("time", "gyro_time", "fix_time")
_LISTS_OF_NAMES = ("added", "unchanged", "by_trip", "users_texts")  # of a result or an error
_Parameter = inspect.Parameter
# How to get each stream that a trip may lack.
_DERIVATIONS = {
    "linear": (
        "trip.linear is total less gravity. Subtract trip.gravity, or a low-pass: "
        "total - jostle.butterworth(total, rate, 0.3, 4)"
    ),
    "total": "trip.total is linear plus gravity: add trip.gravity",
    "gravity": "trip.gravity is 9.80665 * jostle.tilt(time, total, gyro).up",
    "attitude": "trip.attitude is jostle.tilt(time, total, gyro).attitude",
    "gyro": "trip.gyro cannot be derived",
}
_STREAM_OF = {"accel": "linear", "values": "linear", "vectors": "linear", "up": "gravity"}


def _settings_taken(signature: inspect.Signature, function: Any) -> set[str] | None:
    """Their names, or None for any."""
    names = set(signature.parameters)
    if "settings" in names or ("options" in names and ".readers." not in function.__module__):
        return None
    return names & getattr(function, "settings_read", {"g", "window", "epoch"})


def _changed(settings: Any) -> dict[str, Any]:
    if isinstance(settings, Settings):
        return settings.changed()
    if not isinstance(settings, Mapping):
        raise SettingError(f"settings must be a jostle.Settings, not {type(settings).__name__}")
    return dict(settings)


def _times_and_values(only: Any, name: str) -> tuple[Any, ...]:
    """A stream stands for both, as does a pandas object with times in a column or its index."""
    if isinstance(only, tuple) and getattr(only, "_fields", ()) == ("time", "values"):
        return only
    if hasattr(only, "streams"):
        raise InputError(f"{name} takes one stream of a trip, such as trip.linear or trip.total")
    if hasattr(only, "columns") and hasattr(only, "iloc"):
        kinds = {column: getattr(kind, "kind", "") for column, kind in dict(only.dtypes).items()}
        clocks = [c for c in kinds if kinds[c] in ("M", "m") or str(c).lower() in ("time", "t")]
        if clocks:
            return only[clocks[0]], only[[column for column in kinds if column not in clocks]]
    index: Any = getattr(only, "index", None)
    timed = hasattr(index, "dtype") and (index.dtype.kind in "Mmf")
    return (index, only) if timed else (only,)


def _in_seconds(given: dict[str, Any], parameters: Mapping[str, _Parameter]) -> None:
    """Dates also give the `start` and the `timezone`, of a function that takes them."""
    axis = SharedAxis(given.get("start"), given.get("timezone"))
    for name in _TIMES:
        if given.get(name) is not None:
            given[name] = axis.seconds(name, given[name])
    if "start" in parameters and axis.start is not None:
        given["start"] = axis.start
        given["timezone"] = given.get("timezone") or axis.timezone
        if not given["timezone"]:
            raise InputError("local hours need a zone: give timezone=, such as 'Europe/Paris'")


def _readable(signature: inspect.Signature, settings: bool) -> inspect.Signature:
    """NumPy's types fill a screen, and the docstring says what each argument is."""
    parameters = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    if settings and "settings" not in signature.parameters:
        parameters.append(_Parameter("settings", _Parameter.KEYWORD_ONLY, default=None))
    return inspect.Signature(sorted(parameters, key=lambda each: each.kind))


def _documented(function: Any, parameters: Collection[str], settings: bool) -> Iterator[str]:
    yield f"{inspect.getdoc(function) or ''}\n"
    if "time" in parameters:
        yield "`time` is seconds, timedeltas or dates. Dates count in seconds from the first."
    if "start" in parameters:
        yield "Dates also give `start`, and `timezone` if they have one."
    if settings:
        yield "`settings=` takes a `Settings`, which other keywords overrule."


def _require_streams(name: str, given: dict[str, Any], arrays: list[str]) -> None:
    """A stream that a trip lacks is None, and may stand for the times and the values together."""
    for parameter in arrays:
        if parameter in given and given[parameter] is None:
            meant = arrays[1] if parameter == "time" else parameter
            advice = _DERIVATIONS.get(_STREAM_OF.get(meant, meant))
            raise MissingStreamError(
                f"{name} must be given {meant}, not None. If that is a stream of a trip, the "
                "stream is absent, and trip.streams has those that were recorded. "
                + (f"{advice}. " if advice else "")
                + "jostle.analyze(trip) derives what it can by itself"
            )


def _check_settings(function: Any, named: list[str], given: dict[str, Any]) -> None:
    """Only a setting that is `named` must be used: a whole `Settings` serves many functions."""
    read = read_by(function)
    if ignored := [name for name in named if name not in read]:
        for slip in unused_by_function(function, ignored):
            warn(slip)
    if used := {name: value for name, value in given.items() if name in read}:
        for slip in implausible(used):
            warn(slip)


def _users_texts(value: Any, depth: int = 3) -> Iterator[str]:
    """The paths and names in an argument. A generator is left alone, as looking would use it up."""
    if isinstance(value, str | os.PathLike):
        yield os.fsdecode(value)
    elif isinstance(value, Trip):
        yield from _users_texts([value.name, value.mode, value.source, value.tags])
    elif hasattr(type(value), "users_texts"):  # results, whose file may no longer be readable
        with suppress(InputError):
            yield from value.users_texts
    elif hasattr(value, "columns") and hasattr(value, "iloc"):
        yield from map(str, value.columns)
    elif depth and isinstance(value, list | tuple | set | dict):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _users_texts(item, depth - 1)


def _wording(inputs: list[Any], outcome: Any) -> KeywordWording:
    """`outcome` is a result or an error, and may list trips."""
    listed = [getattr(outcome, name, ()) for name in _LISTS_OF_NAMES]
    refused = [label for label, _ in getattr(outcome, "refused", ())]
    return KeywordWording(_users_texts([*inputs, *map(list, listed), refused]))


def _for_python(result: Any, inputs: list[Any]) -> Any:
    if type(result) is dict:
        return ShownTable(result)
    if "warnings" in getattr(result, "__dataclass_fields__", ()) and result.warnings:
        worded = type(result.warnings)(map(_wording(inputs, result), result.warnings))
        object.__setattr__(result, "warnings", worded)
    return result


def public(function: Any, home: str) -> Any:
    """Takes `settings=` and any kind of time, and names keywords in errors."""
    signature = inspect.signature(function)
    parameters, taken = signature.parameters, _settings_taken(signature, function)
    positional = [name for name, each in parameters.items() if each.kind < each.VAR_POSITIONAL]
    timed = positional[:1] == ["time"]
    arrays = [
        name for name in positional if parameters[name].annotation in (ArrayLike, "ArrayLike")
    ]
    runs_methods = "methods" in parameters  # and so reports on its settings in its results

    def called(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if timed and len(arguments) == 1 and positional[1] not in keywords:
            if "recording_span" in parameters and hasattr(arguments[0], "recording_span"):
                keywords = {"recording_span": arguments[0].recording_span} | keywords
            arguments = _times_and_values(arguments[0], function.__name__)
        given = dict(zip(positional, arguments, strict=False))
        if len(given) < len(arguments) or given.keys() & keywords.keys():
            return function(*arguments, **keywords)  # which says what is wrong
        given |= keywords
        _require_streams(function.__name__, given, arrays)
        named = [name for name in keywords if name not in parameters]
        if taken != set() and (settings := given.pop("settings", None)) is not None:
            chosen = _changed(settings)
            given = {
                name: chosen[name] for name in chosen if taken is None or name in taken
            } | given
        if timed:
            _in_seconds(given, parameters)
        if taken != set() and not runs_methods:
            _check_settings(function, named, given)
        result = function(**given)
        if runs_methods and named:
            for slip in unused_by_methods(result.methods, named):
                warn(slip)
        return result

    @wraps(function)
    def in_python(*arguments: Any, **keywords: Any) -> Any:
        try:
            return _for_python(called(arguments, keywords), [*arguments, *keywords.values()])
        except (InputError, OutputError) as error:
            if "--" in str(error) and (isinstance(error, NothingDoneError) or len(error.args) == 1):
                wording = _wording([*arguments, *keywords.values()], error)
                error.args = (wording(str(error)),)
            raise

    wrapper: Any = in_python
    wrapper.__module__, wrapper.__signature__ = home, _readable(signature, taken != set())
    wrapper.__doc__ = "\n".join(_documented(function, parameters, taken != set()))
    return wrapper
