"""Takes a trip's mode, name and tags from its path, by a pattern such as {person}/{mode}/{trip}."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from jostle.base.naming import comparable

_FIELD = re.compile(r"\{([^{}/]*)\}|\*")  # {} and * stand for a part that is not wanted


def _fields(pattern: str) -> list[str]:
    return [(found[1] or "").strip() for found in _FIELD.finditer(pattern)]


def layout_rule(value: Any) -> str:
    named = [name for name in _fields(value) if name] if isinstance(value, str) else []
    if not named or set(_FIELD.sub("", value)) & set("{}"):
        raise ValueError("a pattern with fields in braces, such as {person}/{mode}/{trip}")
    if len(set(named)) < len(named) or "\0\0" in _FIELD.sub("\0", value):
        raise ValueError("a pattern with each field once, and some text between any two")
    return str(value).strip("/")


@lru_cache(maxsize=16)
def _expression(pattern: str) -> re.Pattern[str]:
    """A field ends at the first match of the text that follows it. An extension is optional."""
    *texts, last = _FIELD.sub("\0", comparable(pattern)).split("\0")
    last = re.sub(r"\.[a-zA-Z]\w{0,6}(\.gz)?$", "", last)
    return re.compile("".join(f"{re.escape(text)}([^/]+?)" for text in texts) + re.escape(last))


def depth_of(pattern: str) -> int:
    return pattern.count("/") + 1


def fields_in(pattern: str, parts: Sequence[str]) -> dict[str, str] | None:
    """`parts` are as many names of a path as the pattern has. None if they do not fit.

    >>> fields_in("{person}/{mode}_{trip}", ["p1", "bus_to_work"])
    {'person': 'p1', 'mode': 'bus', 'trip': 'to_work'}
    """
    if not (found := _expression(pattern).fullmatch(comparable("/".join(parts)))):
        return None
    return {name: text for name, text in zip(_fields(pattern), found.groups(), strict=True) if name}
