"""Default values that can be told from the same values given on purpose."""

from typing import Any, TypeVar, cast

from jostle.base.rules import Rule

Value = TypeVar("Value", bound=float | str)


class _Float(float): ...


class _Int(int): ...


class _Text(str): ...


_MARKED: dict[type, type] = {float: _Float, int: _Int, str: _Text}


def default(value: Value) -> Value:
    """Marks the default of a parameter. It behaves as the value itself does.

    >>> default(60.0), is_given(default(60.0)), is_given(60.0)
    (60.0, False, True)
    """
    return cast(Value, _MARKED.get(type(value), type(value))(value))


def is_given(value: Any) -> bool:
    return not isinstance(value, _Float | _Int | _Text)


def keeping_default(rule: Rule) -> Rule:
    """A rule returns a plain value, which would then look as if it was given."""
    return lambda value: rule(value) if is_given(value) else value
