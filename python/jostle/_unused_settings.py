"""Finds the settings that a call names and does not use, and what was probably meant."""

import inspect
from collections.abc import Collection, Iterable, Iterator
from dataclasses import fields
from difflib import get_close_matches
from typing import Any

from jostle.base.rules import rules_of
from jostle.methods import METHODS
from jostle.settings import Settings, with_registered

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


def read_by_methods(methods: Iterable[str]) -> set[str]:
    """The shared settings, and those that these methods have or borrow."""
    running = {each for name in methods for each in (name, *METHODS[name].borrows)}
    owners = _owners()
    every = rules_of(with_registered(Settings))
    return {name for name in every if name not in owners or owners[name] in running}


def read_by(function: Any) -> Collection[str]:
    """What a function declares that it `reads`, or else all that its method may read."""
    if declared := getattr(function, "settings_read", None):
        return frozenset(declared)
    module = f"{function.__module__}."
    own = [name for name, method in METHODS.items() if module.startswith(f"{method.package}.")]
    return read_by_methods(own) | {"g"}  # the legs of a journey come with their g-force


def _probably_meant(name: str, read: Collection[str]) -> str | None:
    for group in map(str.split, _ALIKE):
        if name in group and (used := [each for each in group if each in read]):
            return used[0]
    return next(iter(get_close_matches(name, sorted(read), 1, 0.7)), None)


def unused(
    user: str, given: Iterable[str], read: Collection[str], likely: Collection[str]
) -> Iterator[str]:
    """A warning for each setting in `given` that `user` does not `read`.

    The keyword that was probably meant is sought among the `likely` ones.
    """
    declared = with_registered(Settings).__dataclass_fields__
    for name in given:
        if name not in declared or name in read:
            continue
        message = f"{user} does not use {name}"
        if owner := _owners().get(name):
            message += f", which is a setting of the method {owner}"
        if meant := _probably_meant(name, likely):
            plausible = declared[meant].metadata["plausible"]
            unit = f" (in {plausible.unit})" if plausible and plausible.unit else ""
            message += f"; did you mean {meant}{unit}?"
        yield message


def unused_by_function(function: Any, given: Collection[str]) -> Iterator[str]:
    read = read_by(function)
    likely = read
    if not hasattr(function, "settings_read"):  # so it may not use the shared ones after all
        likely = set(read) & {*inspect.signature(function).parameters, *_owners()}
    return unused(function.__name__, given, read, likely)


def unused_by_methods(methods: Collection[str], given: Collection[str]) -> Iterator[str]:
    read = read_by_methods(methods)
    return unused(f"an analysis by {', '.join(methods)}", given, read, read & _owners().keys())
