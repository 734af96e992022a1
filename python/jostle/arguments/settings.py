"""Takes a call's settings, and warns of those that it does not use or that make no sense."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import fields
from difflib import get_close_matches
from functools import cache
from typing import Any, TypeAlias, TypeVar

from jostle.base.defaults import is_given
from jostle.base.rules import rules_of
from jostle.errors import SettingError, warn
from jostle.methods import METHODS
from jostle.settings import Settings, implausible, with_registered

GivenSettings: TypeAlias = Settings | Mapping[str, Any] | None
Function = TypeVar("Function")

# Settings that play the same part in different methods, so that one is taken for another.
_ALIKE = (
    "segment epoch window moving_window still_window non_wear_window sleep_epoch stretch envelope",
    "threshold stability_thresholds moving_threshold intensity_limits peak_prominence "
    "step_amplitude non_wear_sd still_sd",
    "fraction fine_steps frequency_count band_edges",
    "lowpass frequency_high",
    "highpass frequency_low gravity_cutoff",
)


def _owners() -> dict[str, str]:
    """The method of each setting that is not shared."""
    return {
        field.name: name
        for name, method in METHODS.items()
        if method.settings
        for field in fields(method.settings)
    }


def obeys(*names: str) -> Callable[[Function], Function]:
    """Declares the settings that a function uses. Each argument holds names between spaces."""

    def declare(function: Function) -> Function:
        vars(function)["own_settings"] = frozenset(" ".join(names).split())
        return function

    return declare


def with_settings(settings: GivenSettings, keywords: dict[str, Any]) -> dict[str, Any]:
    """The values of a call's `settings=`, overruled by its other keywords."""
    if isinstance(settings, Settings):
        return settings.changed() | keywords
    if settings is not None and not isinstance(settings, Mapping):
        raise SettingError(f"settings must be a jostle.Settings, not {type(settings).__name__}")
    return {**(settings or {}), **keywords}


@cache
def _defaults(kind: type[Settings]) -> Settings:
    return kind()


def chosen_settings(function: Any, /, settings: GivenSettings = None, **keywords: Any) -> Settings:
    """The settings for one call of a function that declares what it `obeys`.

    Only a keyword has to be the function's own, since one `Settings` serves many functions.
    """
    keywords = {name: value for name, value in keywords.items() if is_given(value)}
    values = with_settings(settings, keywords)
    if not values:
        return _defaults(with_registered(Settings))
    own = function.own_settings
    _warn_of_unused(function.__name__, keywords, own, own)
    for message in implausible({name: values[name] for name in values if name in own}):
        warn(message)
    return Settings.of(**values)


def warn_of_unused(user: str, keywords: Iterable[str], methods: Iterable[str] = ()) -> None:
    """For a batch, which uses the shared settings and those that its `methods` have or borrow."""
    running = {each for name in methods for each in (name, *METHODS[name].borrows)}
    owners = _owners()
    theirs = {name for name, owner in owners.items() if owner in running}
    shared = rules_of(with_registered(Settings)).keys() - owners.keys()
    _warn_of_unused(user, keywords, shared | theirs, theirs)


def _probably_meant(name: str, likely: Collection[str]) -> str | None:
    for group in map(str.split, _ALIKE):
        for other in group if name in group else ():
            if other in likely:
                return other
    return next(iter(get_close_matches(name, sorted(likely), 1, 0.7)), None)


def _warn_of_unused(
    user: str, keywords: Iterable[str], used: Collection[str], likely: Collection[str]
) -> None:
    """The keyword that was probably meant is sought among the `likely` ones."""
    for name in keywords:
        if name in used:
            continue
        declared = with_registered(Settings).__dataclass_fields__
        if name not in declared:
            continue
        message = f"{user} does not use {name}"
        if name in _owners():
            message += f", which is a setting of the method {_owners()[name]}"
        meant = _probably_meant(name, likely)
        if meant:
            plausible = declared[meant].metadata["plausible"]
            unit = f" (in {plausible.unit})" if plausible and plausible.unit else ""
            message += f"; did you mean {meant}{unit}?"
        warn(message)
