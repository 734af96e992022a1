"""Marks default values, so that they can be told from the same values given on purpose."""

from typing import Any, TypeVar, cast

from jostle.base.rules import Rule

Value = TypeVar("Value", bound=float | str)


class _DefaultFloat(float): ...


class _DefaultInt(int): ...


class _DefaultText(str): ...


_MARKED: dict[type, type] = {float: _DefaultFloat, int: _DefaultInt, str: _DefaultText}


def default(value: Value) -> Value:
    """Mark the default of a parameter. The result behaves as the value itself does.

    >>> default(60.0), is_given(default(60.0)), is_given(60.0)
    (60.0, False, True)
    """
    return cast(Value, _MARKED.get(type(value), type(value))(value))


def is_given(value: Any) -> bool:
    """Return whether the caller gave this value, so that it is not a marked default."""
    return not isinstance(value, _DefaultFloat | _DefaultInt | _DefaultText)


def keeping_default(rule: Rule) -> Rule:
    """Wrap a rule so that a default keeps its mark, which the rule itself would remove."""
    return lambda value: rule(value) if is_given(value) else value
