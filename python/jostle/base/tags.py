"""Tags: texts by name that stay with a trip, such as who recorded it. An empty one is none."""

import json
from collections.abc import Mapping
from typing import Any

from jostle.base.naming import comparable, folded, printable
from jostle.base.rules import text

Tags = Mapping[str, str]
NO_TAGS: Tags = {}
LONGEST_NAME = 1000  # characters; it names a dataset in the results


def tag_rule(value: Any) -> dict[str, str]:
    """A copy that UTF-8 and HDF5 can hold."""
    wanted = f"a mapping from names of 1 to {LONGEST_NAME:,} characters to texts"
    try:
        tags = {text(name): text(each) if each != "" else "" for name, each in value.items()}
    except (AttributeError, ValueError):
        raise ValueError(wanted) from None
    if any(len(name) > LONGEST_NAME for name in tags):
        raise ValueError(wanted)
    return {printable(name): printable(each) for name, each in tags.items()}


def laid_over(own: Tags, others: Tags) -> dict[str, str]:
    """The tags `own`, changed by `others`. `Person` and `person` are one tag.

    >>> laid_over({"person": "p1", "seat": "back"}, {"Person": "p2", "seat": ""})
    {'person': 'p2'}
    """
    tags = _composed(own)
    if others:
        others = _composed(others)
        spelt = {folded(name): name for name in tags if name not in others}
        for name, value in others.items():
            tags[name if name in tags else spelt.get(folded(name), name)] = value
    return {name: value for name, value in sorted(tags.items()) if value}


def _composed(tags: Tags) -> dict[str, str]:
    """Writes accents in one way. A trip that has a name in both ways keeps both, to lose none."""
    composed = {comparable(name): comparable(value) for name, value in tags.items()}
    return composed if len(composed) == len(tags) else dict(tags)


def tags_as_json(tags: Tags) -> str:
    """Equal tags give the same text, and none give ""."""
    kept = tags and laid_over(tags, {})
    return json.dumps(kept, ensure_ascii=False) if kept else ""


def tags_from_json(stored: str) -> dict[str, str]:
    return laid_over(tag_rule(json.loads(stored)), {}) if stored else {}


def spoken_tags(tags: Tags) -> str:
    """
    >>> spoken_tags({"person": "p1", "seat": "back"}), spoken_tags({})
    ('person = p1, seat = back', 'none')
    """
    return ", ".join(f"{name} = {value}" for name, value in tags.items()) or "none"
