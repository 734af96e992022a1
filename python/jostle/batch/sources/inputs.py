"""Lists the trips that a batch is given. What an archive has no use for is imported late."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jostle.base.identity import likely_own_name
from jostle.base.naming import comparable, printable
from jostle.base.rules import checked, optional, text
from jostle.batch.job import PathLike
from jostle.batch.sources.source import Source, in_archive
from jostle.errors import InputError, SettingError
from jostle.readers.discover.hdf5_signature import is_hdf5
from jostle.readers.options import ReadOptions
from jostle.trip import Stream, Trip

Inputs = PathLike | Trip | Iterable[Any]  # of those, or of DataFrames, which are iterable too


class _Named(NamedTuple):
    mode: str  # or empty
    name: str
    item: Any


def _snapshot(trip: Trip) -> Trip:
    """A generator may refill its arrays for the next trip while this one is being worked on."""
    copy = replace(trip, quality=trip.quality.copy())
    for name, (time, values) in copy.streams.items():
        setattr(copy, name, Stream(time.copy(), values.copy()))
    copy.location = copy.location and Stream(*map(np.copy, copy.location))
    return copy


def _with_composed_mode(source: Source) -> Source:
    """A mode is one mode, however its accents are stored."""
    return source if source.mode.isascii() else source._replace(mode=comparable(source.mode))


def _is_table(item: Any) -> bool:
    """A DataFrame, or a mapping of names to columns."""
    if not isinstance(item, Mapping) or hasattr(item, "sources"):
        return hasattr(item, "columns") and hasattr(item, "items")
    return any(isinstance(each, list) or getattr(each, "ndim", 0) == 1 for each in item.values())


def _items(inputs: Any) -> Iterable[Any]:
    if (
        isinstance(inputs, str | os.PathLike | Trip)
        or hasattr(inputs, "sources")
        or _is_table(inputs)
    ):
        return [inputs]
    if isinstance(inputs, dict) and any(
        isinstance(v, Trip) or _is_table(v) for v in inputs.values()
    ):
        return [_Named(*str(name).rpartition("/")[::2], each) for name, each in inputs.items()]
    kind = getattr(getattr(inputs, "dtype", None), "kind", None)
    if not isinstance(inputs, Iterable) or kind in ("f", "i", "u"):
        raise SettingError(
            f"inputs must be paths or trips, or DataFrames, not {type(inputs).__name__}; "
            "Trip.from_arrays makes a trip of arrays"
        )
    return inputs


def list_sources(
    inputs: Inputs,
    options: ReadOptions,
    mode: str | None,
    output: Path | None,
    warnings: list[str],
    trip_list: Any = None,
) -> Iterable[Source]:
    """A list, unless `inputs` is lazy or is split. `mode` overrules every trip's own."""
    mode = checked("mode", optional(text), mode)
    items = _items(inputs)
    lazy, output = not isinstance(items, Sequence), output and output.resolve()
    paths = [] if lazy else [Path(item) for item in items if isinstance(item, str | os.PathLike)]
    partners = {}
    if len(paths) > 1:
        from jostle.readers.discover.discovery import partners_among

        partners = partners_among(paths)

    def listed(item: Any, name: str = "") -> list[Source]:
        if isinstance(item, _Named):
            found = listed(item.item, printable(item.name))
            return [each._replace(mode=printable(item.mode) or each.mode) for each in found]
        if hasattr(item, "sources"):  # an open archive
            return list(item.sources(options))
        if _is_table(item):
            from jostle.batch.sources.recordings import of_table

            return of_table(item, name or "trip", options)
        if isinstance(item, Trip):
            trip = _snapshot(item) if lazy else item
            name = name or printable(item.name)
            # A trip that was taken from an archive may have the number of a namesake.
            own_name = likely_own_name(name, item.source) if item.source else name
            return [Source(printable(item.mode), name, trip, unnumbered=own_name)]
        if not isinstance(item, str | os.PathLike):
            raise SettingError(
                f"an input must be a path or a jostle.Trip, or a table, not {type(item).__name__}"
            )
        if (path := Path(item)) not in partners and is_hdf5(path):
            with suppress(InputError):  # which `under` reports
                if found := in_archive(path, options):
                    return found
        from jostle.batch.sources.recordings import of_files, under

        if group := partners.get(path):
            return [of_files(group, options)] if path == group[0] else []
        return under(path, options, output, warnings)

    sources: Iterable[Source] = (source for item in items for source in listed(item))
    if splits := bool(options.label_column or options.split_by):
        from jostle.batch.sources.recordings import split

        sources = (part for source in sources for part in split(source, options, warnings))
    if mode:
        sources = (source._replace(mode=printable(mode)) for source in sources)
    sources = map(_with_composed_mode, sources)
    sources = sources if lazy or splits else list(sources)
    if trip_list is None:
        return sources
    from jostle.batch.sources.trip_list import as_listed

    if isinstance(trip_list, str | os.PathLike):  # it may lie among the recordings
        own = Path(trip_list).resolve()
        others = (
            each for each in sources if not each.found_in or each.found_in[1].resolve() != own
        )
        sources = list(others) if isinstance(sources, list) else others
    return as_listed(sources, trip_list, options, warnings)
