"""Find the tables among the levels of a JSON file (see cpp/text/json_columns.hpp).

From the innermost level outwards, each list becomes one of three things: columns of the record that
holds it, as [x, y, z] does; a column beside its equally long neighbours; or a table of its field.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from jostle.readers.parse import json_headers
from jostle.readers.parse.json_fields import Field, JsonColumn, decoded, places_in
from jostle.readers.parse.json_parts import ROW_NAME, UNNAMED, JsonPart, is_under, relative_key
from jostle.readers.parse.keys import WIDEST_VECTOR, axis_names, has_axes

WIDEST_ROW = 256  # values in one row of an array of arrays
LONGEST_TITLE = 64  # values in a list that describes a table


def _equally_long(part: JsonPart, count: int) -> bool:
    """Return whether the lists in all `count` records have the same length."""
    return bool((np.bincount(part.owners, minlength=count) == part.size // count).all())


def _vector_fields(part: JsonPart, count: int) -> dict[str, Field] | None:
    """Return a short list in each of `count` records as columns, or None if it is too long."""
    widths = np.bincount(part.owners, minlength=count)
    widest = int(widths.max())
    if widest > (WIDEST_VECTOR if part.key else WIDEST_ROW) or widest * count > 64 * part.size:
        return None
    starts = np.cumsum(widths) - widths
    fields = {}
    # The records may be of different sensors, some with three values and some with another number.
    three = (widths == 3) & bool(part.key)
    for chosen, width in ((three, 3), (~three, int(widths[~three].max(initial=0)))):
        if not chosen.any():
            continue
        names = axis_names(part.key, width, ".") if part.key else json_headers.place_names(width)
        for place, name in enumerate(names):
            rows = np.where(chosen & (place < widths), starts + place, -1)
            fields[name] = part.fields[""].take(rows)._replace(named_by_place=True)
    return fields


def _tuple_fields(part: JsonPart, count: int) -> dict[str, Field] | None:
    """Return columns for rows such as [t, [x, y, z]], or None if the rows have another shape."""
    is_mixed = "" in part.fields and not part.is_plain_list
    if not is_mixed or part.key or part.nested or ROW_NAME in part.fields:
        return None
    width = part.size // count
    if width > WIDEST_VECTOR or not _equally_long(part, count):
        return None
    places = json_headers.place_names(3)
    axes = dict(zip(places, "xyz", strict=True)) if part.fields.keys() == {"", *places} else {}
    fields = {}
    for place, outer in enumerate(json_headers.place_names(width)):
        for inner, field in part.select(np.arange(part.size) % width == place).fields.items():
            ending = axes.get(inner, inner.removeprefix(UNNAMED))
            fields[f"{outer}.{ending}" if inner else outer] = field
    return fields


def _transposed(part: JsonPart, count: int) -> JsonPart | None:
    """Return `count` long lists as the columns of a table, or None if they seem to be rows."""
    length = part.size // count
    few_and_long = count <= WIDEST_VECTOR and length > 2 * WIDEST_VECTOR
    if part.key or not few_and_long or not _equally_long(part, count):
        return None
    rows = np.arange(length)
    fields = {
        name: part.fields[""].take(rows + place * length)
        for place, name in enumerate(json_headers.place_names(count))
    }
    if ROW_NAME in part.fields:
        fields[ROW_NAME] = part.fields[ROW_NAME].take(rows)
    return JsonPart(fields, np.zeros(length, int))


def _join_columns(parts: list[JsonPart]) -> list[JsonPart]:
    """Join equally long columns into bundles. A bundle without axes joins the tables beside it."""
    tables = []
    bundles: list[JsonPart] = []
    for part in parts:
        if not part.is_column:
            tables.append(part)
            continue
        wrapper, _, key = part.key.rpartition(".")
        fields = {name if name == ROW_NAME else key + name: f for name, f in part.fields.items()}
        for bundle in bundles:
            if bundle.key == wrapper and bundle.lines_up(part):
                bundle.fields |= fields
                bundle.path = ()
                break
        else:
            path = (key,) if len(part.fields) > 2 else ()
            bundles.append(replace(part, fields=fields, key=wrapper, path=path, from_columns=True))
    tables += [bundle for bundle in bundles if has_axes(bundle.fields)]
    loose = []
    for bundle in bundles:
        if has_axes(bundle.fields):
            continue
        beside = [t for t in tables if is_under(t.key, bundle.key) and t.lines_up(bundle)]
        for table in beside:
            table.fields = bundle.fields | table.fields
        if not beside:
            loose.append(bundle)
    return tables + _join_across_wrappers(loose)


def _join_across_wrappers(bundles: list[JsonPart]) -> list[JsonPart]:
    """Join columns that each have their own wrapper, as in {"x": {"unit": "g", "values": []}}."""
    groups: list[list[JsonPart]] = []
    for bundle in bundles:
        if group := next((group for group in groups if group[0].lines_up(bundle)), None):
            group.append(bundle)
        else:
            groups.append([bundle])
    joined = []
    for group in groups:
        common = group[0].key
        while not all(is_under(bundle.key, common) for bundle in group):
            common = common.rpartition(".")[0]
        fields = {}
        for bundle in group:
            wrapper = relative_key(bundle.key, common)
            for name, field in bundle.fields.items():
                full = wrapper if len(bundle.fields) == 1 else f"{wrapper}.{name}"
                fields[full if wrapper and name != ROW_NAME else name] = field
        joined.append(replace(group[0], fields=fields, key=common))
    return joined


def _inherit(part: JsonPart, packet_fields: dict[str, Field], wrappers: set[str]) -> None:
    """Repeat each packet's single values on its rows in `part`.

    A value that is the same in all packets also becomes a title. `wrappers` are the dotted keys
    that lead to any of the packet's lists. They show which table a value belongs to.
    """
    repeated = {}
    owners = np.unique(part.owners)
    for key, field in packet_fields.items():
        wrapper = key.rpartition(".")[0]
        while wrapper not in wrappers:
            wrapper = wrapper.rpartition(".")[0]
        if not is_under(part.key, wrapper):  # The value belongs to another table.
            continue
        name = relative_key(key, wrapper)
        by_packet = field.take(owners)
        if not by_packet.filled().any():
            continue
        if not name.startswith((ROW_NAME, UNNAMED)) and by_packet.is_constant():
            part.titles.append(f"{name}: {by_packet.text(0)}")
        if field.size > 1:
            repeated[f"packet.{name}" if name in part.fields else name] = field.take(part.owners)
    part.fields = part.fields | repeated


def _short_lists_to_titles(parts: list[JsonPart]) -> list[JsonPart]:
    """Return the parts without the short lists, which become titles of the tables beside them."""
    notes = [p for p in parts if p.from_columns and len(p.fields) < 3 and p.size <= LONGEST_TITLE]
    tables = [part for part in parts if part not in notes]
    for note in notes:
        note.fields.pop(ROW_NAME, None)
        for name, field in note.fields.items():
            text = ", ".join(field.text(row) for row in range(note.size))
            for table in tables:
                if is_under(table.key, note.key):
                    table.titles.append(f"{name}: {text}")
    return tables


def _lists_to_columns(records: JsonPart, inner: list[JsonPart]) -> tuple[JsonPart, list[JsonPart]]:
    """Turn the short lists in `records` into columns. Return the records and the other lists.

    If the records are themselves a few long lists, they are returned transposed.
    """
    if len(inner) == 1 and (fields := _tuple_fields(inner[0], records.size)):
        records.fields |= fields
        return records, []
    lists = [part for part in inner if part.is_plain_list]
    list_per_axis = has_axes([part.key for part in lists])
    lacks_names = any(name.startswith(UNNAMED) for part in inner for name in part.fields)
    owner = records.owners[0]
    for part in lists:
        if lacks_names and part.key and not len(part.fields[""].stored.numbers):
            continue  # This list may name the columns of the rows beside it.
        if list_per_axis and has_axes([other.key for other in lists if other.lines_up(part)]):
            continue
        if (records.owners == owner).all() and (table := _transposed(part, records.size)):
            return replace(table, owners=table.owners + owner), []
        if vector := _vector_fields(part, records.size):
            records.fields |= vector
            inner = [other for other in inner if other is not part]
    return records, inner


def _sensor_parts(records: JsonPart, inner: list[JsonPart], single: bool) -> Iterator[JsonPart]:
    """Yield the tables in the `records` of one sensor, which hold the lists `inner`.

    `single` says that the level has only one record, as the top of most files does.
    """
    if not single:
        records, inner = _lists_to_columns(records, inner)
    inner = _join_columns(json_headers.with_headers(inner))
    if single:
        inner = _short_lists_to_titles(inner)
    # Records are samples, and not packets, if they have axes or if no list has three numbers a row.
    narrow = all(sum(len(f.stored.numbers) > 0 for f in p.fields.values()) < 3 for p in inner)
    are_samples = not inner or (not single and (narrow or has_axes(records.fields)))
    wrappers = {""}
    for part in inner:
        wrappers.update(accumulate(part.key.split("."), lambda outer, key: f"{outer}.{key}"))
    for part in inner:
        if not are_samples:
            _inherit(part, records.fields, wrappers)
        keys = [key for key in part.key.split(".") if key]
        yield replace(
            part,
            owners=records.owners[part.owners],
            path=(*records.path, *keys, *part.path),
            nested=True,
            from_packets=part.from_packets or not single,
        )
    if records.fields and are_samples:
        yield records


def level_parts(levels: list[Any], index: int = 0) -> list[JsonPart]:
    """Return the tables and columns in one level. Their owners are elements of the level above."""
    count, starts, owners, groups, children = levels[index]
    inner = [
        replace(part, key=decoded(key))
        for key in sorted(children, key=children.get)
        for part in level_parts(levels, children[key])
    ]
    owners = np.repeat(owners, np.diff(starts, append=count).astype(int))
    parts: list[JsonPart] = []
    for sensor, size, elements, columns in groups:
        fields = {
            ROW_NAME if key == b"\xff" else decoded(key): Field(JsonColumn(*column), size)
            for key, column in columns.items()
        }
        records = JsonPart(fields, owners[elements] if len(elements) else owners[:size])
        if sensor:
            records.sensor, records.path = decoded(sensor), (decoded(sensor),)
        sensor_lists = []
        for part in inner:
            places = places_in(elements, size, part.owners.astype(int))
            if (places >= 0).any():
                sensor_lists.append(replace(part, owners=places).select(places >= 0))
        parts += _sensor_parts(records, sensor_lists, single=count == 1)
    return parts
