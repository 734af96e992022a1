"""This module implements --layout, which takes a trip's mode, name and tags from its path.

The option's value is a pattern such as {person}/{mode}/{trip}.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from jostle.base.naming import comparable

_FIELD = re.compile(r"\{([^{}/]*)\}|\*")  # {} and * match a part that is ignored.


def _fields(pattern: str) -> list[str]:
    """Return the names of the pattern's fields. An ignored field has an empty name."""
    return [name.strip() for name in _FIELD.findall(pattern)]


def layout_rule(value: Any) -> str:
    """Return the pattern in its standard form, or raise ValueError with what it must be."""
    named = [name for name in _fields(value) if name] if isinstance(value, str) else []
    if not named or set(_FIELD.sub("", value)) & set("{}"):
        raise ValueError("a pattern with fields in braces, such as {person}/{mode}/{trip}")
    if len(set(named)) < len(named) or "\0\0" in _FIELD.sub("\0", value):
        raise ValueError("a pattern with each field once, and some text between any two")
    return str(value).strip("/")


@lru_cache(maxsize=16)
def _expression(pattern: str) -> re.Pattern[str]:
    """Compile a pattern to a regular expression, without its file extension if it has one.

    A field ends at the first match of the text that follows it.
    """
    *texts, last = _FIELD.sub("\0", comparable(pattern)).split("\0")
    last = re.sub(r"\.[a-zA-Z]\w{0,6}(\.gz)?$", "", last)
    return re.compile("".join(f"{re.escape(text)}([^/]+?)" for text in texts) + re.escape(last))


def depth_of(pattern: str) -> int:
    """Return how many levels of a path the pattern describes."""
    return pattern.count("/") + 1


def fields_in(pattern: str, parts: Sequence[str]) -> dict[str, str] | None:
    """Return the value of each named field, or None if the path does not fit the pattern.

    `parts` holds one name of the path for each level of the pattern.

    >>> fields_in("{person}/{mode}_{trip}", ["p1", "bus_to_work"])
    {'person': 'p1', 'mode': 'bus', 'trip': 'to_work'}
    """
    match = _expression(pattern).fullmatch(comparable("/".join(parts)))
    if not match:
        return None
    return {name: text for name, text in zip(_fields(pattern), match.groups(), strict=True) if name}
