"""Rules that check the values of settings and options.

A rule is a function that returns its value in one standard form. For a bad value it raises a
ValueError, whose text completes the sentence "The value must be …".
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from datetime import timedelta
from difflib import get_close_matches
from functools import cache
from numbers import Real
from typing import Any, NamedTuple, TypeVar, cast, dataclass_transform

from jostle.errors import SettingError

T = TypeVar("T")
Rule = Callable[[Any], Any]


def number(wanted: str, allowed: Callable[[float], bool]) -> Callable[[Any], float]:
    """Make a rule for a number that is `allowed`. A timedelta is taken in seconds."""

    def check(value: Any) -> float:
        if getattr(getattr(value, "dtype", None), "kind", "") == "m" and not value.ndim:
            value = value.astype("m8[ns]").astype(float) / 1e9
        if isinstance(value, timedelta):
            value = value.total_seconds()
        elif getattr(value, "ndim", None) == 0:  # NumPy's scalars become Python's.
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, Real) or not allowed(float(value)):
            raise ValueError(wanted)
        return float(value)

    return check


finite = number("a finite number", math.isfinite)
positive = number("a positive number", lambda x: 0 < x < math.inf)
not_negative = number("a number of at least 0", lambda x: 0 <= x < math.inf)


def whole(least: int, most: int = 2**53) -> Callable[[Any], int]:
    """Make a rule for a whole number from `least` to `most`."""
    bounds = f"from {least} to {most}" if most < 2**53 else f"of at least {least}"
    check = number(f"a whole number {bounds}", lambda x: least <= x <= most and x.is_integer())
    return lambda value: int(check(value))


filter_order = whole(1, 12)


def one_of(*choices: Any) -> Rule:
    """Make a rule that allows only these choices, which have one type."""

    def check(value: Any) -> Any:
        if not isinstance(value, type(choices[0])) or value not in choices:
            raise ValueError(" or ".join(map(repr, choices)))
        return value

    return check


def text(value: Any) -> str:
    """Check that a value is a text that is not empty and that HDF5 can hold."""
    if not isinstance(value, str) or not value or "\0" in value:
        raise ValueError("a text that is not empty")
    return value


def optional(rule: Rule) -> Rule:
    """Make a rule that also allows None."""
    return lambda value: None if value is None else rule(value)


def several(rule: Rule, *lengths: int, increasing: bool = False) -> Rule:
    """Make a rule for a list, or a text with commas, whose items each follow `rule`.

    If `lengths` are given, the list must have one of them.
    """

    def check(value: Any) -> tuple[Any, ...]:
        if isinstance(value, str):
            value = [part.strip() for part in value.split(",")]
        if not isinstance(value, Iterable):
            raise ValueError("a list")
        try:
            items = tuple(map(rule, value))
        except ValueError as error:
            raise ValueError(f"a list, each item {error}") from None
        if not items or (lengths and len(items) not in lengths):
            raise ValueError(f"a list of {' or '.join(map(str, lengths)) or 'one or more'} items")
        if increasing and list(items) != sorted(set(items)):
            raise ValueError("in increasing order")
        return items

    return check


def checked(name: str, rule: Callable[[Any], T], value: Any) -> T:
    """Apply a rule to a value. If it fails, raise a SettingError that names the setting."""
    try:
        return rule(value)
    except (ValueError, OverflowError) as error:
        raise SettingError(f"{name} must be {error}, not {value!r}") from None


class Plausible(NamedTuple):
    """A numeric setting's unit, and the range outside which a value is probably a mistake."""

    low: float
    high: float
    unit: str  # It is empty for a pure number.

    def admits(self, value: float) -> bool:
        """Return whether a value is plausible. 0 and infinity are, as they switch something off."""
        return self.low <= value <= self.high or value in (0, math.inf)


@dataclass_transform(frozen_default=True)
def settings_group(group: type[T]) -> type[T]:
    """Make a dataclass of settings that only serves as a base of `Settings`.

    It gets no methods of its own, since making those would slow the start of every command.
    """
    return dataclass(group, frozen=True, init=False, repr=False, eq=False)


def setting(
    default: T,
    rule: Rule,
    option: tuple[str, str] | None = None,
    *,
    plausible: tuple[float, float, str] | None = None,
) -> T:
    """Declare a setting as a dataclass field with a rule.

    `option` is a placeholder and a help text. With it, `jostle analyze` gets an option for the
    setting. `plausible` is the lowest and the highest value that make sense, and their unit. A
    value outside them is used, with a warning.
    """
    limits = Plausible(*plausible) if plausible else None
    return field(default=default, metadata={"rule": rule, "option": option, "plausible": limits})


@cache
def rules_by_name(kind: type) -> dict[str, Rule]:
    """Return the rule of each setting in a dataclass, by name."""
    return {item.name: item.metadata["rule"] for item in fields(kind)}


def build(kind: type[T], values: dict[str, Any]) -> T:
    """Check the `values`, and make an instance of a dataclass of settings from them."""
    rules = rules_by_name(cast(type, kind))
    for name in values.keys() - rules.keys():
        similar = get_close_matches(name, rules, 1)
        hint = f"; did you mean {similar[0]}?" if similar else ""
        raise SettingError(f"there is no setting called {name}{hint}")
    return kind(**{name: checked(name, rules[name], value) for name, value in values.items()})
