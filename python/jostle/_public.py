"""What every public function does for a caller in Python, so that no function has to itself."""

import inspect
from collections.abc import Collection, Iterator, Mapping
from functools import wraps
from typing import Any

from jostle.base.keywords import with_keywords
from jostle.base.showing import ShownTable
from jostle.engine.times import SharedAxis
from jostle.errors import InputError, NothingDoneError, OutputError, SettingError
from jostle.settings import Settings

_TIMES = ("time", "gyro_time", "fix_time")
_Parameter = inspect.Parameter


def _settings_taken(signature: inspect.Signature, module: str) -> set[str] | None:
    """Their names, or None for any."""
    names = set(signature.parameters)
    if "settings" in names or ("options" in names and ".readers." not in module):
        return None
    return names & {"g", "window", "epoch"}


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


def _for_python(result: Any) -> Any:
    if type(result) is dict:
        return ShownTable(result)
    if "warnings" in getattr(result, "__dataclass_fields__", ()):
        worded = type(result.warnings)(map(with_keywords, result.warnings))
        object.__setattr__(result, "warnings", worded)
    return result


def public(function: Any, home: str) -> Any:
    """Takes `settings=` and any kind of time, and names keywords in errors."""
    signature = inspect.signature(function)
    parameters, taken = signature.parameters, _settings_taken(signature, function.__module__)
    positional = [name for name, each in parameters.items() if each.kind < each.VAR_POSITIONAL]
    timed = positional[:1] == ["time"]

    def called(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if timed and len(arguments) == 1 and positional[1] not in keywords:
            arguments = _times_and_values(arguments[0], function.__name__)
        given = dict(zip(positional, arguments, strict=False))
        if len(given) < len(arguments) or given.keys() & keywords.keys():
            return function(*arguments, **keywords)  # which says what is wrong
        given |= keywords
        if taken != set() and (settings := given.pop("settings", None)) is not None:
            chosen = _changed(settings)
            given = {
                name: chosen[name] for name in chosen if taken is None or name in taken
            } | given
        if timed:
            _in_seconds(given, parameters)
        return function(**given)

    @wraps(function)
    def in_python(*arguments: Any, **keywords: Any) -> Any:
        try:
            return _for_python(called(arguments, keywords))
        except (InputError, OutputError) as error:
            if isinstance(error, NothingDoneError) or len(error.args) == 1:
                error.args = (with_keywords(str(error)),)
            raise

    wrapper: Any = in_python
    wrapper.__module__, wrapper.__signature__ = home, _readable(signature, taken != set())
    wrapper.__doc__ = "\n".join(_documented(function, parameters, taken != set()))
    return wrapper
