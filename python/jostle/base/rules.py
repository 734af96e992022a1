"""Rules for settings and options. Each returns its value in one standard form, or raises."""

import math
from collections.abc import Callable, Iterable
from dataclasses import field, fields
from datetime import timedelta
from difflib import get_close_matches
from functools import cache
from numbers import Real
from typing import Any, NamedTuple, TypeVar, cast

from jostle.errors import SettingError

T = TypeVar("T")
Rule = Callable[[Any], Any]


def number(wanted: str, allowed: Callable[[float], bool]) -> Callable[[Any], float]:
    def check(value: Any) -> float:
        if getattr(getattr(value, "dtype", None), "kind", "") == "m" and not value.ndim:
            value = value.astype("m8[ns]").astype(float) / 1e9
        value = value.total_seconds() if isinstance(value, timedelta) else value
        value = value.item() if getattr(value, "ndim", None) == 0 else value
        if isinstance(value, bool) or not isinstance(value, Real) or not allowed(float(value)):
            raise ValueError(wanted)
        return float(value)

    return check


finite = number("a finite number", math.isfinite)
positive = number("a positive number", lambda x: 0 < x < math.inf)
not_negative = number("a number of at least 0", lambda x: 0 <= x < math.inf)


def whole(least: int, most: int = 2**53) -> Callable[[Any], int]:
    bounds = f"from {least} to {most}" if most < 2**53 else f"of at least {least}"
    check = number(f"a whole number {bounds}", lambda x: least <= x <= most and x.is_integer())
    return lambda value: int(check(value))


filter_order = whole(1, 12)


def one_of(*choices: Any) -> Rule:
    def check(value: Any) -> Any:
        if not isinstance(value, type(choices[0])) or value not in choices:
            raise ValueError(" or ".join(map(repr, choices)))
        return value

    return check


def text(value: Any) -> str:
    if not isinstance(value, str) or not value or "\0" in value:
        raise ValueError("a text that is not empty")
    return value


def optional(rule: Rule) -> Rule:
    return lambda value: None if value is None else rule(value)


def several(rule: Rule, *lengths: int, increasing: bool = False) -> Rule:
    """A list, or a text with commas."""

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
    try:
        return rule(value)
    except (ValueError, OverflowError) as error:
        raise SettingError(f"{name} must be {error}, not {value!r}") from None


class Plausible(NamedTuple):
    """A numeric setting's unit, and the range outside which a value is probably a slip."""

    low: float
    high: float
    unit: str  # empty for a pure number

    def admits(self, value: float) -> bool:
        """0 and infinity are the same in every unit, and switch something off on purpose."""
        return self.low <= value <= self.high or value in (0, math.inf)


def setting(
    default: T,
    rule: Rule,
    option: tuple[str, str] | None = None,
    *,
    plausible: tuple[float, float, str] | None = None,
) -> T:
    """A dataclass field with a rule. With a placeholder and a help text, `analyze` has a flag.

    `plausible` is the lowest and highest value that make sense, and their unit. A value outside
    them is used, with a warning.
    """
    limits = Plausible(*plausible) if plausible else None
    return field(default=default, metadata={"rule": rule, "option": option, "plausible": limits})


@cache
def rules_of(kind: type) -> dict[str, Rule]:
    return {item.name: item.metadata["rule"] for item in fields(kind)}


def build(kind: type[T], values: dict[str, Any]) -> T:
    """An instance of a dataclass of settings, with `values` checked."""
    rules = rules_of(cast(type, kind))
    for name in values.keys() - rules.keys():
        hint = "".join(f"; did you mean {near}?" for near in get_close_matches(name, rules, 1))
        raise SettingError(f"there is no setting called {name}{hint}")
    return kind(**{name: checked(name, rules[name], value) for name, value in values.items()})
