"""Name the columns of a JSON array of arrays, from its first row or from a list beside it."""

import re
from dataclasses import replace

import numpy as np

from jostle import _core
from jostle.readers.parse.json_parts import UNNAMED, JsonPart, is_under

_NAMES = re.compile(r"col|field|head|name|label|channel|sensor|ax[ei]s|key|signal|format", re.I)
_ORDER = re.compile(r"\(([xyz]), ?([xyz]), ?([xyz])\)", re.I)
_UNITS = ("units", "unit")


def place_names(width: int) -> list[str]:
    """Return names for `width` columns that have only their places in an array."""
    return [f"{UNNAMED}{place + 1}" for place in range(width)]


def _texts(part: JsonPart, name: str, count: int) -> list[str]:
    """Return the first `count` cells of a column as texts."""
    return [part.fields[name].text(row) for row in range(count)]


def _are_names(texts: list[str]) -> bool:
    """Return whether most of the texts are neither numbers nor times."""
    return sum(_core.cell_form(text) is None for text in texts) > len(texts) / 2


def _is_same_in_packets(part: JsonPart, name: str, width: int) -> bool:
    """Return whether every packet has the same list of `width` values in this column."""
    if part.size != width * len(np.unique(part.owners)):
        return False
    codes = part.fields[name].labels().codes.reshape(-1, width)
    return bool((codes == codes[0]).all())


def _listed_units(
    names: JsonPart, width: int, neighbours: list[JsonPart]
) -> tuple[list[str], list[JsonPart]]:
    """Return the units for a list of names, and the other list that gave them, if there is one."""
    for key in _UNITS:
        if key in names.fields and _is_same_in_packets(names, key, width):
            return _texts(names, key, width), []
    for other in reversed(neighbours):
        is_units = other.is_plain_list and other.key.endswith(_UNITS)
        if is_units and other.lines_up(names) and _is_same_in_packets(other, "", width):
            return _texts(other, "", width), [other]
    return [""] * width, []


def _listed_names(
    table: JsonPart, width: int, parts: list[JsonPart]
) -> tuple[list[str], list[JsonPart]]:
    """Return the names from a list beside the table, and the lists that were used for them.

    Edge Impulse writes such lists, and so does pandas with orient="split".
    """
    near = [p for p in parts if p is not table and is_under(table.key, p.key.rpartition(".")[0])]
    for part in near:
        column = "" if part.is_plain_list else "name"
        if column not in part.fields or not _NAMES.search(part.key.rpartition(".")[2]):
            continue
        if _is_same_in_packets(part, column, width) and _are_names(_texts(part, column, width)):
            units, unit_lists = _listed_units(part, width, near)
            pairs = zip(_texts(part, column, width), units, strict=True)
            names = [f"{name} ({unit})" if unit else name for name, unit in pairs]
            return names, [part, *unit_lists]
    return [], []


def _renamed(table: JsonPart, places: list[str], names: list[str]) -> JsonPart:
    """Return the table with `names` for its `places`. An empty or repeated name keeps its place."""
    new: dict[str, str] = {}
    for place, name in zip(places, names, strict=True):
        new[place] = name if name and name not in new.values() else f"{name}{place}"
    fields = {}
    for old, field in table.fields.items():
        place, dot, ending = old.partition(".")
        fields[new.get(place, place) + dot + ending] = field
    return replace(table, fields=fields)


def _apply_schema(parts: list[JsonPart]) -> list[JsonPart]:
    """Remove the schema that pandas writes with orient="table", and keep its time zone.

    The dates in such a file are in UTC, and only the schema has their zone.
    """
    rest = [part for part in parts if part.key not in ("schema.fields", "schema.primaryKey")]
    for schema in parts:
        if schema.key == "schema.fields" and "tz" in schema.fields:
            for part in rest:
                part.timezone = next(filter(None, _texts(schema, "tz", schema.size)), None)
    return rest


def axis_order(part: JsonPart) -> dict[str, str]:
    """Return new names for the columns of [a, b, c], if a title such as GoPro's says (z,x,y)."""
    matches = [match for match in map(_ORDER.search, part.titles) if match]
    order = [axis.lower() for axis in matches[0].groups()] if matches else []
    if sorted(order) != list("xyz"):
        return {}
    return {
        name: name[:-1] + order["xyz".index(name[-1])]
        for name, field in part.fields.items()
        if name.endswith((".x", ".y", ".z")) and field.named_by_place
    }


def _header_row(part: JsonPart, places: list[str]) -> list[str]:
    """Return the first row if it holds only names and the second has values, or else nothing."""
    first = [part.fields[place].text(0) for place in places]
    second = [part.fields[place].text(min(1, part.size - 1)) for place in places]
    only_names = _are_names(first) and not any(map(_core.cell_form, first))
    return first if only_names and any(map(_core.cell_form, second)) else []


def with_headers(parts: list[JsonPart]) -> list[JsonPart]:
    """Name the columns that have only a place, and leave out the lists that gave the names."""
    named = []
    used: list[JsonPart] = []
    for part in parts:
        unnamed = [name for name in part.fields if name.startswith(UNNAMED)]
        places = list(dict.fromkeys(name.partition(".")[0] for name in unnamed))
        flat = places == unnamed
        if not places or part.nested:
            named.append(part)
        elif flat and (header := _header_row(part, places)):
            named.append(_renamed(part, places, header).select(np.arange(part.size) > 0))
        else:
            names, lists = _listed_names(part, len(places), parts)
            used += lists
            if not names and flat and len(places) == 3 and part.key:
                names = [".x", ".y", ".z"]
            named.append(_renamed(part, places, names) if names else part)
    return _apply_schema([part for part in named if part not in used])
