"""Tags are named texts that stay with a trip, such as who recorded it.

A tag whose text is empty counts as absent.
"""

import json
from collections.abc import Mapping
from typing import Any

from jostle.base.naming import comparable, fold_case, printable
from jostle.base.rules import text

Tags = Mapping[str, str]
NO_TAGS: Tags = {}
LONGEST_NAME = 1000  # characters; a tag's name becomes that of a dataset in the results


def tag_rule(value: Any) -> dict[str, str]:
    """Check a mapping of tags, and return a copy that UTF-8 and HDF5 can hold."""
    wanted = f"a mapping from names of 1 to {LONGEST_NAME:,} characters to texts"
    try:
        tags = {text(name): text(tag) if tag != "" else "" for name, tag in value.items()}
    except (AttributeError, ValueError):
        raise ValueError(wanted) from None
    if any(len(name) > LONGEST_NAME for name in tags):
        raise ValueError(wanted)
    return {printable(name): printable(tag) for name, tag in tags.items()}


def merge_tags(original: Tags, changes: Tags) -> dict[str, str]:
    """Return the tags `original` with `changes` applied. `Person` and `person` are one tag.

    >>> merge_tags({"person": "p1", "seat": "back"}, {"Person": "p2", "seat": ""})
    {'person': 'p2'}
    """
    tags = _join_accents(original)
    if changes:
        changes = _join_accents(changes)
        spellings = {fold_case(name): name for name in tags if name not in changes}
        for name, value in changes.items():
            tags[name if name in tags else spellings.get(fold_case(name), name)] = value
    return {name: value for name, value in sorted(tags.items()) if value}


def _join_accents(tags: Tags) -> dict[str, str]:
    """Write all accents in one way, unless two names would then become the same."""
    composed = {comparable(name): comparable(value) for name, value in tags.items()}
    return composed if len(composed) == len(tags) else dict(tags)


def tags_as_json(tags: Tags) -> str:
    """Return the text that stores tags. It is the same for equal tags, and empty for none."""
    kept = merge_tags(tags, {}) if tags else {}
    return json.dumps(kept, ensure_ascii=False) if kept else ""


def tags_from_json(stored: str) -> dict[str, str]:
    """Read the text that `tags_as_json` wrote."""
    return merge_tags(tag_rule(json.loads(stored)), {}) if stored else {}


def format_tags(tags: Tags) -> str:
    """Write tags for a person to read.

    >>> format_tags({"person": "p1", "seat": "back"}), format_tags({})
    ('person = p1, seat = back', 'none')
    """
    return ", ".join(f"{name} = {value}" for name, value in tags.items()) or "none"
