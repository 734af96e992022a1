"""Collects a call's settings, and warns of those that it does not use or that are implausible."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import fields
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeAlias, TypeVar

from jostle.base.defaults import is_given
from jostle.base.rules import rules_by_name
from jostle.errors import SettingError, warn
from jostle.methods import METHODS
from jostle.settings import Settings, warnings_of_implausible, with_registered

GivenSettings: TypeAlias = Settings | Mapping[str, Any] | None
Function = TypeVar("Function")

# The settings of a group play the same part in different methods, so users confuse them.
_ALIKE = (
    "segment epoch window moving_window still_window non_wear_window sleep_epoch stretch envelope",
    "threshold stability_thresholds moving_threshold intensity_limits peak_prominence "
    "step_amplitude non_wear_sd still_sd",
    "fraction fine_steps frequency_count band_edges",
    "lowpass frequency_high",
    "highpass frequency_low gravity_cutoff",
)


def _owners() -> dict[str, str]:
    """Return the name of the method that declares each setting, except for the shared ones."""
    return {
        field.name: name
        for name, method in METHODS.items()
        if method.settings
        for field in fields(method.settings)
    }


def obeys(*names: str) -> Callable[[Function], Function]:
    """Declare the settings that a function uses. Each argument holds names between spaces."""

    def declare(function: Function) -> Function:
        vars(function)["own_settings"] = frozenset(" ".join(names).split())
        return function

    return declare


def with_settings(settings: GivenSettings, keywords: dict[str, Any]) -> dict[str, Any]:
    """Return the values of a call's `settings=`, overruled by its other keywords."""
    if isinstance(settings, Settings):
        return settings.changed() | keywords
    if settings is not None and not isinstance(settings, Mapping):
        raise SettingError(f"settings must be a jostle.Settings, not {type(settings).__name__}")
    return {**(settings or {}), **keywords}


@cache
def _defaults(kind: type[Settings]) -> Settings:
    return kind()


def chosen_settings(function: Any, /, settings: GivenSettings = None, **keywords: Any) -> Settings:
    """Return the settings for one call of a function that declares what it `obeys`.

    A keyword that the function does not obey gets a warning. The values in `settings` do not, since
    one `Settings` serves many functions.
    """
    keywords = {name: value for name, value in keywords.items() if is_given(value)}
    values = with_settings(settings, keywords)
    if not values:
        return _defaults(with_registered(Settings))
    warn_of_ignored(function, keywords)
    obeyed = {name: value for name, value in values.items() if name in function.own_settings}
    for message in warnings_of_implausible(obeyed):
        warn(message)
    return Settings.of(**values)


def warn_of_ignored(function: Any, keywords: Iterable[str]) -> None:
    """Warn of each keyword that is a setting which the function does not obey."""
    _warn_of_unused(function.__name__, keywords, function.own_settings, function.own_settings)


def warn_of_unused(caller: str, keywords: Iterable[str], methods: Iterable[str]) -> None:
    """Warn of keywords that a batch, which the message calls `caller`, does not use.

    A batch uses the shared settings, and those that its `methods` have or borrow.
    """
    running = {method for name in methods for method in (name, *METHODS[name].borrows)}
    owners = _owners()
    of_methods = {name for name, owner in owners.items() if owner in running}
    shared = rules_by_name(with_registered(Settings)).keys() - owners.keys()
    _warn_of_unused(caller, keywords, shared | of_methods, of_methods)


def _probably_meant(name: str, likely: Collection[str]) -> str | None:
    """Return a `likely` setting that has the role of `name`, ends in it, or is spelt like it."""
    alike = [other for group in map(str.split, _ALIKE) if name in group for other in group]
    longer = sorted(other for other in likely if other.endswith(f"_{name}"))
    matches = [other for other in longer if other in alike]
    matches += [other for other in alike + longer if other in likely]
    matches += get_close_matches(name, sorted(likely), 1, 0.7)
    return matches[0] if matches else None


def _warn_of_unused(
    caller: str, keywords: Iterable[str], used: Collection[str], likely: Collection[str]
) -> None:
    """Warn of each setting that is not `used`, and suggest one of the `likely` ones instead."""
    for name in keywords:
        if name in used:
            continue
        declared = with_registered(Settings).__dataclass_fields__
        if name not in declared:
            continue
        message = f"{caller} does not use {name}"
        if name in _owners():
            message += f", which is a setting of the method {_owners()[name]}"
        meant = _probably_meant(name, likely)
        if meant:
            plausible = declared[meant].metadata["plausible"]
            unit = f" (in {plausible.unit})" if plausible and plausible.unit else ""
            message += f"; did you mean {meant}{unit}?"
        warn(message)
