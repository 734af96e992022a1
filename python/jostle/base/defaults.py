"""A default value that can be told from the same value given on purpose."""

from jostle.base.rules import Rule


class Default(float):
    """A number that nobody gave. It behaves as any other float."""


def is_given(value: float) -> bool:
    return not isinstance(value, Default)


def keeping_default(rule: Rule) -> Rule:
    """A rule returns a plain float, which would then look as if it was given."""
    return lambda value: rule(value) if is_given(value) else value
