"""Names the columns of an array of arrays, by its first row or by a list beside it."""

import re
from dataclasses import replace

import numpy as np

from jostle import _core
from jostle.readers.parse.json_parts import UNNAMED, Part, is_under

_NAMES = re.compile(r"col|field|head|name|label|channel|sensor|ax[ei]s|key|signal|format", re.I)
_ORDER = re.compile(r"\(([xyz]), ?([xyz]), ?([xyz])\)", re.I)
_UNITS = ("units", "unit")


def unnamed(width: int) -> list[str]:
    return [f"{UNNAMED}{place + 1}" for place in range(width)]


def _texts(part: Part, name: str, count: int) -> list[str]:
    return [part.fields[name].text(row) for row in range(count)]


def _are_names(texts: list[str]) -> bool:
    return sum(_core.cell_form(text) is None for text in texts) > len(texts) / 2


def _repeats(part: Part, name: str, width: int) -> bool:
    """Whether each packet has the same list."""
    if part.size != width * len(np.unique(part.owners)):
        return False
    codes = part.fields[name].labels().codes.reshape(-1, width)
    return bool((codes == codes[0]).all())


def _listed(table: Part, width: int, parts: list[Part]) -> tuple[list[str], list[Part]]:
    """The names as pandas' split and Edge Impulse list them, and the lists that are used up."""
    near = [p for p in parts if p is not table and is_under(table.key, p.key.rpartition(".")[0])]
    for part in near:
        name = "" if part.scalars else "name"
        key = part.key.rpartition(".")[2]
        if name not in part.fields or not _NAMES.search(key) or not _repeats(part, name, width):
            continue
        if not _are_names(names := _texts(part, name, width)):
            continue
        units = next(
            (
                _texts(part, unit, width)
                for unit in _UNITS
                if unit in part.fields and _repeats(part, unit, width)
            ),
            None,
        )
        used = [part]
        for other in near if units is None else ():
            if (
                other.scalars
                and other.key.endswith(_UNITS)
                and other.lines_up(part)
                and _repeats(other, "", width)
            ):
                units, used = _texts(other, "", width), [part, other]
        return [
            f"{name} ({unit})" if unit else name
            for name, unit in zip(names, units or [""] * width, strict=True)
        ], used
    return [], []


def _renamed(table: Part, places: list[str], names: list[str]) -> Part:
    new: dict[str, str] = {}
    for place, name in zip(places, names, strict=True):
        new[place] = name if name and name not in new.values() else f"{name}{place}"
    parted = ((old.partition("."), own) for old, own in table.fields.items())
    return replace(
        table, fields={new.get(key, key) + dot + end: own for (key, dot, end), own in parted}
    )


def _take_schema(parts: list[Part]) -> list[Part]:
    """pandas' table orient writes dates in UTC, and their zone in its schema."""
    rest = [part for part in parts if part.key not in ("schema.fields", "schema.primaryKey")]
    for schema in parts:
        if schema.key == "schema.fields" and "tz" in schema.fields:
            for part in rest:
                part.timezone = next(filter(None, _texts(schema, "tz", schema.size)), None)
    return rest


def axis_order(part: Part) -> dict[str, str]:
    """New names for the columns of [a, b, c], where a title such as GoPro's says (z,x,y)."""
    found = next(filter(None, map(_ORDER.search, part.titles)), None)
    order = [axis.lower() for axis in found.groups()] if found else []
    if sorted(order) != list("xyz"):
        return {}
    return {
        name: name[:-1] + order["xyz".index(name[-1])]
        for name, own in part.fields.items()
        if name.endswith((".x", ".y", ".z")) and own.placed
    }


def with_headers(parts: list[Part]) -> list[Part]:
    named, used = [], list[Part]()
    for part in parts:
        unnamed_columns = [name for name in part.fields if name.startswith(UNNAMED)]
        places = list(dict.fromkeys(name.partition(".")[0] for name in unnamed_columns))
        flat = places == unnamed_columns
        if not places or part.nested:
            named.append(part)
            continue
        first, second = (
            [part.fields[p].text(row) for p in unnamed_columns]
            for row in (0, min(1, part.size - 1))
        )
        if (
            flat
            and _are_names(first)
            and not any(map(_core.cell_form, first))
            and any(map(_core.cell_form, second))
        ):
            named.append(_renamed(part, places, first).only(np.arange(part.size) > 0))
            continue
        names, lists = _listed(part, len(places), parts)
        used += lists
        if not names and flat and len(places) == 3 and part.key:
            names = [".x", ".y", ".z"]
        named.append(_renamed(part, places, names) if names else part)
    return _take_schema([part for part in named if all(part is not other for other in used)])
