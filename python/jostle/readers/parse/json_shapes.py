"""Finds the tables among the levels of a JSON file (see cpp/text/json_columns.hpp).

From the innermost level outwards, each list becomes one of three things: columns of the record that
holds it, as [x, y, z] does; a column beside its equally long neighbours; or a table of its own.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from jostle.readers.parse import json_headers
from jostle.readers.parse.json_fields import Field, Source, decoded, places_in
from jostle.readers.parse.json_parts import ROW_NAME, UNNAMED, Part, is_under, within
from jostle.readers.parse.keys import axis_names, has_axes

WIDEST_VECTOR, WIDEST_ROW = 16, 256  # values in an array under a key, and in an array of arrays
LONGEST_TITLE = 64  # values in a list that describes a table


def _vector(part: Part, count: int) -> dict[str, Field] | None:
    """A short list in each of `count` records, as their columns."""
    widths = np.bincount(part.owners, minlength=count)
    widest = int(widths.max())
    if widest > (WIDEST_VECTOR if part.key else WIDEST_ROW) or widest * count > 64 * part.size:
        return None
    starts, fields = np.cumsum(widths) - widths, {}
    # Sensors may take turns with three values, one or five.
    three = (widths == 3) & bool(part.key)
    for chosen, width in ((three, 3), (~three, int(widths[~three].max(initial=0)))):
        names = axis_names(part.key, width, ".") if part.key else json_headers.unnamed(width)
        for place, name in enumerate(names if chosen.any() else ()):
            rows = np.where(chosen & (place < widths), starts + place, -1)
            fields[name] = part.fields[""].take(rows)._replace(placed=True)
    return fields


def _tuple(part: Part, count: int) -> dict[str, Field] | None:
    """Rows such as [t, [x, y, z]], in which scalars and containers keep their places."""
    if part.key or part.nested or part.scalars or "" not in part.fields or ROW_NAME in part.fields:
        return None
    width = part.size // count
    if width > WIDEST_VECTOR or (np.bincount(part.owners, minlength=count) != width).any():
        return None
    places = json_headers.unnamed(3)
    axes = dict(zip(places, "xyz", strict=True)) if part.fields.keys() == {"", *places} else {}
    fields = {}
    for place, outer in enumerate(json_headers.unnamed(width)):
        for inner, own in part.only(np.arange(part.size) % width == place).fields.items():
            ending = axes.get(inner, inner.removeprefix(UNNAMED))
            fields[f"{outer}.{ending}" if inner else outer] = own
    return fields


def _transposed(part: Part, count: int) -> Part | None:
    """A few long lists in one list are its columns, not its rows."""
    length = part.size // count
    if part.key or count > WIDEST_VECTOR or length <= 2 * WIDEST_VECTOR:
        return None
    if (np.bincount(part.owners, minlength=count) != length).any():
        return None
    rows = np.arange(length)
    fields = {
        name: part.fields[""].take(rows + place * length)
        for place, name in enumerate(json_headers.unnamed(count))
    }
    if ROW_NAME in part.fields:
        fields[ROW_NAME] = part.fields[ROW_NAME].take(rows)
    return Part(fields, np.zeros(length, int))


def _zipped(parts: list[Part]) -> list[Part]:
    """Joins equally long columns, and gives those that lack axes to the tables beside them."""
    tables, bundles = [part for part in parts if not part.columnar], list[Part]()
    for part in parts:
        if not part.columnar:
            continue
        wrapper, _, key = part.key.rpartition(".")
        fields = {
            name if name == ROW_NAME else key + name: own for name, own in part.fields.items()
        }
        for bundle in bundles:
            if bundle.key == wrapper and bundle.lines_up(part):
                bundle.fields |= fields
                bundle.path = ()
                break
        else:
            path = (key,) if len(part.fields) > 2 else ()
            bundles.append(replace(part, fields=fields, key=wrapper, path=path, zipped=True))
    tables += [bundle for bundle in bundles if has_axes(bundle.fields)]
    loose = list[Part]()
    for bundle in (bundle for bundle in bundles if not has_axes(bundle.fields)):
        takers = [t for t in tables if is_under(t.key, bundle.key) and t.lines_up(bundle)]
        for table in takers:
            table.fields = bundle.fields | table.fields
        if not takers:
            loose.append(bundle)
    return tables + _joined_across(loose)


def _joined_across(bundles: list[Part]) -> list[Part]:
    """Each column may have a wrapper of its own, as in {"x": {"unit": "g", "values": [...]}}."""
    groups = list[list[Part]]()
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
            wrapper = within(bundle.key, common)
            for name, own in bundle.fields.items():
                full = wrapper if len(bundle.fields) == 1 else f"{wrapper}.{name}"
                fields[full if wrapper and name != ROW_NAME else name] = own
        joined.append(replace(group[0], fields=fields, key=common))
    return joined


def _inherit(part: Part, scalars: dict[str, Field], wrappers: set[str]) -> None:
    """Repeats a packet's scalars on its rows. What all packets agree on is a title too."""
    repeated, owners = {}, np.unique(part.owners)
    for key, own in scalars.items():
        home = key.rpartition(".")[0]
        while home not in wrappers:
            home = home.rpartition(".")[0]
        if not is_under(part.key, home):  # it belongs to another table
            continue
        name, packets = within(key, home), own.take(owners)
        if not packets.filled().any():
            continue
        if not name.startswith((ROW_NAME, UNNAMED)) and packets.is_constant():
            part.titles.append(f"{name}: {packets.text(0)}")
        if own.size > 1:
            repeated[f"packet.{name}" if name in part.fields else name] = own.take(part.owners)
    part.fields = part.fields | repeated


def _group_parts(own: Part, inner: list[Part], lone: bool) -> Iterator[Part]:
    """The tables in one sensor's records, whose rows own the lists `inner`."""
    lists = [part for part in inner if part.scalars]
    per_axis = has_axes([part.key for part in lists])
    headless = any(name.startswith(UNNAMED) for part in inner for name in part.fields)
    if not lone and len(inner) == 1 and (fields := _tuple(inner[0], own.size)):
        own.fields |= fields
        inner = []
    for part in lists if not lone else ():
        if headless and part.key and not len(part.fields[""].source.numbers):
            continue  # it may name the columns of the rows beside it
        if per_axis and has_axes([other.key for other in lists if other.lines_up(part)]):
            continue
        if (own.owners == own.owners[0]).all() and (table := _transposed(part, own.size)):
            yield replace(table, owners=table.owners + own.owners[0])
            return
        if vector := _vector(part, own.size):
            own.fields |= vector
            inner = [other for other in inner if other is not part]

    inner = _zipped(json_headers.with_headers(inner))
    if lone:  # short lists describe the tables
        notes = [p for p in inner if p.zipped and len(p.fields) < 3 and p.size <= LONGEST_TITLE]
        inner = [part for part in inner if all(part is not note for note in notes)]
        for note in notes:
            note.fields.pop(ROW_NAME, None)
            for name, values in note.fields.items():
                text = ", ".join(map(values.text, range(note.size)))
                for part in (part for part in inner if is_under(part.key, note.key)):
                    part.titles.append(f"{name}: {text}")
    # Records with axes are samples themselves, and their lists are no packets.
    samples = not inner or (not lone and has_axes(own.fields))
    narrow = all(sum(bool(len(f.source.numbers)) for f in p.fields.values()) < 3 for p in inner)
    wrappers = {""} | {
        ".".join(keys[:end])
        for p in inner
        for keys in [p.key.split(".")]
        for end in range(len(keys) + 1)
    }
    for part in inner:
        if not samples and (lone or not narrow):
            _inherit(part, own.fields, wrappers)
        path = (*own.path, *filter(None, part.key.split(".")), *part.path)
        yield replace(
            part,
            owners=own.owners[part.owners],
            path=path,
            nested=True,
            packed=part.packed or not lone,
        )
    if own.fields and (samples or (not lone and narrow)):
        yield own


def level_parts(levels: list[Any], index: int = 0) -> list[Part]:
    """The tables and columns in a level, with the parent's element that owns each of their rows."""
    count, starts, owners, groups, children = levels[index]
    inner = [
        replace(part, key=decoded(key))
        for key, child in sorted(children.items(), key=lambda item: item[1])
        for part in level_parts(levels, child)
    ]
    owners = np.repeat(owners, np.diff(starts, append=count).astype(int))
    parts: list[Part] = []
    for sensor, size, elements, columns in groups:
        fields = {
            ROW_NAME if key == b"\xff" else decoded(key): Field(Source(*column), size)
            for key, column in columns.items()
        }
        own = Part(fields, owners[elements] if len(elements) else owners[:size])
        if sensor:
            own.sensor, own.path = decoded(sensor), (decoded(sensor),)
        mine = []
        for part in inner:
            places = places_in(elements, size, part.owners.astype(int))
            if (places >= 0).any():
                mine.append(replace(part, owners=places).only(places >= 0))
        parts += _group_parts(own, mine, count == 1)
    return parts
